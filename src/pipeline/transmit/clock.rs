//! Keeps the RDS clock with the system's. It is counted in groups, and so drifts with the output.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

/// The signal is compared with the system's clock over this long.
const WINDOW_S: f64 = 10.0;
/// If it gains or loses more within a window, it is not being played, and keeps its own time.
const MAX_SPREAD_S: f64 = 1.0;
/// The most that pipes and cards may hold ahead of the air.
const MAX_LEAD_S: f64 = 1.0;
/// The standard allows 0.1 s in all.
const MAX_ERROR_S: f64 = 0.05;

#[derive(Default)]
pub(super) struct SystemClock {
    /// The time that the start of the signal stands for, in seconds since 1970.
    origin_s: Option<f64>,
    keeper: ClockKeeper,
}

impl SystemClock {
    /// The time of this place in the signal: at first, and whenever the count has gone wrong.
    pub(super) fn correction(&mut self, signal_s: f64) -> Option<ZonedDateTime> {
        let now_s = Timestamp::now().as_microsecond() as f64 / 1e6;
        let origin_s = match self.origin_s {
            None => now_s - signal_s,
            Some(origin_s) => {
                origin_s - self.keeper.observe(signal_s, origin_s + signal_s - now_s)?
            }
        };
        self.origin_s = Some(origin_s);
        let time = Timestamp::from_microsecond(((origin_s + signal_s) * 1e6) as i64).ok()?;
        Some(time.to_zoned_datetime(TimeZone::system()))
    }
}

#[derive(Default)]
struct ClockKeeper {
    /// When the window began in the signal, and the least and most that the RDS time was ahead.
    window: Option<(f64, f64, f64)>,
    /// How far ahead it should be: what the output holds.
    lead_s: Option<f64>,
}

impl ClockKeeper {
    /// Takes how far the RDS time is ahead of the system's, and says by how much to put it back.
    fn observe(&mut self, signal_s: f64, ahead_s: f64) -> Option<f64> {
        let (start_s, min_s, max_s) = self.window.take().unwrap_or((signal_s, ahead_s, ahead_s));
        let (min_s, max_s) = (min_s.min(ahead_s), max_s.max(ahead_s));
        if signal_s - start_s < WINDOW_S {
            self.window = Some((start_s, min_s, max_s));
            return None;
        }
        if max_s - min_s > MAX_SPREAD_S {
            return None;
        }
        // The output is full at the peaks, so they do not depend on how it takes its blocks.
        let error_s = max_s - *self.lead_s.get_or_insert(max_s.clamp(0.0, MAX_LEAD_S));
        (error_s.abs() > MAX_ERROR_S).then_some(error_s)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The largest error after the first day, and the corrections in all.
    fn run(days: u32, system_s: impl Fn(f64) -> f64) -> (f64, f64) {
        let mut keeper = ClockKeeper::default();
        let (mut corrected_s, mut worst_s) = (0.0, 0.0f64);
        for signal_s in (0..days * 86_400).step_by(2).map(f64::from) {
            let ahead_s = signal_s - corrected_s - system_s(signal_s);
            if signal_s > 86_400.0 {
                worst_s = worst_s.max((ahead_s - 0.2).abs());
            }
            corrected_s += keeper.observe(signal_s, ahead_s).unwrap_or(0.0);
        }
        (worst_s, corrected_s)
    }

    #[test]
    fn it_follows_drift_for_weeks_and_a_step_of_the_system_s_clock() {
        let step = |signal_s: f64| if signal_s > 1000.0 { 3600.0 } else { 0.0 };
        let (worst_s, _) = run(21, |signal_s| signal_s * (1.0 - 200e-6) - 0.2 + step(signal_s));
        assert!(worst_s < 0.06, "{worst_s}");
    }

    #[test]
    fn a_signal_that_is_made_faster_than_it_plays_keeps_its_own_time() {
        assert_eq!(run(1, |signal_s| signal_s / 50.0).1, 0.0);
    }
}
