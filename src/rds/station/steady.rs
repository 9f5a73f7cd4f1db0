//! Telling a wrong block B by its TP and PTY, which every group repeats.

use crate::rds::group::{Group, GroupType};

type Flags = (bool, u8);

/// The TP and PTY that a station has been sending.
#[derive(Clone, Debug, Default)]
pub(super) struct SteadyFlags {
    /// What last came twice in a row.
    steady: Option<Flags>,
    last: Option<Flags>,
    /// Some encoders send other flags in some types of group.
    last_of_type: [Option<Flags>; GroupType::COUNT],
}

impl SteadyFlags {
    /// Whether the group has the flags that the station is known to send. `None` while none are.
    pub(super) fn fits(&self, group: &Group) -> Option<bool> {
        let flags = Some((group.tp, group.pty));
        let known = [self.steady, self.last, self.last_of_type[group.kind.index()]];
        self.steady.map(|_| known.contains(&flags))
    }

    pub(super) fn add(&mut self, group: &Group) {
        let flags = Some((group.tp, group.pty));
        if self.last == flags {
            self.steady = flags;
        }
        self.last = flags;
        self.last_of_type[group.kind.index()] = flags;
    }
}
