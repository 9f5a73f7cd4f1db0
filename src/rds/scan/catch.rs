//! A catch: one station on one frequency, from when it comes in until it stays away.

use jiff::{SignedDuration, Timestamp};

/// A station that returns after longer than this is a catch of its own. Longer gives a shorter log,
/// which says less of when a path was open.
pub(crate) const CATCH_GAP: SignedDuration = SignedDuration::from_mins(30);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Catch {
    /// `None` for MPX, bits and hex.
    pub(crate) frequency_hz: Option<i64>,
    pub(crate) pi: u16,
    pub(crate) ps: Option<String>,
    pub(crate) radiotext: Option<String>,
    pub(crate) country: Option<String>,
    pub(crate) first_heard: Timestamp,
    pub(crate) last_heard: Timestamp,
    pub(crate) pi_count: u64,
    /// The highest, in dBFS.
    pub(crate) level_db: Option<f64>,
    /// The log held no earlier catch of this PI on this frequency.
    pub(crate) is_new: bool,
    /// The times are a recording's own, so the same moment may be read twice.
    pub(crate) is_dated: bool,
}

impl Catch {
    pub(crate) fn is_same_station(&self, other: &Self) -> bool {
        self.frequency_hz == other.frequency_hz && self.pi == other.pi
    }

    /// Whether the two are parts of one catch.
    pub(crate) fn is_continued_by(&self, other: &Self) -> bool {
        self.is_same_station(other)
            && other.first_heard.duration_since(self.last_heard) <= CATCH_GAP
            && self.first_heard.duration_since(other.last_heard) <= CATCH_GAP
    }

    /// Takes in another part of the same catch.
    pub(crate) fn extend(&mut self, other: &Self) {
        self.pi_count = self.pi_count.saturating_add(other.hearings_outside(self));
        let is_later = other.last_heard >= self.last_heard || !other.is_dated;
        for (own, theirs) in [
            (&mut self.ps, &other.ps),
            (&mut self.radiotext, &other.radiotext),
            (&mut self.country, &other.country),
        ] {
            if theirs.is_some() && (is_later || own.is_none()) {
                own.clone_from(theirs);
            }
        }
        self.first_heard = self.first_heard.min(other.first_heard);
        self.last_heard = self.last_heard.max(other.last_heard);
        if other.level_db > self.level_db {
            self.level_db = other.level_db;
        }
    }

    /// The hearings that `counted` does not hold already. They are taken to be evenly spread.
    fn hearings_outside(&self, counted: &Self) -> u64 {
        let start = self.first_heard.max(counted.first_heard);
        let end = self.last_heard.min(counted.last_heard);
        if !self.is_dated || end < start {
            return self.pi_count;
        }
        let length = self.last_heard.duration_since(self.first_heard);
        let shared =
            if length.is_zero() { 1.0 } else { end.duration_since(start).div_duration_f64(length) };
        (self.pi_count as f64 * (1.0 - shared)).round() as u64
    }
}
