//! Groups as strings of bits.
