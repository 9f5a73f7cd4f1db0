//! The power in the channel.

use biphase_dsp::Complex32;

/// One sample in this many is measured. A prime keeps clear of the programme's tones.
const STRIDE: usize = 61;
/// Longer reads steadier, and lags more behind a fade.
const AVERAGING_SECONDS: f64 = 0.1;

/// An exponential mean of |z|^2, which starts as a plain mean.
#[derive(Clone, Debug)]
pub(super) struct LevelMeter {
    power: f64,
    count: f64,
    max_count: f64,
    /// Samples to pass before the next one is measured.
    skip: usize,
}

impl LevelMeter {
    pub(super) fn new(rate_hz: f64) -> Self {
        let max_count = AVERAGING_SECONDS * rate_hz / STRIDE as f64;
        Self { power: 0.0, count: 0.0, max_count, skip: 0 }
    }

    pub(super) fn process(&mut self, channel: &[Complex32]) {
        while let Some(sample) = channel.get(self.skip) {
            if sample.is_finite() {
                self.count = (self.count + 1.0).min(self.max_count);
                self.power += (f64::from(sample.norm_sqr()) - self.power) / self.count;
            }
            self.skip += STRIDE;
        }
        self.skip -= channel.len();
    }

    /// `None` before the first sample, and in digital silence.
    pub(super) fn dbfs(&self) -> Option<f64> {
        (self.power > 0.0).then(|| 10.0 * self.power.log10())
    }
}
