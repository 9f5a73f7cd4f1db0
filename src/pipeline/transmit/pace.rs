//! Keeping time with the signal: real time if asked, and a progress bar.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::job::Job;
use super::length::Length;

/// How far real-time output runs ahead, to keep its reader fed.
const LEAD_S: f64 = 0.1;
/// A run that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_secs(1);

pub(super) struct Pace {
    start: Instant,
    is_realtime: bool,
    /// It draws only on a terminal.
    bar: Option<ProgressBar>,
}

impl Pace {
    pub(super) fn new(job: &Job, length: Length) -> Self {
        let total_s = length.seconds().filter(|_| !job.destination.is_stream());
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} s, {eta} left").ok();
        let bar = total_s
            .zip(style)
            .map(|(total_s, style)| ProgressBar::new(total_s as u64).with_style(style));
        Self { start: Instant::now(), is_realtime: job.is_realtime, bar }
    }

    pub(super) fn reach(&self, written_s: f64) {
        let elapsed = self.start.elapsed();
        if let Some(bar) = self.bar.as_ref().filter(|_| elapsed > BAR_DELAY) {
            bar.set_position(written_s as u64);
        }
        if self.is_realtime {
            std::thread::sleep(
                Duration::from_secs_f64((written_s - LEAD_S).max(0.0)).saturating_sub(elapsed),
            );
        }
    }
}

impl Drop for Pace {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
