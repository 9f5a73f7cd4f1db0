//! Data-aided maximum a posteriori estimation of one transmitter, by Gauss-Newton steps.
//!
//! With r the samples and s(p) the waveform of the bits under the parameters p, it maximises
//! `2 A / N * sum over stretches of |sum r conj(s(p))| - |(p - prior mean) / prior deviation|^2 / 2`,
//! where A is the amplitude and N the power of the noise.
//!
//! Samples are aligned in pairs: pair `n` lies between the centres of bits `n - 2` and `n - 1`, and
//! bit `n` is the last to shape it.

use std::array;
use std::f32::consts::PI;

use num_complex::Complex32;

use super::history::Planar;
use super::pulse::{self, PATTERNS, SHAPES};

/// Transmitters aim a little above the 0.6 that they must reach.
pub(super) const TYPICAL_INDEX: f32 = 0.63;
/// No model is better than this, however strong the signal.
const MAX_SIGNAL_TO_NOISE: f32 = 20.0;
/// Pairs before this one depend on what came before the burst.
const FIRST_PAIR: usize = 4;

/// Frequency, index, smoothing, delay and drift, in that order.
const UNKNOWNS: usize = 5;
/// How far each is expected to be from its prior mean, which holds it there until the signal says
/// otherwise. A run of equal bits shows no timing, and a looser drift would slip a whole bit
/// across one.
const PRIOR_DEVIATION: [f32; UNKNOWNS] = [1.0, 0.08, 0.15, 1.0, 30e-6];
const MIN_VALUES: [f32; UNKNOWNS] = [-1.0, 0.3, -0.6, -3.0, -500e-6];
const MAX_VALUES: [f32; UNKNOWNS] = [1.0, 1.0, 0.6, 3.0, 500e-6];

#[derive(Clone, Copy, Debug)]
pub(super) struct Estimate {
    /// The error of the carrier, in radians per bit.
    pub(super) frequency: f32,
    pub(super) index: f32,
    /// How much rounder the phase is than a raised-cosine pulse makes it.
    pub(super) smoothing: f32,
    /// Samples from the sighting to the centre of the first bit.
    pub(super) delay: f32,
    /// How much the delay grows in one sample.
    pub(super) drift: f32,
    pub(super) amplitude: f32,
    /// Power in one sample.
    pub(super) noise: f32,
    prior_mean: [f32; UNKNOWNS],
}

/// The signal that an [`Estimate`] predicts.
pub(super) struct Waveforms {
    /// The pair of samples for each pattern.
    pub(super) pairs: [[Complex32; 2]; PATTERNS],
    /// How the carrier has moved on once a 0 or a 1 has left the pattern.
    pub(super) advance: [Complex32; 2],
}

/// What a stretch with a carrier phase of its own says about the first four unknowns.
struct Stretch {
    correlation: f32,
    energy: f32,
    gradient: [f32; 4],
    curvature: [[f32; 4]; 4],
}

impl Estimate {
    pub(super) fn new(frequency: f32, drift: f32) -> Self {
        let prior_mean =
            [frequency, TYPICAL_INDEX, 0.0, 0.0, drift.clamp(MIN_VALUES[4], MAX_VALUES[4])];
        let [frequency, index, smoothing, delay, drift] = prior_mean;
        Self { frequency, index, smoothing, delay, drift, amplitude: 0.0, noise: 1.0, prior_mean }
    }

    pub(super) fn waveforms(&self) -> Waveforms {
        let turn = PI * self.index;
        let pairs = SHAPES.map(|shapes| {
            array::from_fn(|half| {
                let turns = shapes[half].turns + self.smoothing * shapes[half].bend;
                Complex32::cis(turn * turns + self.frequency * half as f32 / 2.0)
            })
        });
        Waveforms {
            pairs,
            advance: [-turn, turn].map(|turn| Complex32::cis(turn + self.frequency)),
        }
    }

    /// One Gauss-Newton step toward the most probable values. The carrier phase is taken afresh
    /// every `stretch_bits`: fewer forgive wrong bits and a poor start, more are more exact.
    pub(super) fn improve(&mut self, aligned: Planar, bits: &[bool], stretch_bits: usize) {
        let waveforms = self.waveforms();
        let samples = 2.0 * stretch_bits as f32;
        let mut gradient = [0.0; UNKNOWNS];
        let mut curvature = [[0.0; UNKNOWNS]; UNKNOWNS];
        let mut coherent = 0.0;
        let mut power = 0.0;
        let count = bits.len().saturating_sub(FIRST_PAIR) / stretch_bits;
        for first in (0..count).map(|n| FIRST_PAIR + n * stretch_bits) {
            let stretch = self.measure(&waveforms, aligned, bits, first..first + stretch_bits);
            coherent += (stretch.correlation / samples).powi(2) / count as f32;
            power += stretch.energy / samples / count as f32;
            // Drift is delay that grows along the burst.
            let lever = [1.0, 1.0, 1.0, 1.0, (2 * first + stretch_bits) as f32];
            for row in 0..UNKNOWNS {
                gradient[row] += lever[row] * stretch.gradient[row.min(3)];
                for column in 0..UNKNOWNS {
                    let shared = stretch.curvature[row.min(3)][column.min(3)];
                    curvature[row][column] += lever[row] * lever[column] * shared;
                }
            }
        }
        let noise = (power - coherent) * samples / (samples - 1.0);
        self.amplitude = (power - noise).max(0.0).sqrt();
        self.noise = noise.max(power / MAX_SIGNAL_TO_NOISE).max(f32::MIN_POSITIVE);
        self.step(gradient, curvature);
    }

    /// Turns the amplitude of a correlation into nats.
    pub(super) fn weight(&self) -> f32 {
        2.0 * self.amplitude / self.noise
    }

    fn step(&mut self, gradient: [f32; UNKNOWNS], curvature: [[f32; UNKNOWNS]; UNKNOWNS]) {
        let values = [self.frequency, self.index, self.smoothing, self.delay, self.drift];
        // In units of the prior deviations, where the prior is the identity.
        let mut matrix = [[0.0; UNKNOWNS]; UNKNOWNS];
        let mut right_side = [0.0; UNKNOWNS];
        for row in 0..UNKNOWNS {
            let scale = self.weight() * PRIOR_DEVIATION[row];
            matrix[row] =
                array::from_fn(|column| scale * curvature[row][column] * PRIOR_DEVIATION[column]);
            matrix[row][row] += 1.0;
            right_side[row] =
                scale * gradient[row] - (values[row] - self.prior_mean[row]) / PRIOR_DEVIATION[row];
        }
        let steps = solve(matrix, right_side);
        if steps.iter().all(|step| step.is_finite()) {
            [self.frequency, self.index, self.smoothing, self.delay, self.drift] =
                array::from_fn(|n| {
                    (values[n] + steps[n] * PRIOR_DEVIATION[n]).clamp(MIN_VALUES[n], MAX_VALUES[n])
                });
        }
    }

    fn measure(
        &self,
        waveforms: &Waveforms,
        aligned: Planar,
        bits: &[bool],
        pairs: std::ops::Range<usize>,
    ) -> Stretch {
        let shapes = &*SHAPES;
        let turn = PI * self.index;
        let samples = 2.0 * pairs.len() as f32;
        let shift_in = |pattern: usize, bit: &bool| (pattern << 1 | usize::from(*bit)) % PATTERNS;
        let mut pattern = bits[pairs.start - 3..pairs.start].iter().fold(0, shift_in);
        let mut carrier = Complex32::ONE;
        let mut turns = 0.0;
        let mut time = 0.0;
        let mut sum = Complex32::ZERO;
        let mut energy = 0.0;
        let [mut derivative_sums, mut weighted_re, mut weighted_im] = [[0.0f32; 4]; 3];
        let mut products = [[0.0f32; 4]; 4];
        for pair in pairs {
            pattern = shift_in(pattern, &bits[pair]);
            for (half, shape) in shapes[pattern].iter().enumerate() {
                let sample = aligned.at(2 * pair + half);
                let residue = sample * (carrier * waveforms.pairs[pattern][half]).conj();
                // How far each unknown moves the phase of this sample.
                let derivatives =
                    [time, PI * (turns + shape.turns), turn * shape.bend, -turn * shape.slope];
                for n in 0..4 {
                    derivative_sums[n] += derivatives[n];
                    weighted_re[n] += residue.re * derivatives[n];
                    weighted_im[n] += residue.im * derivatives[n];
                    for m in 0..4 {
                        products[n][m] += derivatives[n] * derivatives[m];
                    }
                }
                sum += residue;
                energy += sample.norm_sqr();
                time += 0.5;
            }
            let oldest = pattern >= PATTERNS / 2;
            carrier *= waveforms.advance[usize::from(oldest)];
            turns += pulse::sign(oldest);
        }
        let correlation = sum.norm_sqr().sqrt();
        let phase = sum / (correlation + f32::MIN_POSITIVE);
        let centred =
            |n: usize, m: usize| products[n][m] - derivative_sums[n] * derivative_sums[m] / samples;
        Stretch {
            correlation,
            energy,
            gradient: array::from_fn(|n| weighted_im[n] * phase.re - weighted_re[n] * phase.im),
            curvature: array::from_fn(|n| {
                array::from_fn(|m| centred(n, m) * correlation / samples)
            }),
        }
    }
}

/// Gauss-Jordan elimination, which needs no pivoting as the matrix is positive definite.
fn solve<const N: usize>(mut matrix: [[f32; N]; N], mut right_side: [f32; N]) -> [f32; N] {
    for pivot in 0..N {
        for row in (0..N).filter(|row| *row != pivot) {
            let factor = matrix[row][pivot] / matrix[pivot][pivot];
            matrix[row] = array::from_fn(|n| matrix[row][n] - factor * matrix[pivot][n]);
            right_side[row] -= factor * right_side[pivot];
        }
    }
    array::from_fn(|n| right_side[n] / matrix[n][n])
}
