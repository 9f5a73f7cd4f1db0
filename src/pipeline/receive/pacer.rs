//! Plays a recording at the speed of a radio.

use std::time::{Duration, Instant};

/// A pipe may be fed by a radio, which must never be held up. So it may run this much faster than
/// our clock, and this far ahead of it.
const PIPE_SPEED: f64 = 1.002;
const PIPE_LEAD: Duration = Duration::from_millis(400);
/// A file that has fallen further behind than this goes on from there, and does not rush.
const MAX_FILE_LAG: Duration = Duration::from_secs(1);

pub(super) struct Pacer {
    is_pipe: bool,
    /// When the next piece would come from a radio.
    due: Option<Instant>,
}

impl Pacer {
    pub(super) fn new(is_pipe: bool) -> Self {
        Self { is_pipe, due: None }
    }

    /// Waits until a piece of this length is due.
    pub(super) fn wait_for(&mut self, seconds: f64) {
        let now = Instant::now();
        let mut due = self.due.unwrap_or(now);
        if self.is_pipe {
            std::thread::sleep(due.duration_since(now + PIPE_LEAD));
            due += Duration::from_secs_f64(seconds / PIPE_SPEED);
        } else {
            if now > due + MAX_FILE_LAG {
                due = now;
            }
            std::thread::sleep(due.duration_since(now));
            due += Duration::from_secs_f64(seconds);
        }
        self.due = Some(due);
    }
}
