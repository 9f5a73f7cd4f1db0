//! When a PI that is not the station's is believed. Logs from other decoders hold wrong ones.

use std::collections::VecDeque;

use super::calendar::Moment;
use crate::rds::{BlockState, RawGroup};

/// A PI is also believed if it comes this often among others, as when two stations are equally
/// strong. Fewer finds such a station sooner, and more wrong PIs.
const SCATTERED_HEARINGS: usize = 4;
/// The hearings must lie within this many groups (2 s).
const SCATTER_GROUPS: u64 = 24;

/// A group with a PI.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hearing {
    pub(super) pi: u16,
    pub(super) pi_state: BlockState,
    pub(super) group: RawGroup,
    pub(super) moment: Moment,
    /// The number of the group on its channel, lost ones included.
    pub(super) index: u64,
}

/// The recent hearings of PIs that are not believed yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Candidates {
    hearings: VecDeque<Hearing>,
    /// The last PI that came was one of these.
    is_pending: bool,
}

impl Candidates {
    pub(super) fn is_pending(&self) -> bool {
        self.is_pending
    }

    /// A PI has come that needs no proof.
    pub(super) fn interrupt(&mut self) {
        self.is_pending = false;
    }

    /// If the PI has now come twice in a row, or often enough, returns its earlier hearings.
    pub(super) fn hear(&mut self, hearing: Hearing) -> Option<Vec<Hearing>> {
        let last = self.hearings.back().filter(|_| self.is_pending);
        let is_in_a_row = last.is_some_and(|last| last.pi == hearing.pi);
        let kept = usize::from(is_in_a_row);
        while self.hearings.len() > kept && hearing.index - self.hearings[0].index > SCATTER_GROUPS
        {
            self.hearings.pop_front();
        }
        let earlier: Vec<Hearing> =
            self.hearings.iter().filter(|it| it.pi == hearing.pi).copied().collect();
        self.is_pending = !is_in_a_row && earlier.len() + 1 < SCATTERED_HEARINGS;
        if self.is_pending {
            self.hearings.push_back(hearing);
            return None;
        }
        self.hearings.retain(|it| it.pi != hearing.pi);
        Some(earlier)
    }
}
