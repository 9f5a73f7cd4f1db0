//! The start and stop times of a message, whose codes grow coarser as they reach further ahead.

use crate::rds::group::tmc::{TmcMessage, label};

const FIRST_HOUR_CODE: u8 = 96;
const FIRST_DAY_CODE: u8 = 201;
const FIRST_MONTH_CODE: u8 = 232;

/// In UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Time {
    /// On the day of reception.
    Today {
        hour: u8,
        minute: u8,
    },
    /// Counted from the midnight that follows reception.
    AfterMidnight {
        days: u8,
        hour: u8,
    },
    DayOfMonth(u8),
    /// Of a month from 1 to 12.
    MiddleOfMonth(u8),
    EndOfMonth(u8),
}

impl Time {
    pub(crate) fn start(message: &TmcMessage) -> Option<Self> {
        message.values(label::START).last().map(|code| Self::from_code(code as u8))
    }

    pub(crate) fn stop(message: &TmcMessage) -> Option<Self> {
        message.values(label::STOP).last().map(|code| Self::from_code(code as u8))
    }

    fn from_code(code: u8) -> Self {
        match code {
            ..FIRST_HOUR_CODE => Self::Today { hour: code / 4, minute: code % 4 * 15 },
            FIRST_HOUR_CODE..FIRST_DAY_CODE => {
                let hours = code - FIRST_HOUR_CODE;
                Self::AfterMidnight { days: hours / 24, hour: hours % 24 }
            }
            FIRST_DAY_CODE..FIRST_MONTH_CODE => Self::DayOfMonth(code - FIRST_DAY_CODE + 1),
            FIRST_MONTH_CODE.. => {
                let halves = code - FIRST_MONTH_CODE;
                match halves % 2 {
                    0 => Self::MiddleOfMonth(halves / 2 + 1),
                    _ => Self::EndOfMonth(halves / 2 + 1),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_range_of_codes_starts_and_ends_where_it_should() {
        for (code, time) in [
            (42, Time::Today { hour: 10, minute: 30 }),
            (95, Time::Today { hour: 23, minute: 45 }),
            (96, Time::AfterMidnight { days: 0, hour: 0 }),
            (200, Time::AfterMidnight { days: 4, hour: 8 }),
            (201, Time::DayOfMonth(1)),
            (231, Time::DayOfMonth(31)),
            (232, Time::MiddleOfMonth(1)),
            (255, Time::EndOfMonth(12)),
        ] {
            assert_eq!(Time::from_code(code), time);
        }
    }
}
