//! Acquisition by Page's cumulative sum test (CUSUM), on all 104 alignments at once.
//!
//! With L the likelihood ratio that 27 symbols are a block with the offset that an alignment
//! expects there, against random symbols, each alignment keeps
//!
//! ```text
//! S <- max(0, S + ln(e + (1 - e) L))
//! ```
//!
//! where e is the share of blocks that are destroyed. The first S to pass a threshold wins.

use crate::rds::block::{BLOCK_BITS, GROUP_BITS, Offset};
use crate::rds::rx::decode::BlockLikelihood;

/// Noise reaches this less than once in e^24 blocks tried: about two months of them. Four clean
/// blocks are enough. Lower locks sooner on a weak signal, and on noise.
const LOCK_THRESHOLD: f32 = 24.0;
/// e above. Higher lets one destroyed block undo less, and wrong alignments decay more slowly.
const DESTROYED_SHARE: f32 = 0.02;
/// How often the third block has offset C, and how often C'.
const C_SHARE: f32 = 0.8;
const C_PRIME_SHARE: f32 = 0.2;

/// An alignment with enough evidence.
pub(super) struct Lock {
    /// The position of some group, later than the block last tested.
    pub(super) group_position: u64,
    /// The position where the evidence began.
    pub(super) since: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct CumulativeSum {
    score: f32,
    /// Where the score last rose from zero.
    since: u64,
}

#[derive(Clone, Debug)]
pub(super) struct CusumSync {
    by_alignment: [CumulativeSum; GROUP_BITS],
}

impl CusumSync {
    pub(super) fn new() -> Self {
        Self { by_alignment: [CumulativeSum::default(); GROUP_BITS] }
    }

    /// Tries the block at `position` as each of the four blocks of a group. `expected_a` is a word
    /// that block A has an even chance to hold, which makes it far stronger evidence.
    pub(super) fn test(
        &mut self,
        position: u64,
        block: &BlockLikelihood,
        expected_a: Option<u16>,
    ) -> Option<Lock> {
        let [any_a, b, c, c_prime, d] = Offset::ALL.map(|offset| block.of_any_word(offset));
        let a = match expected_a {
            Some(word) => (any_a + block.of_word(word, Offset::A)) / 2.0,
            None => any_a,
        };
        let likelihoods = [a, b, C_SHARE * c + C_PRIME_SHARE * c_prime, d];

        let mut lock = None;
        for (block_index, likelihood) in likelihoods.into_iter().enumerate() {
            let group_position = position + (GROUP_BITS - block_index * BLOCK_BITS) as u64;
            let sum = &mut self.by_alignment[(group_position % GROUP_BITS as u64) as usize];
            if sum.score == 0.0 {
                sum.since = position;
            }
            // Otherwise the score stays at zero, and the logarithm is spared.
            if sum.score > 0.0 || likelihood > 1.0 {
                let evidence = (DESTROYED_SHARE + (1.0 - DESTROYED_SHARE) * likelihood).ln();
                sum.score = (sum.score + evidence).max(0.0);
            }
            if sum.score > LOCK_THRESHOLD {
                lock = Some(Lock { group_position, since: sum.since });
            }
        }
        lock
    }
}
