//! Finds the PI by its repetition, in a signal too weak for any single block to show an offset.
//!
//! Bits are added up at their place within a group's length. What varies averages away, and the PI
//! with its check word stands out.

use super::soft::SoftSymbol;
use crate::rds::block::{self, BLOCK_BITS, GROUP_BITS, Offset};

/// The share of the sums that is kept from one group to the next.
const RETENTION: f32 = 0.995;
/// The mean size of a block's sums, in standard deviations. At this one in 400 has the wrong sign.
const MIN_SIGNIFICANCE: f32 = 2.8;

/// A guess for the search to test on new symbols. It is never printed as it is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hint {
    pub(super) pi: u16,
    /// Where groups begin, within a group's length.
    pub(super) alignment: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Echo {
    /// Positive for a 1.
    sums: [f32; GROUP_BITS],
    variance: f32,
    pub(super) hint: Option<Hint>,
}

impl Echo {
    pub(super) fn new() -> Self {
        Self { sums: [0.0; _], variance: 0.0, hint: None }
    }

    /// Adds the bit between the symbols at `position` and the next.
    pub(super) fn add(&mut self, position: u64, [before, after]: [&SoftSymbol; 2]) {
        let sureness = (1.0 - before.doubt) * (1.0 - after.doubt)
            / ((1.0 + before.doubt) * (1.0 + after.doubt));
        let place = (position % GROUP_BITS as u64) as usize;
        self.sums[place] += if before.is_high == after.is_high { -sureness } else { sureness };
        self.variance += sureness * sureness / GROUP_BITS as f32;
        if place == GROUP_BITS - 1 {
            self.hint = self.look();
            // The constant keeps silence from decaying into slow subnormal numbers.
            self.sums.iter_mut().for_each(|sum| *sum = *sum * RETENTION + 1e-12);
            self.variance = self.variance * RETENTION * RETENTION + 1e-12;
        }
    }

    /// Other steady bits may pass for a block A too; then there is no telling, and no hint.
    fn look(&self) -> Option<Hint> {
        let least = MIN_SIGNIFICANCE * self.variance.sqrt() * BLOCK_BITS as f32;
        let (mut bits, mut size, mut hints) = (0, 0.0, Vec::new());
        for end in 0..GROUP_BITS + BLOCK_BITS - 1 {
            let sum = self.sums[end % GROUP_BITS];
            (bits, size) =
                ((bits << 1 | u32::from(sum > 0.0)) & ((1 << BLOCK_BITS) - 1), size + sum.abs());
            let Some(start) = (end + 1).checked_sub(BLOCK_BITS) else { continue };
            if size > 0.8 * least && Offset::of(bits) == Some(Offset::A) {
                hints.push((Hint { pi: block::word(bits), alignment: start as u64 }, size));
            }
            size -= self.sums[start].abs();
        }
        if let [(only, size)] = hints[..] { (size > least).then_some(only) } else { None }
    }
}
