//! Caps the front end's work so that a live input is used as fast as it comes.
//!
//! The backlog is Lindley's: b = max(0, b + time spent on a piece - its length).

use crate::fm::front_end::Effort;

/// The backlog at which stages are shed, at most and in samples. Both lie well within what radios
/// and their programs buffer. Lower sheds stages for a passing hiccup.
const MAX_BACKLOG_S: f64 = 0.35;
const MAX_BACKLOG_SAMPLES: f64 = 800e3;
/// A piece that took longer met a suspended process, whose input is lost anyway.
const MAX_STEP_S: f64 = 2.0;
/// If the backlog then grows by this share of its limit, more are shed.
const FURTHER_SHARE: f64 = 0.3;
/// Stages are taken back after a quiet time below this load. The time doubles with each try.
const QUIET_LOAD: f64 = 0.5;
const FIRST_QUIET_S: f64 = 10.0;
const MAX_QUIET_S: f64 = 600.0;

pub(super) struct Governor {
    effort: Effort,
    limit_s: f64,
    backlog_s: f64,
    /// The backlog above which we are behind.
    threshold_s: f64,
    quiet_s: f64,
    /// The work done and the signal passed since the load was last judged.
    busy_s: f64,
    signal_s: f64,
}

impl Governor {
    pub(super) fn new(rate_hz: f64) -> Self {
        let limit_s = MAX_BACKLOG_S.min(MAX_BACKLOG_SAMPLES / rate_hz);
        Self {
            effort: Effort::Full,
            limit_s,
            backlog_s: 0.0,
            threshold_s: limit_s,
            quiet_s: FIRST_QUIET_S,
            busy_s: 0.0,
            signal_s: 0.0,
        }
    }

    pub(super) fn effort(&self) -> Effort {
        self.effort
    }

    /// Takes note that `signal_s` of input took `busy_s`.
    pub(super) fn account(&mut self, busy_s: f64, signal_s: f64) {
        let busy_s = busy_s.min(signal_s + MAX_STEP_S);
        self.backlog_s = (self.backlog_s + busy_s - signal_s).max(0.0);
        self.threshold_s = self.threshold_s.min(self.backlog_s + self.limit_s);
        self.busy_s += busy_s;
        self.signal_s += signal_s;
        if self.signal_s > self.quiet_s {
            if let Some(higher) = self.effort.higher()
                && self.busy_s < QUIET_LOAD * self.signal_s
            {
                self.effort = higher;
                self.quiet_s = MAX_QUIET_S.min(2.0 * self.quiet_s);
            }
            self.restart_load();
        }
        if self.backlog_s > self.threshold_s {
            self.effort = self.effort.lower().unwrap_or(self.effort);
            self.backlog_s = self.backlog_s.min(MAX_STEP_S);
            self.threshold_s = self.backlog_s + FURTHER_SHARE * self.limit_s;
            self.restart_load();
        }
    }

    /// The input that was waiting has been thrown away.
    pub(super) fn forget_backlog(&mut self) {
        self.backlog_s = 0.0;
        self.threshold_s = self.limit_s;
    }

    fn restart_load(&mut self) {
        self.busy_s = 0.0;
        self.signal_s = 0.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs on a machine with these loads, from the least effort up. Returns the worst backlog, as
    /// a radio's queue would hold it.
    fn run(governor: &mut Governor, loads: [f64; 4], seconds: usize) -> f64 {
        let mut queue_s: f64 = 0.0;
        let mut worst_s: f64 = 0.0;
        for _ in 0..100 * seconds {
            let busy_s = 0.01 * loads[governor.effort() as usize];
            queue_s = (queue_s + busy_s - 0.01).max(0.0);
            worst_s = worst_s.max(queue_s);
            governor.account(busy_s, 0.01);
        }
        worst_s
    }

    #[test]
    fn sheds_no_more_than_it_must_and_takes_it_back() {
        let mut governor = Governor::new(2.4e6);
        run(&mut governor, [0.1, 0.2, 0.5, 0.95], 60);
        assert_eq!(governor.effort(), Effort::Full);
        assert!(run(&mut governor, [0.3, 0.7, 1.5, 3.0], 60) < 0.6);
        assert_eq!(governor.effort(), Effort::Low);
        run(&mut governor, [0.1; 4], 60);
        assert_eq!(governor.effort(), Effort::Full);
    }

    #[test]
    fn a_stage_that_never_fits_costs_no_samples() {
        assert!(run(&mut Governor::new(2.4e6), [0.1, 0.2, 0.3, 4.0], 3000) < 0.45);
    }
}
