//! The log of catches, on disk.
