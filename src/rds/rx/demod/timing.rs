//! Feed-forward symbol timing by the square law (Oerder and Meyr), on two harmonics.
//!
//! Over a bit, the mean square s(n) of a biphase signal peaks at the symbol's centre and, half as
//! high, between symbols. With n = 0..7 the sampling instants and tau the centre, in bits:
//!
//! ```text
//! c_k = sum over n of s(n) e^(j 2 pi k n / 8)        arg c_k = 2 pi k tau
//! ```
//!
//! c_2 is the stronger and gives tau to half a bit; c_1 says which half. Both are averaged over
//! windows, in a bank of averages for different clock rates. Once tau is known, the subcarrier's
//! phase is half the argument of the squares, weighted towards the instants that hold most signal.

use std::f32::consts::TAU;

use biphase_dsp::Complex32;

use super::baseband::SAMPLES_PER_BIT;
use super::carrier::{BitProfile, CarrierEstimate};

/// The standard ties the clock to the subcarrier. Real encoders need not, so averages are kept for
/// other clock rates too, this far apart. Closer loses less of a long average, and costs time.
const RATE_STEP: f32 = 25e-6;
/// To each side.
const RATE_STEPS: i32 = 10;
/// How much lower the furthest rate is scored. More keeps noise from picking a wrong rate, and
/// hears a free-running clock later.
const FURTHEST_RATE_PENALTY: f32 = 0.1;
/// The shape of the mean square over a bit: 1 + FIRST cos(2 pi t) + SECOND cos(4 pi t).
const FIRST_HARMONIC: f32 = 0.6;
const SECOND_HARMONIC: f32 = 0.7;
/// Keeps silence from a division by zero, and from subnormal numbers.
const TINY: f32 = 1e-12;

/// Where symbols lie, and which way they point, at the middle of a window.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TimingEstimate {
    /// The symbol's centre within a bit period, in bits.
    pub(super) timing: f32,
    /// The subcarrier's phase, give or take half a turn.
    pub(super) phase: f32,
}

/// c_1 and c_2.
#[derive(Clone, Copy, Debug, Default)]
struct Harmonics {
    first: Complex32,
    second: Complex32,
}

/// The average for one clock rate.
#[derive(Clone, Debug)]
struct RateHypothesis {
    /// How c_1 turns from one window to the next, beyond what the subcarrier's error explains.
    rotation: Complex32,
    prior: f32,
    mean: Harmonics,
}

#[derive(Clone, Debug)]
pub(super) struct TimingEstimator {
    hypotheses: Vec<RateHypothesis>,
    /// e^(j 2 pi n / 8).
    phasors: BitProfile,
    hop_bits: f32,
    /// Of the subcarrier.
    cycles_per_bit: f32,
}

impl TimingEstimator {
    /// Windows follow each other by `hop_bits`.
    pub(super) fn new(hop_bits: usize, cycles_per_bit: f32) -> Self {
        let hop_bits = hop_bits as f32;
        let hypothesis = |step: i32| RateHypothesis {
            rotation: Complex32::cis(TAU * step as f32 * RATE_STEP * hop_bits),
            prior: 1.0 - FURTHEST_RATE_PENALTY * (step.abs() as f32 / RATE_STEPS as f32).sqrt(),
            mean: Harmonics::default(),
        };
        let phasor = |n: usize| Complex32::cis(TAU * n as f32 / SAMPLES_PER_BIT as f32);
        Self {
            hypotheses: (-RATE_STEPS..=RATE_STEPS).map(hypothesis).collect(),
            phasors: std::array::from_fn(phasor),
            hop_bits,
            cycles_per_bit,
        }
    }

    pub(super) fn advance(&mut self, carrier: &CarrierEstimate) -> TimingEstimate {
        let newest = self.harmonics(&carrier.mean_square);
        let best = self.update_averages(newest, carrier);
        let half_angle = Complex32::cis(best.second.arg() / 2.0);
        let is_other_half = (best.first * half_angle.conj()).re < 0.0;
        let centre = if is_other_half { -half_angle } else { half_angle };
        TimingEstimate {
            timing: centre.arg() / TAU,
            phase: self.phase(&carrier.mean_square, centre),
        }
    }

    /// Of the squares' part along their common direction; the rest is noise.
    fn harmonics(&self, mean_square: &BitProfile) -> Harmonics {
        let sum = mean_square.iter().sum::<Complex32>();
        let derotator = sum.conj() / (sum.norm_sqr().sqrt() + TINY);
        let mut first = Complex32::new(TINY, 0.0);
        let mut second = Complex32::new(TINY, 0.0);
        for (square, phasor) in mean_square.iter().zip(&self.phasors) {
            let power = (square * derotator).re;
            first += phasor * power;
            second += phasor * phasor * power;
        }
        Harmonics { first, second }
    }

    /// Returns the strongest average: at the true rate, the windows add up in phase.
    fn update_averages(&mut self, newest: Harmonics, carrier: &CarrierEstimate) -> Harmonics {
        // A clock that is tied to the subcarrier is off by the same ratio, so c_1 turns back by the
        // subcarrier's phase over the hop, divided by its cycles a bit.
        let tied_rotation =
            Complex32::cis(-carrier.radians_per_bit / self.cycles_per_bit * self.hop_bits);
        let weight = carrier.weight;
        let mut best = newest;
        let mut best_score = 0.0;
        for hypothesis in &mut self.hypotheses {
            let rotation = hypothesis.rotation * tied_rotation;
            let mean = &mut hypothesis.mean;
            mean.first = mean.first * rotation * (1.0 - weight) + newest.first * weight;
            mean.second =
                mean.second * rotation * rotation * (1.0 - weight) + newest.second * weight;
            let score = hypothesis.prior * (mean.first.norm_sqr() + mean.second.norm_sqr());
            if score > best_score {
                best_score = score;
                best = *mean;
            }
        }
        best
    }

    /// `centre` is e^(j 2 pi tau).
    fn phase(&self, mean_square: &BitProfile, centre: Complex32) -> f32 {
        let mut sum = Complex32::ZERO;
        for (square, phasor) in mean_square.iter().zip(&self.phasors) {
            let from_centre = phasor * centre.conj();
            let expected_power = 1.0
                + FIRST_HARMONIC * from_centre.re
                + SECOND_HARMONIC * (from_centre * from_centre).re;
            sum += square * expected_power;
        }
        sum.arg() / 2.0
    }
}
