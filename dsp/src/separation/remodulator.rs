//! The nearest FM signal to a noisy one: demodulate, filter the phase, and modulate again.
//!
//! With R the share of each modulating frequency that is not the station's own,
//!
//! ```text
//! ψ = R * arg y,    s = exp(-jψ) y / |y|
//! ```
//!
//! ψ is filtered from the steps of the phase, so nothing has to be unwrapped or summed.

use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::Transform;
use crate::fm::angle;

/// R, in the form that filters real values packed two to a complex one:
/// `Z'[k] = direct[k] Z[k] + mirrored[k] conj(Z[-k])`.
#[derive(Clone, Debug)]
pub struct PhaseFilter {
    direct: Vec<Complex32>,
    mirrored: Vec<Complex32>,
}

/// Rebuilds frames of one length, and keeps the samples of the last.
#[derive(Clone, Debug)]
pub struct Remodulator {
    whole: Transform,
    half: Transform,
    /// `exp(-j2πk / len)` for the lower half of the bins.
    twiddles: Vec<Complex32>,
    received: Vec<Complex32>,
    rebuilt: Vec<Complex32>,
    steps: Vec<f32>,
    packed: Vec<Complex32>,
    filtered: Vec<Complex32>,
}

impl Remodulator {
    /// For frames of an even length.
    pub fn new(len: usize) -> Self {
        Self {
            whole: Transform::new(len),
            half: Transform::new(len / 2),
            twiddles: (0..len / 2).map(|k| Complex32::cis(-TAU * k as f32 / len as f32)).collect(),
            received: vec![Complex32::ZERO; len],
            rebuilt: vec![Complex32::ZERO; len],
            steps: vec![0.0; len],
            packed: vec![Complex32::ZERO; len / 2],
            filtered: vec![Complex32::ZERO; len / 2],
        }
    }

    /// The filter whose R is `rejection(bin)`, for bins from 1 to half the length.
    pub fn filter(&self, rejection: impl Fn(usize) -> f32) -> PhaseFilter {
        let half = self.twiddles.len();
        // The scale undoes the transforms, and turns radians into turns.
        let scale = 0.25 / (half as f32 * TAU);
        let j = Complex32::I;
        let mut filter = PhaseFilter { direct: Vec::new(), mirrored: Vec::new() };
        for (k, w) in self.twiddles.iter().enumerate() {
            // Dividing by 1 - w sums the steps.
            let low = if k == 0 { Complex32::ZERO } else { rejection(k) / (1.0 - w) };
            let high = rejection(half - k) / (1.0 + w);
            let even = (low + high) + j * (low - high) * w.conj();
            let odd = (low - high) * w + j * (low + high);
            filter.direct.push((even - j * odd) * scale);
            filter.mirrored.push((even + j * odd) * scale);
        }
        filter
    }

    /// Finds [`Self::received`] and [`Self::steps`] alone.
    pub fn demodulate(&mut self, spectrum: &[Complex32]) {
        self.whole.inverse(spectrum, &mut self.received);
        dispatch!(crate::simd::level(), simd => phase_steps(simd, &self.received, &mut self.steps));
    }

    /// Replaces the spectrum of y with that of s.
    pub fn process(&mut self, filter: &PhaseFilter, spectrum: &mut [Complex32]) {
        self.demodulate(spectrum);
        let level = crate::simd::level();
        self.half.forward(bytemuck::cast_slice(&self.steps), &mut self.packed);
        dispatch!(level, simd => filter_packed(simd, filter, &self.packed, &mut self.filtered));
        self.half.inverse(&self.filtered, &mut self.packed);
        let turns = bytemuck::cast_slice(&self.packed);
        dispatch!(level, simd => turn_back(simd, &self.received, turns, &mut self.rebuilt));
        self.whole.forward(&self.rebuilt, spectrum);
    }

    /// The samples of y.
    pub fn received(&self) -> &[Complex32] {
        &self.received
    }

    /// The samples of s, divided by the length.
    pub(super) fn rebuilt(&self) -> &[Complex32] {
        &self.rebuilt
    }

    /// How far y turns from the sample before, in radians.
    pub fn steps(&self) -> &[f32] {
        &self.steps
    }

    /// Replaces `magnitudes` with `|y|`.
    pub fn envelope(&self, magnitudes: &mut Vec<f32>) {
        #[simd]
        fn kernel<S: Simd>(_: S, samples: &[Complex32], magnitudes: &mut [f32]) {
            for (sample, magnitude) in samples.iter().zip(magnitudes) {
                *magnitude = sample.norm_sqr().sqrt();
            }
        }
        magnitudes.resize(self.received.len(), 0.0);
        dispatch!(crate::simd::level(), simd => kernel(simd, &self.received, magnitudes));
    }
}

#[simd]
fn phase_steps<S: Simd>(_: S, samples: &[Complex32], steps: &mut [f32]) {
    // The minus undoes the alternating sign.
    steps[0] = angle(-(samples[0] * samples[samples.len() - 1].conj()));
    for ((before, now), step) in samples.iter().zip(&samples[1..]).zip(&mut steps[1..]) {
        *step = angle(-(now * before.conj()));
    }
}

#[simd]
fn filter_packed<S: Simd>(_: S, filter: &PhaseFilter, bins: &[Complex32], out: &mut [Complex32]) {
    out[0] = filter.direct[0] * bins[0] + filter.mirrored[0] * bins[0].conj();
    let gains = filter.direct[1..].iter().zip(&filter.mirrored[1..]);
    let pairs = bins[1..].iter().zip(bins[1..].iter().rev());
    for (((direct, mirrored), (bin, mirror)), out) in gains.zip(pairs).zip(&mut out[1..]) {
        *out = direct * bin + mirrored * mirror.conj();
    }
}

#[simd]
fn turn_back<S: Simd>(_: S, received: &[Complex32], turns: &[f32], rebuilt: &mut [Complex32]) {
    let scale = 1.0 / received.len() as f32;
    for ((sample, turns), rebuilt) in received.iter().zip(turns).zip(rebuilt) {
        let gain = scale / (sample.norm_sqr() + f32::MIN_POSITIVE).sqrt();
        *rebuilt = sample * gain * phasor(-turns);
    }
}

/// `exp(j2π turns)` to within 1e-4: Taylor's series for half the angle, squared.
#[inline(always)]
fn phasor(turns: f32) -> Complex32 {
    // Adding 1.5 * 2^23 rounds to a whole number, and vectorises on every processor.
    const ROUNDER: f32 = 12_582_912.0;
    let x = PI * (turns - ((turns + ROUNDER) - ROUNDER));
    let square = x * x;
    let mut sin = 1.0 / 362_880.0;
    for coefficient in [-1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0] {
        sin = sin * square + coefficient;
    }
    let mut cos = 1.0 / 40_320.0;
    for coefficient in [-1.0 / 720.0, 1.0 / 24.0, -0.5, 1.0] {
        cos = cos * square + coefficient;
    }
    let half = Complex32::new(cos, sin * x);
    half * half
}
