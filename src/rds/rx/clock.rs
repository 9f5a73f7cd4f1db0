//! The symbol clock, fed forward from how the squared signal varies within a bit.
//!
//! The square peaks at each symbol's centre and, half as high, between symbols. Its second harmonic
//! therefore gives the instant to half a bit, and its first harmonic says which half.

use std::f32::consts::TAU;

use biphase_dsp::Complex32;

use super::baseband::SAMPLES_PER_BIT;
use super::carrier::{Line, Profile};
use crate::rds::waveform::{BIT_RATE_HZ, SUBCARRIER_HZ};

/// The standard ties the clock to the subcarrier. Real encoders need not, so the average is kept
/// for several other clock rates too, this far apart.
const DRIFT_STEP: f32 = 25e-6;
const DRIFT_STEPS: i32 = 10;
/// How much less the furthest of them is believed.
const DRIFT_PENALTY: f32 = 0.1;

/// Where symbols lie, and which way they point, at the middle of a window.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fix {
    /// The symbol's centre within a bit period, in bits.
    pub(super) timing: f32,
    /// The subcarrier's phase, give or take half a turn.
    pub(super) phase: f32,
}

#[derive(Clone, Debug)]
struct Average {
    turn: Complex32,
    belief: f32,
    first: Complex32,
    second: Complex32,
}

#[derive(Clone, Debug)]
pub(super) struct Clock {
    averages: Vec<Average>,
    /// One turn, over the instants of a bit.
    harmonic: Profile,
    hop_bits: f32,
}

impl Clock {
    pub(super) fn new(hop_bits: usize) -> Self {
        let hop_bits = hop_bits as f32;
        let average = |step: i32| Average {
            turn: Complex32::cis(TAU * step as f32 * DRIFT_STEP * hop_bits),
            belief: 1.0 - DRIFT_PENALTY * (step.abs() as f32 / DRIFT_STEPS as f32).sqrt(),
            first: Complex32::ZERO,
            second: Complex32::ZERO,
        };
        Self {
            averages: (-DRIFT_STEPS..=DRIFT_STEPS).map(average).collect(),
            harmonic: std::array::from_fn(|n| {
                Complex32::cis(TAU * n as f32 / SAMPLES_PER_BIT as f32)
            }),
            hop_bits,
        }
    }

    pub(super) fn advance(&mut self, line: &Line) -> Fix {
        let mean = line.profile.iter().sum::<Complex32>();
        let direction = mean.conj() / (mean.norm_sqr().sqrt() + 1e-12);
        let (mut first, mut second) = (Complex32::new(1e-12, 0.0), Complex32::new(1e-12, 0.0));
        for (square, harmonic) in line.profile.iter().zip(&self.harmonic) {
            first += harmonic * (square * direction).re;
            second += harmonic * harmonic * (square * direction).re;
        }
        let cycles_per_bit = (SUBCARRIER_HZ / BIT_RATE_HZ) as f32;
        let tied_turn = Complex32::cis(-line.turn_per_bit / cycles_per_bit * self.hop_bits);
        let (mut best_score, mut best) = (0.0, (first, second));
        for average in &mut self.averages {
            let turn = average.turn * tied_turn;
            average.first = average.first * turn * (1.0 - line.renewal) + first * line.renewal;
            average.second =
                average.second * turn * turn * (1.0 - line.renewal) + second * line.renewal;
            let score = average.belief * (average.first.norm_sqr() + average.second.norm_sqr());
            if score > best_score {
                (best_score, best) = (score, (average.first, average.second));
            }
        }
        let root = Complex32::cis(best.1.arg() / 2.0);
        let center = if (best.0 * root.conj()).re < 0.0 { -root } else { root };
        Fix { timing: center.arg() / TAU, phase: self.phase(&line.profile, center) }
    }

    /// Weighs each instant by how much signal it should hold.
    fn phase(&self, profile: &Profile, center: Complex32) -> f32 {
        let weight = |harmonic: &Complex32| {
            let from_center = harmonic * center.conj();
            1.0 + 0.6 * from_center.re + 0.7 * (from_center * from_center).re
        };
        let weighted = profile.iter().zip(&self.harmonic).map(|(square, at)| square * weight(at));
        weighted.sum::<Complex32>().arg() / 2.0
    }
}
