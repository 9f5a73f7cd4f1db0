//! The names or texts that a station has sent lately.

use super::calendar::{CalendarTime, Moment};

/// More shows further back, and makes each station's state larger.
const MAX_SIGHTINGS: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sighting {
    pub(crate) text: String,
    /// How often it has come whole.
    pub(crate) count: u64,
    pub(crate) first_s: Option<f64>,
    pub(crate) last_s: Option<f64>,
    pub(crate) first_at: Option<CalendarTime>,
}

/// Each text once, the latest first.
#[derive(Clone, Debug, Default)]
pub(super) struct History(Vec<Sighting>);

impl History {
    pub(super) fn add(&mut self, text: &str, now: Moment) {
        if text.trim().is_empty() {
            return;
        }
        let mut sighting = match self.0.iter().position(|known| known.text == text) {
            Some(index) => self.0.remove(index),
            None => Sighting {
                text: text.into(),
                count: 0,
                first_s: now.seconds,
                last_s: None,
                first_at: now.calendar,
            },
        };
        sighting.count += 1;
        sighting.last_s = now.seconds;
        self.0.truncate(MAX_SIGHTINGS - 1);
        self.0.insert(0, sighting);
    }

    pub(super) fn sightings(&self) -> &[Sighting] {
        &self.0
    }
}
