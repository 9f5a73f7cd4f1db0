//! RDS2 as JSON and text.
