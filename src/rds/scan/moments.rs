//! The level, steadiness and tuning of a channel's carrier.

use biphase_dsp::Complex32;

use crate::fm::FULL_DEVIATION_HZ;

/// They are taken from one sample in this many.
const STRIDE: usize = 61;

/// Sums over `count` samples.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    power: f64,
    power_squared: f64,
    /// In units of the full deviation.
    frequency: f64,
    count: f64,
}

impl Moments {
    pub(super) fn of(iq: &[Complex32], mpx: &[f32]) -> Self {
        let mut sums = Self::default();
        for (sample, frequency) in iq.iter().zip(mpx).step_by(STRIDE) {
            let power = f64::from(sample.norm_sqr());
            let frequency = f64::from(*frequency);
            sums.add(Self { power, power_squared: power * power, frequency, count: 1.0 });
        }
        sums
    }

    /// Of a carrier that has been measured elsewhere.
    pub(super) fn steady(level_db: f64, mistuning_hz: f64, samples: usize) -> Self {
        let count = samples as f64 / STRIDE as f64;
        let power = 10f64.powf(level_db / 10.0);
        Self {
            power: count * power,
            power_squared: count * power * power,
            frequency: count * mistuning_hz / FULL_DEVIATION_HZ,
            count,
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.power += other.power;
        self.power_squared += other.power_squared;
        self.frequency += other.frequency;
        self.count += other.count;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0.0
    }

    pub(super) fn level_db(&self) -> f64 {
        10.0 * (self.power / self.count).log10()
    }

    /// The variance of the power over its squared mean: 1 for noise, and 0 for clean FM.
    pub(super) fn roughness(&self) -> f64 {
        self.power_squared * self.count / (self.power * self.power) - 1.0
    }

    pub(super) fn mistuning_hz(&self) -> f64 {
        (self.frequency / self.count).abs() * FULL_DEVIATION_HZ
    }
}
