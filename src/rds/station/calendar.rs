//! When a group was on the air, by the calendar.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::DateTime;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CalendarTime {
    Utc(Timestamp),
    /// By the clock of whoever wrote a log, in a zone that the log does not name.
    Local(DateTime),
}

/// ISO 8601 to the millisecond. A local time has no `Z`.
impl fmt::Display for CalendarTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Utc(time) => write!(f, "{time:.3}"),
            Self::Local(time) => write!(f, "{time:.3}"),
        }
    }
}

/// When a group began, as far as the input tells.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moment {
    /// From the start of the input.
    pub(super) seconds: Option<f64>,
    pub(super) calendar: Option<CalendarTime>,
}
