//! Texts or names that take turns.

use std::time::Duration;

use crate::rds::waveform::GROUP_S;

/// Radios show a text only once it has come twice alike.
const MIN_PASSES: u32 = 2;

#[derive(Clone, Debug)]
pub(super) struct Rotation<T> {
    items: Vec<T>,
    index: usize,
    /// The number of the group with which this turn began.
    since: u64,
    /// How often the item has been sent whole in this turn.
    passes: u32,
}

impl<T: PartialEq> Rotation<T> {
    pub(super) fn new(items: Vec<T>) -> Self {
        Self { items, index: 0, since: 0, passes: 0 }
    }

    pub(super) fn items(&self) -> &[T] {
        &self.items
    }

    pub(super) fn current(&self) -> Option<&T> {
        self.items.get(self.index)
    }

    /// The first item that has changed takes its turn at once. Items added at the end wait.
    pub(super) fn update(&mut self, items: Vec<T>, now: u64) {
        let changed = self.items.iter().zip(&items).position(|(old, new)| old != new);
        self.items = items;
        match changed {
            Some(index) => self.begin(index, now),
            None if self.index >= self.items.len() => self.begin(0, now),
            None => {}
        }
    }

    pub(super) fn begin(&mut self, index: usize, now: u64) {
        self.index = index;
        self.since = now;
        self.passes = 0;
    }

    pub(super) fn count_pass(&mut self) {
        self.passes = self.passes.saturating_add(1);
    }

    /// Moves on after `repeats` passes, or with 0 of those after `hold`. Returns whether it did.
    pub(super) fn advance(&mut self, hold: Duration, repeats: u8, now: u64) -> bool {
        let is_due = match repeats {
            0 => {
                let held_s = (now - self.since) as f64 * GROUP_S;
                self.passes >= MIN_PASSES && held_s >= hold.as_secs_f64()
            }
            _ => self.passes >= repeats.into(),
        };
        if !is_due || self.items.len() < 2 {
            return false;
        }
        self.begin((self.index + 1) % self.items.len(), now);
        true
    }
}
