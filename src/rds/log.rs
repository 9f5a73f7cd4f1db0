//! Groups as lines of text.
