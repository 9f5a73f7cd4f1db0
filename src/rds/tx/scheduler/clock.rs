//! When group 4A is due, and what it says. Time is counted in groups from the last that was known.

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};

use crate::rds::group::Clock;
use crate::rds::tx::config::sections::TimeSetting;

/// A group lasts this many nanoseconds, as a fraction.
const GROUP_NS: (i128, i128) = (208_000_000_000, 2375);
const MILLISECOND_NS: i128 = 1_000_000;
const MINUTE_NS: i128 = 60_000_000_000;
/// A minute that a step of the time has passed by less than this is still sent. Longer skips fewer
/// minutes, and may set radios later.
const MAX_LATE_NS: i128 = 2_000_000_000;

/// The time at which one group began.
#[derive(Clone, Debug)]
struct Reference {
    /// Counted from 0.
    group: u64,
    unix_ns: i128,
    zone: TimeZone,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ClockSchedule {
    pub(super) is_on: bool,
    reference: Option<Reference>,
    /// Whether the reference is from the caller's clock, and not only from a command.
    has_own_time: bool,
    /// How far a time that was set by command is ahead of the reference.
    correction_ns: i128,
    offset: Option<Offset>,
    last_minute: Option<i128>,
}

impl ClockSchedule {
    /// `time` is that of the first bit of `group`, by the caller's clock.
    pub(super) fn follow(&mut self, time: &ZonedDateTime, group: u64) {
        let unix_ns = time.timestamp().as_nanosecond();
        if let Some(set_ns) = self.reference_ns(2 * group).filter(|_| !self.has_own_time) {
            self.correction_ns += set_ns - unix_ns;
        }
        self.has_own_time = true;
        self.reference = Some(Reference { group, unix_ns, zone: time.time_zone().clone() });
    }

    /// From here on the time keeps this distance from the caller's.
    pub(super) fn set(&mut self, setting: TimeSetting, group: u64) {
        let unix_ns = i128::from(setting.unix_ms) * MILLISECOND_NS;
        match self.reference_ns(2 * group) {
            Some(own_ns) => self.correction_ns = unix_ns - own_ns,
            None => self.reference = Some(Reference { group, unix_ns, zone: TimeZone::UTC }),
        }
        if let Some(seconds) = setting.offset_s {
            self.offset = Offset::from_seconds(seconds).ok();
        }
    }

    /// The time, if no group ends nearer to the edge of a minute than this one.
    pub(super) fn due(&mut self, group: u64, trim_ms: i16) -> Option<Clock> {
        let ahead_ns = self.correction_ns + i128::from(trim_ms) * MILLISECOND_NS;
        // Half way through the next group.
        let now_ns = self.reference_ns(2 * group + 3)? + ahead_ns;
        let minute = now_ns.div_euclid(MINUTE_NS);
        let last = match self.last_minute {
            Some(last) => last,
            // A start on the minute itself is one group's length from its edge: near enough.
            None => (self.reference_ns(2 * group)? + ahead_ns - 1).div_euclid(MINUTE_NS),
        };
        // A small step back must not send a minute again.
        let is_new = minute != last && minute != last - 1;
        self.last_minute = Some(if is_new { minute } else { last });
        if !is_new || !self.is_on || now_ns - minute * MINUTE_NS > MAX_LATE_NS {
            return None;
        }
        let time = Timestamp::from_second(i64::try_from(60 * minute).ok()?).ok()?;
        let zone = &self.reference.as_ref()?.zone;
        Clock::at(time, self.offset.unwrap_or_else(|| zone.to_offset(time)))
    }

    fn reference_ns(&self, half_groups: u64) -> Option<i128> {
        let reference = self.reference.as_ref()?;
        let since = i128::from(half_groups) - 2 * i128::from(reference.group);
        Some(reference.unix_ns + since * GROUP_NS.0 / (2 * GROUP_NS.1))
    }
}
