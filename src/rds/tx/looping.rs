//! The end of a file that a player repeats.
//!
//! Differential coding only closes on itself after an even number of ones. Otherwise the first bit
//! is wrong each time round, so the last group is chosen to make the number even.

use super::scheduler::Scheduler;
use crate::rds::block::group_bits;

/// Whether there is an odd number of ones.
pub(super) fn is_odd(bits: impl Iterator<Item = bool>) -> bool {
    bits.filter(|bit| *bit).count() % 2 == 1
}

/// The group to end on, for a file of `groups` groups.
pub(crate) fn last_group(scheduler: &Scheduler, groups: u64) -> [u16; 4] {
    let mut rehearsal = scheduler.clone();
    let mut needs_odd = false;
    for _ in 1..groups {
        needs_odd ^= is_odd(group_bits(rehearsal.next_group()));
    }
    let due = rehearsal.next_group();
    let mut candidates = std::iter::once(due).chain(scheduler.fillers());
    candidates.find(|group| is_odd(group_bits(*group)) == needs_odd).unwrap_or(due)
}
