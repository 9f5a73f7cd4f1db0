//! Reed-Solomon codes.
