//! From an input to its reports.
