//! The end of a file that a player repeats.
//!
//! Differential coding only closes on itself after an even number of ones. Otherwise the first bit
//! is wrong each time round, so the last group is chosen to make the number even.

use super::Scheduler;
use crate::rds::block::group_bits;

fn is_odd(group: [u16; 4]) -> bool {
    group_bits(group).fold(false, |odd, bit| odd ^ bit)
}

/// The group to end on, for a file of `groups` groups.
pub(crate) fn last_group(scheduler: &Scheduler, groups: u64) -> [u16; 4] {
    let mut rehearsal = scheduler.clone();
    let needs_odd = (1..groups).fold(false, |odd, _| odd ^ is_odd(rehearsal.next_group()));
    let due = rehearsal.next_group();
    [due]
        .into_iter()
        .chain(scheduler.fillers())
        .find(|group| is_odd(*group) == needs_odd)
        .unwrap_or(due)
}
