//! The programs with fixed interfaces.
