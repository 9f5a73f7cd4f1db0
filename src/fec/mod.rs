//! Codes that detect and correct errors: bits in, bits out.

pub(crate) mod convolutional;
pub(crate) mod crc;
pub(crate) mod reed_solomon;
