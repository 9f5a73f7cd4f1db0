//! The CRC-12 packet link.
