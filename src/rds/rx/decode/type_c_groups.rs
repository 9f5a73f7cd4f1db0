//! What is known beforehand about the groups of streams 1 to 3, which are of type C.
//!
//! Block A is one of a few headers. The rest is mostly compressed data, and the pieces of a file
//! come on any stream in turn, so nothing is expected of it. That also keeps each hearing of a
//! piece independent of the last, which the file's assembly relies on.

use super::block_decoder::{BlockDecision, BlockDecoder};
use super::byte_model::UNIFORM_BYTES;
use super::prior::{Posterior, Prior, PriorParams, UNIFORM_PRIOR};
use super::threshold::MIN_THRESHOLD;
use crate::rds::block::{Offset, VERSION_B};
use crate::rds::rx::soft_symbol::SoftSymbol;

/// A handful of words, of which that of file data moves on every 256 groups.
const HEADER: PriorParams =
    PriorParams { capacity: 32, forgetting_factor: 0.97, min_escape_probability: 0.02 };

#[derive(Clone, Debug)]
pub(super) struct TypeCGroups {
    header: Prior,
}

impl TypeCGroups {
    pub(super) fn new() -> Self {
        Self { header: Prior::new(&HEADER) }
    }

    pub(super) fn expected_header(&self) -> Option<u16> {
        self.header.mode()
    }

    pub(super) fn decide(
        &self,
        blocks: &mut BlockDecoder,
        symbols: &[SoftSymbol],
    ) -> [BlockDecision; 4] {
        let a = blocks.decode(symbols, &[Offset::A], &self.header, &UNIFORM_BYTES);
        let mut decode_data =
            |offsets: &[Offset]| blocks.decode(symbols, offsets, &UNIFORM_PRIOR, &UNIFORM_BYTES);
        let b = decode_data(&[Offset::B]);
        // A tunnelled group of version B has offset C'. A sender that builds these groups as it
        // does those of stream 0 gives it to any group with that bit.
        let c = match b.word_at(MIN_THRESHOLD) {
            Some(word) if word & VERSION_B == 0 => decode_data(&[Offset::C]),
            _ => decode_data(&[Offset::C, Offset::CPrime]),
        };
        [a, b, c, decode_data(&[Offset::D])]
    }

    pub(super) fn learn(&mut self, posteriors: &[Posterior; 4], sync_posteriors: [f32; 4]) {
        self.header.learn(&posteriors[0], sync_posteriors[0]);
    }
}
