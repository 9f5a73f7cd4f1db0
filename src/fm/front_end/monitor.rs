//! A cheap watch on the fixed channel, which tells when the adaptive stages are worth a try.
//!
//! A station that is alone has a constant envelope, a mean frequency near the channel's own, and some
//! modulation. Whatever else is there spoils one of the three.

use biphase_dsp::Complex32;

/// One sample in this many is measured. A prime keeps clear of the programme's tones.
const STRIDE: usize = 29;
/// The envelope's variance over its squared mean, up to which a channel is left alone. Noise 18 dB
/// down gives this. Lower cleans up slighter faults, and costs time on more channels.
const MAX_ROUGHNESS: f64 = 0.008;
/// A mean of the MPX beyond this is another channel's station.
const MAX_MISTUNING: f64 = 0.5;
/// A variance of the MPX below this is a bare carrier. The pilot alone gives twice as much.
const MIN_MODULATION: f64 = 0.002;
/// The ratios by which the power, and the roughness, must move to count as a change.
const POWER_CHANGE: f64 = 2.0;
const ROUGHNESS_CHANGE: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Monitor {
    power: Moments,
    mpx: Moments,
}

/// What the monitor saw over some time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    pub(super) power: f64,
    roughness: f64,
    mistuning: f64,
    modulation: f64,
}

#[derive(Clone, Debug, Default)]
struct Moments {
    count: f64,
    sum: f64,
    sum_of_squares: f64,
    /// Values to pass before the next one is measured.
    skip: usize,
}

impl Monitor {
    pub(super) fn process(&mut self, channel: &[Complex32], mpx: &[f32]) {
        self.power.add(channel, Complex32::norm_sqr);
        self.mpx.add(mpx, |value| *value);
    }

    /// What it has seen since it was last asked.
    pub(super) fn take_reading(&mut self) -> Reading {
        let (power, power_variance) = self.power.take();
        let (mistuning, modulation) = self.mpx.take();
        // The power varies by twice as much as the envelope.
        let roughness = power_variance / (4.0 * power * power);
        Reading { power, roughness, mistuning, modulation }
    }
}

impl Reading {
    /// Whether the fixed filter leaves nothing to gain. That holds for digital silence too.
    pub(super) fn is_clean(&self) -> bool {
        let is_alone = self.roughness < MAX_ROUGHNESS
            && self.mistuning.abs() < MAX_MISTUNING
            && self.modulation > MIN_MODULATION;
        is_alone || !self.power.is_normal()
    }

    pub(super) fn differs_from(&self, other: &Self) -> bool {
        let is_apart = |a: f64, b: f64, ratio: f64| a > ratio * b || b > ratio * a;
        is_apart(self.power, other.power, POWER_CHANGE)
            || is_apart(self.roughness, other.roughness, ROUGHNESS_CHANGE)
    }
}

impl Moments {
    fn add<T>(&mut self, items: &[T], value: impl Fn(&T) -> f32) {
        while let Some(item) = items.get(self.skip) {
            let value = f64::from(value(item));
            self.count += 1.0;
            self.sum += value;
            self.sum_of_squares += value * value;
            self.skip += STRIDE;
        }
        self.skip -= items.len();
    }

    /// The mean and the variance, which then start afresh.
    fn take(&mut self) -> (f64, f64) {
        let mean = self.sum / self.count;
        let variance = self.sum_of_squares / self.count - mean * mean;
        *self = Self { skip: self.skip, ..Self::default() };
        (mean, variance)
    }
}
