//! Finds the PI by synchronous averaging, in a signal too weak for any one block to show an offset.
//!
//! Soft bits x, from -1 to 1, are summed at their place within a group's length:
//!
//! ```text
//! s[n mod 104] <- f s[n mod 104] + x[n]
//! ```
//!
//! What varies averages away. The PI stays, and is the run of 26 sums whose signs make a block A.

use crate::rds::block::{self, BLOCK_BITS, BLOCK_MASK, GROUP_BITS, Offset};
use crate::rds::rx::soft_symbol::SoftSymbol;

/// f above. Nearer to 1 finds a weaker PI, but only if the symbol clock does not slip meanwhile.
const FORGETTING_FACTOR: f32 = 0.995;
/// The mean size of a candidate's sums, in standard deviations. At this, one sum in 400 has the
/// wrong sign. Lower offers the PI sooner, and more wrong ones.
const MIN_SIGNIFICANCE: f32 = 2.8;
/// A second block A with this share of that significance leaves no telling which is the PI.
const RIVAL_SHARE: f32 = 0.8;
/// Keeps silence from decaying into subnormal numbers, which are slow.
const TINY: f32 = 1e-12;

/// A guess for the search to test on new symbols. It is never printed as it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct PiCandidate {
    pub(super) pi: u16,
    pub(super) alignment: u64,
}

#[derive(Clone, Debug)]
pub(super) struct PiAccumulator {
    /// Positive for a 1.
    sums: [f32; GROUP_BITS],
    /// That of a sum of random bits.
    variance: f32,
    candidate: Option<PiCandidate>,
}

impl PiAccumulator {
    pub(super) fn new() -> Self {
        Self { sums: [0.0; _], variance: 0.0, candidate: None }
    }

    pub(super) fn candidate(&self) -> Option<PiCandidate> {
        self.candidate
    }

    /// Adds the bit between the symbol at `position` and the next.
    pub(super) fn add(&mut self, position: u64, before: &SoftSymbol, after: &SoftSymbol) {
        // The product of the two symbols' expected values, each tanh(|LLR| / 2).
        let magnitude = (1.0 - before.error_odds) * (1.0 - after.error_odds)
            / ((1.0 + before.error_odds) * (1.0 + after.error_odds));
        let index = (position % GROUP_BITS as u64) as usize;
        self.sums[index] += if before.is_high == after.is_high { -magnitude } else { magnitude };
        self.variance += magnitude * magnitude / GROUP_BITS as f32;
        if index == GROUP_BITS - 1 {
            self.candidate = self.find_candidate();
            for sum in &mut self.sums {
                *sum = *sum * FORGETTING_FACTOR + TINY;
            }
            self.variance = self.variance * FORGETTING_FACTOR * FORGETTING_FACTOR + TINY;
        }
    }

    /// Slides a block's length round the sums. Other steady bits may pass for a block A too.
    fn find_candidate(&self) -> Option<PiCandidate> {
        let min_size = MIN_SIGNIFICANCE * self.variance.sqrt() * BLOCK_BITS as f32;
        let mut bits = 0;
        let mut size = 0.0;
        let mut found = Vec::new();
        for end in 0..GROUP_BITS + BLOCK_BITS - 1 {
            let sum = self.sums[end % GROUP_BITS];
            bits = ((bits << 1) | u32::from(sum > 0.0)) & BLOCK_MASK;
            size += sum.abs();
            let Some(start) = (end + 1).checked_sub(BLOCK_BITS) else { continue };
            if size > RIVAL_SHARE * min_size && Offset::of(bits) == Some(Offset::A) {
                found.push((PiCandidate { pi: block::word(bits), alignment: start as u64 }, size));
            }
            size -= self.sums[start].abs();
        }
        match found[..] {
            [(only, size)] if size > min_size => Some(only),
            _ => None,
        }
    }
}
