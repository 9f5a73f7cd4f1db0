//! Catches as CSV and JSON.
