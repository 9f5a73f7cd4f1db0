//! The impulse response of the path from an FM transmitter, found blindly by recursive Gauss-Newton.
//!
//! The equalised signal y should equal its rebuilt self s. A change δ of the taps moves the error
//! `e = y conj(s) - 1` by `-Σ δ[l] z[n - l] conj(s[n])`, where z is s through the equaliser. The real
//! part of e is the constant-modulus error. The imaginary part is a phase, which counts only at the
//! modulating frequencies that the station does not use. With J those derivatives, σ² the mean
//! square error and P the prior precision of the taps, each frame gives
//!
//! ```text
//! A = λA + JᵀJ / σ²,    h += (A + P)⁻¹ (Jᵀe / σ² - (1 - λ) P h)
//! ```

use std::f32::consts::PI;
use std::ops::Range;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::least_squares::{LANES, TILE, gram, solve};
use super::{Remodulator, Transform};

/// The samples of a frame that one step learns from. More is steadier, at a cost in proportion.
const SEGMENT: usize = 1024;
/// The bins of the error that are used. Those above hold next to nothing.
const BINS: usize = 3 * SEGMENT / 8;
/// The segment fades in and out over this many samples.
const TAPER: usize = SEGMENT / 16;
/// What is expected of a tap where no echo is known. Higher finds echoes sooner, and fits more noise.
const QUIET_TAP_VARIANCE: f32 = 1e-3;
/// Added to the diagonal as a share of itself, to cover the rounding of its sums.
const ROUNDING: f64 = 1e-6;

/// One frame's evidence.
#[derive(Clone, Copy, Debug)]
pub struct Observation<'a> {
    /// It holds y and s.
    pub remodulator: &'a Remodulator,
    /// The samples of z.
    pub regressor: &'a [Complex32],
    /// The mean of `|y|`.
    pub level: f32,
    /// The first of the 1024 samples to learn from.
    pub start: usize,
    /// The phase filter's R, in equal steps from 0 Hz to half the rate.
    pub rejection: &'a [f32],
}

/// The taps of one path, and how sure they are.
#[derive(Clone, Debug)]
pub struct ChannelEstimator {
    delays: Vec<isize>,
    taps: Vec<Complex32>,
    /// The lower triangle of A, with each tap's real and imaginary part in turn.
    information: Vec<f64>,
    transform: Transform,
}

impl ChannelEstimator {
    /// A flat channel, with room for taps at `delays` samples, which include 0.
    pub fn new(delays: Range<isize>) -> Self {
        let taps: Vec<Complex32> =
            delays.clone().map(|delay| f32::from(delay == 0).into()).collect();
        let information = vec![0.0; 4 * taps.len() * taps.len()];
        Self { delays: delays.collect(), taps, information, transform: Transform::new(SEGMENT) }
    }

    /// Each tap with its delay.
    pub fn taps(&self) -> impl Iterator<Item = (isize, Complex32)> {
        self.delays.iter().copied().zip(self.taps.iter().copied())
    }

    /// Makes room for taps at `delays` too, and forgets how sure the others are.
    pub fn add_taps(&mut self, delays: Range<isize>) {
        for delay in delays {
            if let Err(at) = self.delays.binary_search(&delay) {
                self.delays.insert(at, delay);
                self.taps.insert(at, Complex32::ZERO);
            }
        }
        self.information = vec![0.0; 4 * self.taps.len() * self.taps.len()];
    }

    /// Adds `factor` times `changes` to the taps.
    pub fn add(&mut self, changes: &[Complex32], factor: f32) {
        super::bins::accumulate(changes, factor, &mut self.taps);
    }

    /// Multiplies the response by `factor`.
    pub fn scale(&mut self, factor: f32) {
        for tap in &mut self.taps {
            *tap *= factor;
        }
    }

    /// Takes one step. `forgetting` is λ, and `matrix` is room to work in. Returns the share of the
    /// error that the step should remove.
    pub fn process(
        &mut self,
        observation: Observation,
        forgetting: f32,
        matrix: &mut Vec<f32>,
    ) -> f32 {
        let rows = self.linearise(observation, matrix);
        let mut products = Vec::new();
        gram(matrix, rows, &mut products);
        let size = 2 * self.taps.len();
        let columns = matrix.len() / rows;
        let errors = &products[size * columns..][..=size];
        // About half of the rows hold noise; the equaliser has emptied the rest.
        let weight = 0.5 * rows as f64 / f64::from(errors[size]);
        if !weight.is_normal() {
            return 0.0;
        }
        let forgetting = f64::from(forgetting);
        for (row, information) in self.information.chunks_mut(size).enumerate() {
            for (sum, product) in information[..=row].iter_mut().zip(&products[row * columns..]) {
                *sum = forgetting * *sum + weight * f64::from(*product);
            }
        }
        let mut normal = self.information.clone();
        let mut step = vec![0.0; size];
        let parts: &[f32] = bytemuck::cast_slice(&self.taps);
        for at in 0..size {
            let precision = self.prior_precision(at / 2);
            normal[at * size + at] = normal[at * size + at] * (1.0 + ROUNDING) + precision;
            let pull = (1.0 - forgetting) * precision * f64::from(parts[at]);
            step[at] = weight * f64::from(errors[at]) - pull;
        }
        if !solve(&mut normal, &mut step) {
            self.information.fill(0.0);
            return 0.0;
        }
        for (tap, step) in self.taps.iter_mut().zip(step.as_chunks::<2>().0) {
            *tap += Complex32::new(step[0] as f32, step[1] as f32);
        }
        step.iter().zip(errors).map(|(step, error)| *step as f32 * error).sum::<f32>()
            / errors[size]
    }

    /// Echoes are few, so a tap is expected to be about as large as it and its neighbours are.
    fn prior_precision(&self, tap: usize) -> f64 {
        let around = &self.taps[tap.saturating_sub(1)..(tap + 2).min(self.taps.len())];
        let power = around.iter().map(Complex32::norm_sqr).sum::<f32>() / around.len() as f32;
        f64::from(1.0 / (QUIET_TAP_VARIANCE + power))
    }

    /// Fills `matrix` with the columns of J and then e, as spectra. Returns their length.
    fn linearise(&mut self, observation: Observation, matrix: &mut Vec<f32>) -> usize {
        let Observation { remodulator, regressor, level, start, rejection } = observation;
        let rejection: Vec<f32> =
            (0..BINS).map(|bin| rejection[bin * rejection.len() / (SEGMENT / 2)]).collect();
        let unused = rejection.iter().take_while(|share| **share == 0.0).count();
        let weights = &rejection[unused / LANES * LANES..];
        let roots: Vec<f32> = weights.iter().map(|share| share.sqrt()).collect();
        let rows = 2 * (BINS + weights.len());
        let size = 2 * self.taps.len();
        matrix.resize((size + 2).next_multiple_of(TILE) * rows, 0.0);

        let scale = remodulator.rebuilt().len() as f32;
        let rebuilt = &remodulator.rebuilt()[start..][..SEGMENT];
        let reference: Vec<Complex32> =
            rebuilt.iter().enumerate().map(|(n, s)| s.conj() * (scale * window(n))).collect();
        let mut samples = vec![Complex32::ZERO; SEGMENT];
        let mut bins = vec![Complex32::ZERO; SEGMENT];
        let mut pairs = matrix.chunks_exact_mut(2 * rows);
        let simd_level = crate::simd::level();
        for (delay, pair) in self.delays.iter().copied().zip(&mut pairs) {
            let delayed = &regressor[start.wrapping_add_signed(-delay)..];
            super::bins::multiply(delayed, &reference, 1.0, &mut samples);
            self.transform.forward(&samples, &mut bins);
            dispatch!(simd_level, simd => split(simd, &bins, &roots, pair));
        }
        super::bins::multiply(&remodulator.received()[start..], &reference, 1.0, &mut samples);
        for (n, sample) in samples.iter_mut().enumerate() {
            sample.re -= level * window(n);
        }
        self.transform.forward(&samples, &mut bins);
        // The phase of e has been through R once already.
        let undo: Vec<f32> =
            roots.iter().map(|root| if *root > 0.1 { 1.0 / root } else { 0.0 }).collect();
        if let Some(pair) = pairs.next() {
            dispatch!(simd_level, simd => split(simd, &bins, &undo, pair));
        }
        rows
    }
}

/// A Tukey window over the segment.
fn window(sample: usize) -> f32 {
    let from_end = sample.min(SEGMENT - 1 - sample);
    if from_end < TAPER {
        0.5 - 0.5 * (PI * (from_end as f32 + 0.5) / TAPER as f32).cos()
    } else {
        1.0
    }
}

/// From the spectrum of c, the columns of c and of jc. Each is the spectrum of its real part, then
/// the top bins of that of its imaginary part, times `weights`.
#[simd]
fn split<S: Simd>(_: S, bins: &[Complex32], weights: &[f32], pair: &mut [f32]) {
    let pair: &mut [Complex32] = bytemuck::cast_slice_mut(pair);
    let (first, second) = pair.split_at_mut(pair.len() / 2);
    let (real, weighted_imaginary) = first.split_at_mut(BINS);
    let (minus_imaginary, weighted_real) = second.split_at_mut(BINS);
    real[0] = (2.0 * bins[0].re).into();
    minus_imaginary[0] = (-2.0 * bins[0].im).into();
    let mirrors = bins[1..BINS].iter().zip(bins.iter().rev());
    let outputs = real[1..].iter_mut().zip(&mut minus_imaginary[1..]);
    for ((bin, mirror), (real, minus_imaginary)) in mirrors.zip(outputs) {
        *real = bin + mirror.conj();
        *minus_imaginary = Complex32::new(-bin.im - mirror.im, bin.re - mirror.re);
    }
    let lowest = BINS - weights.len();
    for ((out, value), weight) in weighted_real.iter_mut().zip(&real[lowest..]).zip(weights) {
        *out = value * weight;
    }
    let values = &minus_imaginary[lowest..];
    for ((out, value), weight) in weighted_imaginary.iter_mut().zip(values).zip(weights) {
        *out = value * -weight;
    }
}
