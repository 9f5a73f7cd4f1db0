//! TMC tables, on disk.
