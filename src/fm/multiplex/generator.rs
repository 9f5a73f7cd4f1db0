//! The stereo multiplex of the pilot-tone system (ITU-R BS.450), and data subcarriers above it.
//!
//! With p the pilot's phase, mpx = (L + R) / 2 + (L - R) / 2 sin 2p + pilot sin p, and a subcarrier
//! adds level x baseband x sin(k p + shift). One integer phase drives them all, so they stay locked
//! for ever.

use std::f64::consts::TAU;

use biphase_dsp::transmit::{ToneLock, phase_of, sine_wave};

use crate::fm::PILOT_HZ;

/// The clock turns once in this many cycles of the pilot. Every carrier is a harmonic of the clock.
pub(crate) const PILOT_HARMONIC: u64 = 16;
const STEREO_HARMONIC: u64 = 2 * PILOT_HARMONIC;
const CLOCK_HZ: f64 = PILOT_HZ / PILOT_HARMONIC as f64;
/// In a given multiplex, a weaker pilot than this share of full scale is none.
const MIN_PILOT: f32 = 0.003;
/// The clock follows a pilot by at most one part in this many, since a few samples at the end of a
/// file say nothing about its frequency.
const MAX_PULL_DIVISOR: f64 = 200.0;

/// A suppressed carrier, locked to the pilot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subcarrier {
    /// Its cycles in one turn of the clock.
    pub(crate) harmonic: u64,
    pub(crate) phase_radians: f64,
    /// As a share of full scale.
    pub(crate) level: f32,
}

/// Makes the parts of one block of the multiplex, until [`Self::advance`] moves on to the next.
#[derive(Clone, Debug)]
pub(crate) struct Generator {
    /// Of the clock, where a turn is 2^64.
    phase: u64,
    nominal_step: u64,
    /// The step within this block, which differs while a pilot is followed.
    step: u64,
    /// Present from the first block that had a pilot to lock to.
    lock: Option<ToneLock>,
    /// The pilot's phase at the start of a turn.
    pilot_shift: u64,
    carrier: Vec<f32>,
}

impl Generator {
    pub(crate) fn new(rate_hz: f64) -> Self {
        Self::with_step(phase_of(TAU * CLOCK_HZ / rate_hz))
    }

    /// A generator whose clock makes exactly `turns` in `samples`.
    pub(crate) fn periodic(turns: u64, samples: u64) -> Self {
        Self::with_step((u128::from(turns) << 64).div_ceil(samples.into()) as u64)
    }

    fn with_step(step: u64) -> Self {
        Self { phase: 0, nominal_step: step, step, lock: None, pilot_shift: 0, carrier: Vec::new() }
    }

    /// The clock's phase at the start of the block, and its step from sample to sample.
    pub(crate) fn clock(&self) -> (u64, u64) {
        (self.phase, self.step)
    }

    pub(crate) fn advance(&mut self, samples: usize) {
        self.phase = self.phase.wrapping_add(self.step.wrapping_mul(samples as u64));
    }

    /// Fills `mpx` with pilot and audio. `audio` is empty, or holds left and right for each sample.
    /// With no pilot the audio is mono.
    pub(crate) fn fill_stereo(&mut self, pilot_level: f32, audio: &[f32], mpx: &mut [f32]) {
        self.make_carrier(PILOT_HARMONIC, 0.0, mpx.len());
        for (sample, carrier) in mpx.iter_mut().zip(&self.carrier) {
            *sample = pilot_level * carrier;
        }
        if audio.is_empty() {
            return;
        }
        self.make_carrier(STEREO_HARMONIC, 0.0, mpx.len());
        let width = if pilot_level > 0.0 { 1.0 } else { 0.0 };
        let frames = audio.as_chunks().0;
        for ((sample, [left, right]), carrier) in mpx.iter_mut().zip(frames).zip(&self.carrier) {
            *sample += 0.5 * (left + right + width * (left - right) * carrier);
        }
    }

    pub(crate) fn add_subcarrier(&mut self, which: Subcarrier, baseband: &[f32], mpx: &mut [f32]) {
        self.make_carrier(which.harmonic, which.phase_radians, mpx.len());
        for ((sample, value), carrier) in mpx.iter_mut().zip(baseband).zip(&self.carrier) {
            *sample += which.level * value * carrier;
        }
    }

    /// Steers the clock through this block by the pilot in `mpx`, which lasts about 10 ms.
    pub(crate) fn follow_pilot(&mut self, mpx: &[f32]) {
        let pilot_step = self.nominal_step * PILOT_HARMONIC;
        if self.lock.is_none() {
            let mut lock = ToneLock::new(MIN_PILOT);
            if let Some(lead) = lock.lead(mpx, self.phase_of_harmonic(PILOT_HARMONIC), pilot_step) {
                self.pilot_shift = phase_of(lead);
                self.lock = Some(lock);
            }
        }
        let pilot_phase = self.phase_of_harmonic(PILOT_HARMONIC);
        let pull = self.lock.as_mut().and_then(|lock| lock.follow(mpx, pilot_phase, pilot_step));
        let max_pull = TAU * pilot_step as f64 / 2f64.powi(64) / MAX_PULL_DIVISOR;
        let pull = pull.unwrap_or(0.0).clamp(-max_pull, max_pull) / PILOT_HARMONIC as f64;
        self.step = self.nominal_step.wrapping_add(phase_of(pull));
    }

    pub(crate) fn has_found_pilot(&self) -> bool {
        self.lock.is_some()
    }

    fn phase_of_harmonic(&self, harmonic: u64) -> u64 {
        let shift =
            u128::from(self.pilot_shift) * u128::from(harmonic) / u128::from(PILOT_HARMONIC);
        self.phase.wrapping_mul(harmonic).wrapping_add(shift as u64)
    }

    fn make_carrier(&mut self, harmonic: u64, radians: f64, length: usize) {
        self.carrier.resize(length, 0.0);
        let phase = self.phase_of_harmonic(harmonic).wrapping_add(phase_of(radians));
        sine_wave(phase, self.step.wrapping_mul(harmonic), &mut self.carrier);
    }
}
