//! Keeps one stream's groups from being taken for another's.
//!
//! In a signal with next to no noise, what a band-pass filter lets through of the next stream is
//! enough to decode. And distortion mixes stream 0 with the pilot, which puts a true copy of it at
//! 57 + 19 = 76 kHz, where stream 3 belongs.

use std::collections::VecDeque;

use super::reception::Reception;
use super::sync::KEPT_SYMBOLS;
use crate::rds::block::GROUP_BITS;
use crate::rds::waveform::GROUP_S;

/// A stream 40 dB below the strongest is leakage. That is midway between the filters' 60 dB and the
/// 20 dB that a narrow receiver may cost the top stream, which is sent as strong as the others.
const MIN_POWER_SHARE: f64 = 1e-4;
/// As far as a new lock can look back.
const KEPT_GROUPS: usize = KEPT_SYMBOLS / GROUP_BITS;

pub(super) fn is_leakage(power: f64, strongest_power: f64) -> bool {
    power < MIN_POWER_SHARE * strongest_power
}

#[derive(Clone, Debug, Default)]
pub(super) struct CrosstalkFilter {
    pi: Option<u16>,
    /// Of stream 0.
    recent: VecDeque<Reception>,
}

impl CrosstalkFilter {
    pub(super) fn note_stream_0(&mut self, reception: &Reception) {
        self.pi = reception.group.0[0].or(self.pi);
        if self.recent.len() == KEPT_GROUPS {
            self.recent.pop_front();
        }
        self.recent.push_back(*reception);
    }

    /// Whether a group of another stream is the one that stream 0 had at that time.
    pub(super) fn is_copy(&self, reception: &Reception) -> bool {
        let is_simultaneous = |other: &&Reception| match (other.time_s, reception.time_s) {
            (Some(a), Some(b)) => (a - b).abs() < GROUP_S / 8.0,
            _ => false,
        };
        let original = self.recent.iter().find(is_simultaneous).map(|it| it.group.0);
        let original = original.unwrap_or_default();
        let words = reception.group.0;
        let agrees = |index: usize| Some(words[index]? == original[index]?);
        match words[0] {
            // A header may happen to equal the PI.
            Some(header) => Some(header) == self.pi && agrees(1) != Some(false),
            None => (1..4).any(|index| agrees(index) == Some(true)),
        }
    }
}
