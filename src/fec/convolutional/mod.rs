//! Rate 1/2 convolutional codes over whole bytes, ended by a tail of zeros.

mod code;
mod decoder;
mod encoder;
#[cfg(test)]
mod tests;

pub(crate) use code::Code;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;

/// How channel symbols are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// The characters 0 and 1; white space is ignored
    Bits,
    /// Eight symbols a byte, the first in the top bit
    Packed,
    /// One byte a symbol, from 0 (surely 0) through 128 (unknown) to 255 (surely 1)
    Soft,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("the memory is {0}, and must be from 1 to {max}", max = Code::MAX_MEMORY)]
    Memory(u32),
    #[error("taps {taps} do not fit a memory of {memory}: they must be from 1 to {}", (2u32 << memory) - 1)]
    Taps { taps: u32, memory: u32 },
    #[error("character {position} is '{}', and only 0 and 1 can be decoded", .byte.escape_ascii())]
    Character { byte: u8, position: u64 },
    #[error(
        "a length of {length} {unit} is impossible: this code gives {each} for each byte of the message, and {tail} more"
    )]
    Length { length: u64, unit: &'static str, each: u64, tail: u64 },
}
