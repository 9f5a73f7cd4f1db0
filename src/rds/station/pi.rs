//! The programme identification (PI): where a group holds it, and how sure it is.

use crate::rds::block::VERSION_B;
use crate::rds::{BlockState, Reception};

/// What one hearing of a PI counts for. A block from memory leans on the hearings before it, so it
/// counts least.
const CLEAN_WEIGHT: u64 = 4;
const REPAIRED_WEIGHT: u64 = 3;
const FROM_MEMORY_WEIGHT: u64 = 1;
/// Higher calls fewer false PIs certain, and fewer short bursts of true ones.
const CERTAIN_WEIGHT: u64 = 8;

/// How sure it is that a station with this PI was on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum PiConfidence {
    /// The PI came once. One wrong block could explain that.
    Unconfirmed,
    /// It came more than once, but damaged.
    Likely,
    /// It came twice undamaged, or often enough to make up for the damage.
    Certain,
}

/// The PI of a group, and how its block arrived. Block A holds it, and in version B block C too.
/// On the further streams of RDS2, block A holds something else.
pub(super) fn pi_of(reception: &Reception) -> Option<(u16, BlockState)> {
    let [a, b, c, _] = reception.group.0;
    match (a, b, c) {
        (Some(pi), ..) => Some((pi, reception.states[0])),
        (None, Some(b), Some(pi)) if b & VERSION_B != 0 => Some((pi, reception.states[2])),
        _ => None,
    }
}

/// The hearings of one PI.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PiEvidence {
    pub(super) count: u64,
    weight: u64,
}

impl PiEvidence {
    pub(super) fn add(&mut self, state: BlockState) {
        self.count += 1;
        self.weight += match state {
            BlockState::Clean => CLEAN_WEIGHT,
            BlockState::Repaired => REPAIRED_WEIGHT,
            _ => FROM_MEMORY_WEIGHT,
        };
    }

    pub(super) fn confidence(self) -> PiConfidence {
        if self.weight >= CERTAIN_WEIGHT {
            PiConfidence::Certain
        } else if self.count > 1 {
            PiConfidence::Likely
        } else {
            PiConfidence::Unconfirmed
        }
    }
}
