//! From an input to its measurements.
