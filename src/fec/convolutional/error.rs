//! Why a code or its symbols are refused.

use biphase_dsp::trellis::Trellis;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Error {
    #[error("the memory is {0}, and must be from 1 to {max}", max = Trellis::MAX_MEMORY)]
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
