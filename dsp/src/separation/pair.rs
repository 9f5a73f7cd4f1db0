//! Two FM signals on one frequency, told apart by the Viterbi algorithm.
//!
//! A sample `y = exp(jφ1) + b exp(jφ2)` is a triangle whose three sides are known, so it gives both
//! phases but for a sign σ:
//!
//! ```text
//! φ1 = arg y + σα,    φ2 = arg y - σβ,    with α and β from the law of cosines
//! ```
//!
//! The right signs are those that make both phases smooth. A state of the trellis is the last three
//! signs, and its survivor carries a Kalman predictor of each phase, whose errors are the cost.

use std::f32::consts::TAU;

use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use crate::fm::angle;

/// The model of a multiplex, in hertz. The audio's deviation, and how fast it changes:
const AUDIO_DEVIATION_HZ: f32 = 25e3;
const AUDIO_CORNER_HZ: f32 = 5e3;
/// The middle of the subcarriers, their half width, and their deviation:
const RESONANCE_HZ: f32 = 34e3;
const RESONANCE_WIDTH_HZ: f32 = 12e3;
const RESONANCE_DEVIATION_HZ: f32 = 9e3;
/// The variance of a measured phase. Higher predicts more smoothly, and later.
const PHASE_NOISE: f32 = 0.005;
/// The audio falls back to the carrier by this ratio in each sample.
const AUDIO_DECAY: f32 = 0.995;
/// Noise blurs the triangle by about this much for each unit of its deviation.
const BLUR: f32 = 0.2;

/// What one sample says, whatever its sign.
#[derive(Clone, Copy, Debug, Default)]
struct Triangle {
    /// How far y has turned since the last sample.
    step: f32,
    /// α and -β.
    angles: [f32; 2],
    /// The Kalman gain on the two phases: a symmetric matrix, as its diagonal and its corner.
    gains: [f32; 3],
}

/// A model of a phase: its steps are a slow random walk, the audio, plus a damped resonance, the
/// pilot and the stereo subcarrier.
#[derive(Clone, Debug)]
pub struct PairSplitter {
    /// The resonance's turn and decay in a sample.
    resonance: Complex32,
    /// The variance of the predicted phase, and what an error of it adds to the other three states.
    variance: f32,
    gains: [f32; 3],
    triangles: Vec<Triangle>,
    /// For each sample, a bit for each state: which of its two predecessors survived.
    decisions: Vec<u8>,
}

impl PairSplitter {
    /// For samples at `rate_hz`.
    pub fn new(rate_hz: f64) -> Self {
        let radians = |hz: f32| TAU * hz / rate_hz as f32;
        let resonance =
            Complex32::from_polar((-radians(RESONANCE_WIDTH_HZ)).exp(), radians(RESONANCE_HZ));
        let walk = (radians(AUDIO_DEVIATION_HZ) * radians(AUDIO_CORNER_HZ)).powi(2);
        let ring = radians(RESONANCE_DEVIATION_HZ).powi(2) * (1.0 - resonance.norm_sqr());
        let (cos, sin) = (resonance.re, resonance.im);
        let transition = [
            [1.0, 1.0, 1.0, 0.0],
            [0.0, 1.0, 0.0, 0.0],
            [0.0, 0.0, cos, -sin],
            [0.0, 0.0, sin, cos],
        ];
        // Riccati's recursion, until it has settled.
        let mut covariance = [[0.0f32; 4]; 4];
        for _ in 0..200 {
            let before = covariance;
            let updated = |i: usize, j: usize| {
                before[i][j] - before[i][0] * before[0][j] / (before[0][0] + PHASE_NOISE)
            };
            for i in 0..4 {
                for j in 0..4 {
                    let term = |at: usize| {
                        transition[i][at / 4] * updated(at / 4, at % 4) * transition[j][at % 4]
                    };
                    covariance[i][j] = (0..16).map(term).sum();
                }
                covariance[i][i] += [0.0, walk, ring, ring][i];
            }
        }
        let variance = covariance[0][0];
        let gains = [1, 2, 3].map(|state| covariance[state][0] / variance);
        Self { resonance, variance, gains, triangles: Vec::new(), decisions: Vec::new() }
    }

    /// Replaces `samples` with `exp(jφ1)`, for a `ratio` b and a `noise` of that power. They alternate
    /// in sign, as all samples here do. `weaker` gets `exp(jφ2)`.
    pub fn process(
        &mut self,
        ratio: f32,
        noise: f32,
        samples: &mut [Complex32],
        weaker: &mut [Complex32],
    ) {
        let level = crate::simd::level();
        self.triangles.resize(samples.len(), Triangle::default());
        self.decisions.resize(samples.len(), 0);
        let noise = noise / (2.0 * self.variance);
        dispatch!(level, simd => solve_triangles(simd, samples, ratio, noise, &mut self.triangles));
        dispatch!(level, simd => search(simd, self));
        let mut state = 0;
        for (decisions, sign) in self.decisions.iter().zip(weaker.iter_mut()).rev() {
            sign.re = if state & 1 == 0 { 1.0 } else { -1.0 };
            state = state >> 1 | (decisions >> state & 1) << 2;
        }
        dispatch!(level, simd => take_signs(simd, ratio, samples, weaker));
    }
}

/// `exp(jα)` and `exp(jβ)`, and the direction of the sample. One beyond the ring is put on its edge.
#[inline(always)]
fn corners(sample: Complex32, ratio: f32) -> [Complex32; 3] {
    let length = (sample.norm_sqr() + f32::MIN_POSITIVE).sqrt();
    let side = length.max(1.0 - ratio + 1e-3).min(1.0 + ratio);
    let along = (side * side + 1.0 - ratio * ratio) / (2.0 * side);
    let height = (1.0 - along * along).max(0.0).sqrt();
    [
        Complex32::new(along, height),
        Complex32::new(side - along, height) * (1.0 / ratio),
        sample * (1.0 / length),
    ]
}

/// `noise` is the variance of one part of a sample, over that of a predicted phase.
#[simd]
fn solve_triangles<S: Simd>(
    _: S,
    samples: &[Complex32],
    ratio: f32,
    noise: f32,
    triangles: &mut [Triangle],
) {
    let blur = (BLUR * noise.sqrt()).min(1.0);
    for ((before, sample), triangle) in samples.iter().zip(&samples[1..]).zip(&mut triangles[1..]) {
        let [alpha, beta, _] = corners(*sample, ratio);
        // The information in the sample is JᵀJ / σ², which is singular where the triangle is flat.
        let cross = ratio * (alpha * beta).re * (1.0 - blur);
        let first = 1.0 + noise;
        let second = ratio * ratio + noise;
        let scale = noise / (first * second - cross * cross);
        *triangle = Triangle {
            step: angle(-(sample * before.conj())),
            angles: [angle(alpha), -angle(beta)],
            gains: [1.0 - scale * second, 1.0 - scale * first, scale * cross],
        };
    }
}

#[simd]
fn search<S: Simd>(simd: S, splitter: &mut PairSplitter) {
    // Adding 1.5 * 2^23 rounds to a whole number.
    const ROUNDER: f32 = 12_582_912.0;
    let signs = f32x8::from_fn(simd, |state| if state & 1 == 0 { 1.0 } else { -1.0 });
    let zero = f32x8::splat(simd, 0.0);
    let Complex32 { re: cos, im: sin } = splitter.resonance;
    // For each signal: its phase against that of y, the audio, and the two parts of the resonance.
    let mut predictors = [[zero; 4]; 2];
    let mut costs = zero;
    for (triangle, decisions) in splitter.triangles.iter().zip(&mut splitter.decisions) {
        let [first_gain, second_gain, cross_gain] = triangle.gains;
        let mut totals = [zero; 2];
        let mut moves = [[zero; 2]; 2];
        for branch in 0..2 {
            let mut errors = [zero; 2];
            for signal in 0..2 {
                let phase = predictors[signal][0];
                let phase = if branch == 0 { phase.zip_low(phase) } else { phase.zip_high(phase) };
                let error = signs * triangle.angles[signal] + triangle.step - phase;
                errors[signal] = error - ((error * (1.0 / TAU) + ROUNDER) - ROUNDER) * TAU;
            }
            moves[branch][0] = errors[0] * first_gain + errors[1] * cross_gain;
            moves[branch][1] = errors[1] * second_gain + errors[0] * cross_gain;
            let cost = if branch == 0 { costs.zip_low(costs) } else { costs.zip_high(costs) };
            totals[branch] = cost + errors[0] * moves[branch][0] + errors[1] * moves[branch][1];
        }
        let is_high = totals[1].simd_lt(totals[0]);
        *decisions = is_high.to_bitmask() as u8;
        costs = is_high.select(totals[1], totals[0]);
        for (signal, predictor) in predictors.iter_mut().enumerate() {
            let step = is_high.select(moves[1][signal], moves[0][signal]);
            for part in predictor.iter_mut() {
                *part = is_high.select(part.zip_high(*part), part.zip_low(*part));
            }
            let audio = predictor[1] + step * splitter.gains[0];
            let real = predictor[2] + step * splitter.gains[1];
            let imaginary = predictor[3] + step * splitter.gains[2];
            let phase = predictor[0] + step - triangle.step + audio + real;
            let phase = phase - ((phase * (1.0 / TAU) + ROUNDER) - ROUNDER) * TAU;
            *predictor = [
                phase,
                audio * AUDIO_DECAY,
                real * cos - imaginary * sin,
                real * sin + imaginary * cos,
            ];
        }
    }
}

/// `weaker` comes with each sample's sign as its real part.
#[simd]
fn take_signs<S: Simd>(_: S, ratio: f32, samples: &mut [Complex32], weaker: &mut [Complex32]) {
    for (sample, weaker) in samples.iter_mut().zip(weaker) {
        let [alpha, beta, direction] = corners(*sample, ratio);
        let sign = weaker.re;
        *sample = direction * Complex32::new(alpha.re, sign * alpha.im);
        *weaker = direction * Complex32::new(beta.re, -sign * beta.im);
    }
}
