//! UAT from an input to its outlets.
