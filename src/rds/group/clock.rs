//! Group 4A: date and time.

use std::fmt;

use jiff::Timestamp;
use jiff::tz::Offset;

use super::layout::layout;

/// The Modified Julian Day of 1 January 1970.
const UNIX_EPOCH_DAY: i64 = 40_587;
/// 1 March 1900, where the standard's calendar begins. Encoders with no time send day 0.
const FIRST_DAY: u32 = 15_079;
const MAX_HALF_HOURS: u8 = 28;

layout! {
    /// The time in UTC, and the local offset from it.
    struct Clock {
        spare: u8 = 3,
        day: u32 = 17,
        hour: u8 = 5,
        minute: u8 = 6,
        is_west: bool = 1,
        half_hours: u8 = 5,
    }
}

impl Clock {
    /// `None` for a day that 17 bits cannot hold: they last until 2217.
    pub(crate) fn at(time: Timestamp, offset: Offset) -> Option<Self> {
        let minutes = time.as_second().div_euclid(60);
        let day = u32::try_from(minutes.div_euclid(1440) + UNIX_EPOCH_DAY).ok()?;
        let hour = minutes.rem_euclid(1440) / 60;
        let minute = minutes.rem_euclid(60);
        let half_hours = (offset.seconds().unsigned_abs() + 900) / 1800;
        (FIRST_DAY..1 << 17).contains(&day).then_some(Self {
            spare: 0,
            day,
            hour: hour as u8,
            minute: minute as u8,
            is_west: offset.is_negative(),
            half_hours: half_hours.min(MAX_HALF_HOURS.into()) as u8,
        })
    }

    /// `None` for a time that cannot be.
    pub(crate) fn time(self) -> Option<ClockTime> {
        let is_possible = self.hour < 24 && self.minute < 60 && self.half_hours <= MAX_HALF_HOURS;
        if !is_possible || self.day < FIRST_DAY {
            return None;
        }
        let hours = (i64::from(self.day) - UNIX_EPOCH_DAY) * 24 + i64::from(self.hour);
        let utc = Timestamp::from_second((hours * 60 + i64::from(self.minute)) * 60).ok()?;
        let east_s = i32::from(self.half_hours) * if self.is_west { -1800 } else { 1800 };
        Some(ClockTime { utc, offset: Offset::from_seconds(east_s).ok()? })
    }
}

/// The date and time that a station sends, to the minute.
///
/// It prints as the station's local time in RFC 3339: `2026-12-21T19:00:00+02:00`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClockTime {
    utc: Timestamp,
    offset: Offset,
}

impl ClockTime {
    /// Seconds since the start of 1970 in UTC.
    pub fn unix_seconds(&self) -> i64 {
        self.utc.as_second()
    }

    /// How far the station's local time is ahead of UTC.
    pub fn offset_seconds(&self) -> i32 {
        self.offset.seconds()
    }
}

impl fmt::Display for ClockTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.offset.is_zero() {
            write!(f, "{}", self.utc)
        } else {
            write!(f, "{}", self.utc.display_with_offset(self.offset))
        }
    }
}
