//! Scan results.
