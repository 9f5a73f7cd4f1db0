//! Block sync: the search for where groups begin.
//!
//! Each of the 104 alignments adds up the log-likelihood of its blocks, and starts again whenever
//! that falls to zero (Page's test).

use super::evidence::Evidence;
use crate::rds::block::{BLOCK_BITS, GROUP_BITS, Offset};

/// Noise reaches this less than once in e^24 blocks tried: about two months of them.
/// Four clean blocks are enough.
const LOCK_SCORE: f32 = 24.0;
/// The share of blocks taken to be destroyed, so that one of them does not undo all.
const DESTROYED: f32 = 0.02;

/// An alignment with enough evidence. Positions count symbols from the start of the input.
pub(super) struct Found {
    /// Where some group begins.
    pub(super) alignment: u64,
    /// Where the evidence began.
    pub(super) since: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Search {
    /// The score of each alignment, and where it last rose from zero.
    scores: [(f32, u64); GROUP_BITS],
}

impl Search {
    pub(super) fn new() -> Self {
        Self { scores: [(0.0, 0); GROUP_BITS] }
    }

    /// Tries the block that begins at `position` in each of the four places.
    pub(super) fn test(
        &mut self,
        position: u64,
        block: &Evidence,
        pi: Option<u16>,
    ) -> Option<Found> {
        let [a, b, c, c_prime, d] = Offset::ALL.map(|offset| block.of_any_word(offset));
        let a = pi.map_or(a, |pi| (a + block.of_word(pi, Offset::A)) / 2.0);
        let mut found = None;
        for (place, likelihood) in [a, b, 0.8 * c + 0.2 * c_prime, d].into_iter().enumerate() {
            let alignment = position + (GROUP_BITS - place * BLOCK_BITS) as u64;
            let (score, since) = &mut self.scores[(alignment % GROUP_BITS as u64) as usize];
            if *score == 0.0 {
                *since = position;
            }
            if *score > 0.0 || likelihood > 1.0 {
                *score = (*score + (DESTROYED + (1.0 - DESTROYED) * likelihood).ln()).max(0.0);
            }
            if *score > LOCK_SCORE {
                found = Some(Found { alignment, since: *since });
            }
        }
        found
    }
}
