//! Codes that detect and correct errors: bits in, bits out.

#[cfg(feature = "cli")]
pub(crate) mod convolutional;
pub(crate) mod crc;
#[cfg(feature = "cli")]
pub(crate) mod reed_solomon;
