//! From an input to groups.
