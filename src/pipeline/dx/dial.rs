//! Frequencies as XDR clients have them: whole kilohertz in the FM band, whatever the input is.

use crate::pipeline::receive::Tuner;

/// Where the middle of IQ is shown, if its radio frequency is not known.
pub(super) const NOMINAL_CENTER_HZ: f64 = 100e6;
/// What is shown for an input with no frequency, until a client names one.
const FIRST_LABEL_KHZ: u32 = 87_500;

#[derive(Clone, Debug)]
pub(super) struct Dial {
    pub(super) tuner: Tuner,
    pub(super) label_khz: u32,
}

impl Dial {
    pub(super) fn new() -> Self {
        Self { tuner: Tuner::default(), label_khz: FIRST_LABEL_KHZ }
    }

    pub(super) fn can_tune(&self) -> bool {
        self.tuner.range_hz.is_some()
    }

    pub(super) fn khz(&self) -> u32 {
        self.tuner.frequency_hz.map_or(self.label_khz, |hz| self.khz_of(hz))
    }

    pub(super) fn khz_of(&self, hz: f64) -> u32 {
        ((hz + self.origin_hz()) / 1e3).round() as u32
    }

    pub(super) fn hz_of(&self, khz: u32) -> f64 {
        f64::from(khz) * 1e3 - self.origin_hz()
    }

    fn origin_hz(&self) -> f64 {
        if self.tuner.is_relative { NOMINAL_CENTER_HZ } else { 0.0 }
    }
}
