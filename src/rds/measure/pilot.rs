//! The pilot's level, frequency and phase.
//!
//! A narrow filter brings the pilot to 0 Hz as z[n]. Noise averages out of the autocorrelation
//! R = mean of z[n] z*[n - 1], so the amplitude is 2 sqrt|R| and the frequency error is arg R.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::taps::LowPass;
use num_complex::Complex64;

use crate::rds::waveform::{BIT_RATE_HZ, PILOT_HZ};

/// The pilot is sampled once in this many bits, at which rate it lands on 0 Hz.
const STEP_BITS: f64 = 4.0;
const RATE_HZ: f64 = BIT_RATE_HZ / STEP_BITS;
const BAND: LowPass = LowPass { pass_hz: 30.0, stop_hz: RATE_HZ - 30.0, attenuation_db: 60.0 };
/// Samples that are kept, for the subcarrier's estimates to catch up with.
const KEPT: usize = 1024;
/// How alike successive samples are, at the least, if there is a tone. Noise has 0.
const MIN_COHERENCE: f64 = 0.7;
/// Anything weaker is rounding, however pure.
const MIN_AMPLITUDE: f64 = 1e-4;
/// The filter is still filling during this many samples.
const SETTLING_SAMPLES: u64 = 4;
/// If the two estimates of frequency differ by more, a gap in the pilot has spoilt the exact one.
const MAX_DISAGREEMENT_HZ: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PilotReading {
    pub(crate) amplitude: f64,
    /// Above 19 kHz.
    pub(crate) error_hz: f64,
}

pub(super) struct PilotMeter {
    filter: Decimator,
    recent: VecDeque<Complex32>,
    count: u64,
    power: f64,
    /// The sum of each sample times the conjugate of the one before: noise averages out of it.
    turns: Complex64,
    /// The sum of the angles of those products, where noise cancels from each to the next.
    angle: f64,
}

impl PilotMeter {
    pub(super) fn new(rate_hz: f64) -> Self {
        let filter = Decimator::new(Samples::Real, PILOT_HZ, BAND, rate_hz, RATE_HZ);
        Self {
            filter,
            recent: VecDeque::new(),
            count: 0,
            power: 0.0,
            turns: Complex64::ZERO,
            angle: 0.0,
        }
    }

    pub(super) fn process(&mut self, mpx: &[f32]) {
        let mut samples = Vec::new();
        self.filter.process(mpx, &mut samples);
        for sample in samples {
            let turn = sample * self.recent.back().map_or(Complex32::ZERO, Complex32::conj);
            self.turns += Complex64::new(turn.re.into(), turn.im.into());
            self.power += f64::from(sample.norm_sqr());
            if self.count >= SETTLING_SAMPLES {
                self.angle += f64::from(turn.arg());
            }
            self.count += 1;
            self.recent.push_back(sample);
        }
        self.recent.drain(..self.recent.len().saturating_sub(KEPT));
    }

    /// Against a cosine of exactly 19 kHz, `bits` from the start.
    pub(super) fn phase_at(&self, bits: f64) -> Option<f64> {
        let oldest = self.count - self.recent.len() as u64;
        let index = ((bits / STEP_BITS).round() as u64).checked_sub(oldest)?;
        self.recent.get(index as usize).map(|sample| sample.arg().into())
    }

    pub(super) fn reading(&self) -> Option<PilotReading> {
        let amplitude = 2.0 * (self.turns.norm() / self.count.checked_sub(1)? as f64).sqrt();
        let steady_hz = self.turns.arg() / TAU * RATE_HZ;
        let exact_hz =
            self.angle / self.count.checked_sub(SETTLING_SAMPLES)? as f64 / TAU * RATE_HZ;
        let error_hz =
            if (exact_hz - steady_hz).abs() < MAX_DISAGREEMENT_HZ { exact_hz } else { steady_hz };
        let is_tone = self.turns.norm() > MIN_COHERENCE * self.power && amplitude > MIN_AMPLITUDE;
        is_tone.then_some(PilotReading { amplitude, error_hz })
    }
}
