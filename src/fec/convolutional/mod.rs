//! Rate 1/2 convolutional codes over whole bytes, ended by a tail of zeros.

mod code;
mod decoder;
mod encoder;
mod error;
mod format;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use code::Code;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub(crate) use format::Format;
pub(crate) use text::{MAX_TEXT_BYTES, decode_text};
