//! How much a server has sampled and not yet delivered.
//!
//! `rtl_tcp` queues what a slow link cannot carry, and marks neither times nor retunes. But it
//! samples at a known rate, so the length of its queue follows Lindley's recursion:
//! backlog = max(0, backlog + time passed - duration of what was received).
//! The floor absorbs a fast crystal. A slow one, or samples that the server lost, make the estimate
//! too long, which is the safe side.

use std::time::{Duration, Instant};

/// A backlog that grows more slowly than this share of the time may be a slow crystal's.
const MIN_SLOW_LINK_SHORTFALL: f64 = 0.01;
/// One that is shorter than this may be a passing stall.
const MIN_SLOW_LINK_BACKLOG: Duration = Duration::from_secs(2);

pub(super) struct Backlog {
    rate_hz: f64,
    start: Instant,
    /// When the last sample received was taken.
    caught_up_to: Instant,
}

impl Backlog {
    pub(super) fn new(rate_hz: f64, start: Instant) -> Self {
        Self { rate_hz, start, caught_up_to: start }
    }

    pub(super) fn receive(&mut self, frames: usize, now: Instant) {
        let duration = Duration::from_secs_f64(frames as f64 / self.rate_hz);
        self.caught_up_to = now.min(self.caught_up_to + duration);
    }

    pub(super) fn at(&self, now: Instant) -> Duration {
        now.saturating_duration_since(self.caught_up_to)
    }

    /// The share of the samples that the link carries, once that is clearly too little.
    pub(super) fn slow_link_share(&self, now: Instant) -> Option<f64> {
        let shortfall = self.at(now).div_duration_f64(now - self.start);
        let is_slow = self.at(now) > MIN_SLOW_LINK_BACKLOG && shortfall > MIN_SLOW_LINK_SHORTFALL;
        is_slow.then_some(1.0 - shortfall)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// After each number of seconds at its number of frames a second, of the million that are due.
    fn after(spells: &[(u64, usize)]) -> (f64, Option<f64>) {
        let mut now = Instant::now();
        let mut backlog = Backlog::new(1e6, now);
        for &(seconds, frames) in spells {
            for _ in 0..seconds {
                now += Duration::from_secs(1);
                backlog.receive(frames, now);
            }
        }
        let share = backlog.slow_link_share(now).map(|share| (100.0 * share).round());
        ((10.0 * backlog.at(now).as_secs_f64()).round() / 10.0, share)
    }

    #[test]
    fn a_slow_link_is_told_from_a_stall_and_from_a_crystal_that_is_off() {
        assert_eq!(after(&[(20, 800_000)]), (4.0, Some(80.0)));
        assert_eq!(after(&[(3, 0), (3, 2_000_000)]), (0.0, None));
        assert_eq!(after(&[(30_000, 999_900)]), (3.0, None));
        // Hours of a fast crystal are no credit against a later stall.
        assert_eq!(after(&[(30_000, 1_000_100), (1, 0)]), (1.0, None));
    }
}
