//! The ground segment of each second: its 32 slots, and the data channels that move through them.
//!
//! In second t after UTC midnight, slot s carries data channel (s - t) mod 32.

use std::ops::RangeInclusive;
use std::time::Duration;

const SLOTS: u64 = 32;
/// Message start opportunities, which are 250 microseconds apart.
const OPPORTUNITIES_PER_SLOT: u32 = 22;
const FIRST_SLOT_MS: f64 = 6.0;
const SLOT_MS: f64 = 5.5;

/// The site IDs that use each data channel, with their power: high, medium, low or surface.
const SITES: [[&str; 8]; 4] = [
    ["15H", "14H", "13H", "12M", "11M", "10M", "08L", "05L/03S"],
    ["15H", "14H", "13H", "12M", "11M", "09L", "07L", "06L/02S"],
    ["15H", "14H", "13H", "12M", "10M", "09L", "07L", "06L/01S"],
    ["15H", "14H", "13H", "11M", "10M", "08L", "06L", "04S"],
];
const FEEDBACK: [RangeInclusive<u8>; 8] =
    [0..=0, 1..=13, 14..=21, 22..=25, 26..=28, 29..=30, 31..=31, 32..=32];

/// Counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot(pub(super) u8);

/// Counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DataChannel(usize);

impl Slot {
    /// From 1, as the standard counts.
    pub(crate) fn number(self) -> u8 {
        self.0 + 1
    }

    pub(crate) fn start_opportunity(self) -> u32 {
        OPPORTUNITIES_PER_SLOT * u32::from(self.0)
    }

    /// After the start of the second.
    pub(crate) fn start_ms(self) -> f64 {
        FIRST_SLOT_MS + SLOT_MS * f64::from(self.0)
    }

    /// How long after the start of the slot a burst came at `time`.
    pub(crate) fn delay_ms(self, time: Duration) -> f64 {
        f64::from(time.subsec_millis()) - self.start_ms()
    }

    /// `time` may count from 1970, since a day is a whole number of rounds.
    pub(crate) fn data_channel(self, time: Duration) -> DataChannel {
        DataChannel(((u64::from(self.0) + SLOTS - time.as_secs() % SLOTS) % SLOTS) as usize)
    }
}

impl DataChannel {
    /// The channel that an aircraft's uplink feedback is about in this second.
    pub(crate) fn reported_at(time: Duration) -> Self {
        Slot(0).data_channel(time)
    }

    /// From 1, as the standard counts.
    pub(crate) fn number(self) -> usize {
        self.0 + 1
    }

    pub(crate) fn sites(self) -> &'static str {
        SITES.as_flattened()[self.0]
    }
}

/// How many of the last 32 uplinks on a channel an aircraft has heard, by its three-bit feedback.
pub(crate) fn uplinks_heard(feedback: u32) -> RangeInclusive<u8> {
    FEEDBACK[feedback as usize].clone()
}
