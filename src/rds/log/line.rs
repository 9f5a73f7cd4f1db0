//! What a line of a log may hold.

use crate::rds::RawGroup;
use crate::rds::station::CalendarTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Group {
        group: RawGroup,
        /// 0 for the subcarrier at 57 kHz, and 1 to 3 for those of RDS2.
        stream: u8,
        time: Option<CalendarTime>,
    },
    /// What follows is from another frequency.
    Retune,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Entry(Entry),
    /// A header, a comment, or other output that is meant to be there.
    Other,
    Unreadable,
}

impl From<RawGroup> for Line {
    fn from(group: RawGroup) -> Self {
        Self::Entry(Entry::Group { group, stream: 0, time: None })
    }
}
