//! bit_string.
