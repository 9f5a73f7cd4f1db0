//! A second-order phase-locked loop for a steady tone, a block at a time.
//!
//! With e the phase error of a block, spread over its samples, drift += FREQUENCY_GAIN e, and the
//! oscillator runs faster by drift + PHASE_GAIN e.

use std::f64::consts::{FRAC_PI_2, PI};

use super::{phase_of, sine_wave};

/// The shares of each block's error that go to the phase, and to the frequency. Higher locks
/// sooner, and lets more of the audio into the phase.
const PHASE_GAIN: f64 = 0.4;
const FREQUENCY_GAIN: f64 = 0.05;

/// Compares an oscillator with a tone in a signal. With blocks of 10 ms it pulls in from 20 Hz away
/// within a quarter of a second.
#[derive(Clone, Debug)]
pub struct ToneLock {
    min_amplitude: f32,
    /// How far the tone runs ahead in each sample, in radians.
    drift: f64,
    window: Vec<f32>,
    reference: Vec<f32>,
}

impl ToneLock {
    /// A tone below `min_amplitude` counts as absent.
    pub fn new(min_amplitude: f32) -> Self {
        Self { min_amplitude, drift: 0.0, window: Vec::new(), reference: Vec::new() }
    }

    /// By how many radians the tone leads the oscillator of [`sine_wave`], if the tone is there.
    pub fn lead(&mut self, block: &[f32], phase: u64, step: u64) -> Option<f64> {
        let length = block.len() as f64;
        if self.window.len() != block.len() {
            let hann =
                |n: usize| (4.0 / length * (PI * (n as f64 + 0.5) / length).sin().powi(2)) as f32;
            self.window = (0..block.len()).map(hann).collect();
            self.reference.resize(block.len(), 0.0);
        }
        let [along, across] = [0.0, FRAC_PI_2].map(|shift| {
            sine_wave(phase.wrapping_add(phase_of(shift)), step, &mut self.reference);
            let terms = block.iter().zip(&self.window).zip(&self.reference);
            terms.map(|((value, window), reference)| value * window * reference).sum::<f32>()
        });
        (along.hypot(across) >= self.min_amplitude).then(|| across.atan2(along).into())
    }

    /// The radians to add to each step of the oscillator during this block. `step` is its nominal one.
    pub fn follow(&mut self, block: &[f32], phase: u64, step: u64) -> Option<f64> {
        let lead = self.lead(block, phase, step.wrapping_add(phase_of(self.drift)))?;
        let per_sample = lead / block.len() as f64;
        self.drift += FREQUENCY_GAIN * per_sample;
        Some(self.drift + PHASE_GAIN * per_sample)
    }
}
