//! The 19 kHz pilot, as one phasor every 10 ms. There is no loop, so nothing has to lock.

use std::ops::RangeInclusive;

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::taps::LowPass;

use super::origin::Origin;
use crate::fm::{FULL_DEVIATION_HZ, PILOT_HZ};

/// The pilot is a multiple of this, so it aliases to 0 Hz.
pub(super) const PHASOR_RATE_HZ: f64 = 100.0;
/// Narrower gives a steadier phase, but tolerates less error in the sample clock (here 800 ppm).
const FILTER: LowPass = LowPass { pass_hz: 15.0, stop_hz: 100.0, attenuation_db: 60.0 };
/// Each phasor's weight in the means. Higher finds a pilot sooner, and flickers more.
const SMOOTHING: f32 = 0.06;
/// |mean of p[k] p*[k-1]| over the mean of |p|²: 1 for a tone, and about 0.2 for noise.
const COHERENCE_TO_FIND: f32 = 0.8;
const COHERENCE_TO_KEEP: f32 = 0.6;
/// A real pilot has at least 0.8% of the multiplex's power. Leakage of a tone has far less.
const MIN_POWER_SHARE: f32 = 2e-4;
/// The standard allows 6 to 7.5 kHz. On an empty channel, the neighbours' beat makes a far stronger
/// tone. Wider accepts more of those, and more stations that are badly set up.
const PLAUSIBLE_DEVIATION_HZ: RangeInclusive<f64> = 2e3..=11e3;
/// The multiplex's power is taken from one sample in this many.
const POWER_STRIDE: usize = 37;

#[derive(Clone, Debug)]
pub(crate) struct PilotDetector {
    origin: Origin,
    filter: Decimator,
    /// The multiplex's energy and its count of samples, since the last phasor.
    energy: f32,
    samples: usize,
    mpx_power: f32,
    power: f32,
    correlation: Complex32,
    last: Complex32,
    is_present: bool,
    phasors: Vec<Complex32>,
}

/// The pilot at one instant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pilot {
    /// (A / 2) exp(j(θ - π/2)) for a pilot A sin θ.
    pub(super) phasor: Complex32,
    pub(super) is_present: bool,
}

impl PilotDetector {
    pub(crate) fn new(rate_hz: f64, origin: Origin) -> Self {
        Self {
            origin,
            filter: Decimator::new(Samples::Real, PILOT_HZ, FILTER, rate_hz, PHASOR_RATE_HZ),
            energy: 0.0,
            samples: 0,
            mpx_power: 0.0,
            power: 0.0,
            correlation: Complex32::ZERO,
            last: Complex32::ZERO,
            is_present: false,
            phasors: Vec::new(),
        }
    }

    pub(crate) fn is_present(&self) -> bool {
        self.is_present
    }

    pub(crate) fn process(&mut self, mpx: &[f32]) {
        self.track(mpx, |_| {});
    }

    /// Passes on the phasors that `mpx` completes.
    pub(super) fn track(&mut self, mpx: &[f32], mut pass_on: impl FnMut(Pilot)) {
        for value in mpx.iter().step_by(POWER_STRIDE) {
            self.energy += value * value;
            self.samples += 1;
        }
        self.phasors.clear();
        self.filter.process(mpx, &mut self.phasors);
        if !self.phasors.is_empty() && self.samples > 0 {
            self.mpx_power = self.energy / self.samples as f32;
            self.energy = 0.0;
            self.samples = 0;
        }
        for &phasor in &self.phasors {
            self.power += SMOOTHING * (phasor.norm_sqr() - self.power);
            self.correlation += SMOOTHING * (phasor * self.last.conj() - self.correlation);
            self.last = phasor;
            let threshold = if self.is_present { COHERENCE_TO_KEEP } else { COHERENCE_TO_FIND };
            let deviation_hz = 2.0 * f64::from(self.power.sqrt()) * FULL_DEVIATION_HZ;
            let is_plausible =
                self.origin == Origin::Recording || PLAUSIBLE_DEVIATION_HZ.contains(&deviation_hz);
            self.is_present = is_plausible
                && self.correlation.norm() > threshold * self.power
                && 2.0 * self.power > MIN_POWER_SHARE * self.mpx_power;
            pass_on(Pilot { phasor, is_present: self.is_present });
        }
    }
}
