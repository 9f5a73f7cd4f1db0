//! Where a transmitter's groups come from.

use std::collections::VecDeque;

use super::looping;
use super::scheduler::Scheduler;

/// A station's own groups, or given ones that are played back.
#[derive(Clone, Debug)]
pub(crate) enum GroupSource {
    Station {
        scheduler: Box<Scheduler>,
        loop_end: Option<LoopEnd>,
    },
    /// The groups still to be sent. The signal ends when they run out.
    Given(VecDeque<[u16; 4]>),
}

/// The group that replaces the last one of a file that loops.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoopEnd {
    groups_before: u64,
    group: [u16; 4],
}

impl GroupSource {
    pub(crate) fn station(scheduler: Scheduler) -> Self {
        Self::Station { scheduler: Box::new(scheduler), loop_end: None }
    }

    pub(crate) fn scheduler(&mut self) -> Option<&mut Scheduler> {
        match self {
            Self::Station { scheduler, .. } => Some(scheduler),
            Self::Given(_) => None,
        }
    }

    pub(crate) fn next_group(&mut self) -> Option<[u16; 4]> {
        let (scheduler, loop_end) = match self {
            Self::Station { scheduler, loop_end } => (scheduler, loop_end),
            Self::Given(groups) => return groups.pop_front(),
        };
        let due = scheduler.next_group();
        if let Some(end) = loop_end.take_if(|end| end.groups_before == 0) {
            return Some(end.group);
        }
        if let Some(end) = loop_end {
            end.groups_before -= 1;
        }
        Some(due)
    }

    /// Ends a station's next `groups` groups so that they can be repeated, and returns the last.
    pub(super) fn close_loop(&mut self, groups: u64) -> Option<[u16; 4]> {
        let Self::Station { scheduler, loop_end } = self else { return None };
        let group = looping::last_group(scheduler, groups);
        *loop_end = Some(LoopEnd { groups_before: groups - 1, group });
        Some(group)
    }
}
