//! One burst: its samples on the transmitter's own bit clock, and the soft bits in them.
//!
//! A polyphase windowed-sinc interpolator moves sample n to n + delay + drift * n.

use std::array;
use std::sync::LazyLock;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::estimate::Estimate;
use super::history::Planar;
use super::viterbi::{Detector, TAIL_PAIRS};
use crate::taps::{kaiser, sinc};

/// The length of a sync word.
pub const SYNC_BITS: usize = 36;
/// Samples kept before a sighting, for the delay and the interpolator to reach into.
pub(super) const MARGIN: usize = 32;

const TAPS: usize = 8;
const FRACTIONS: usize = 32;
/// Of the interpolator's window. Higher droops sooner at the edges of the signal.
const STOPBAND_DB: f64 = 35.0;
/// Samples that share one setting of the interpolator.
const RUN: usize = 32;
/// The first aligned sample lies this many before the centre of the first bit.
const FIRST_SAMPLE: f32 = 3.5;

/// Samples above this many times the median power of the sync word are turned down, the louder
/// the further, so that a pulse from another system only makes the bits under it unsure.
const HEADROOM: f32 = 5.0;
/// The sync word is known, so it is fitted in one piece; data may hold wrong bits.
const SYNC_STRETCH_BITS: usize = 32;
const DATA_STRETCH_BITS: usize = 16;
/// What a clean bit from the slicer counts for, in nats.
const SLICED_NATS: f32 = 8.0;

static INTERPOLATORS: LazyLock<[[f32; TAPS]; FRACTIONS]> = LazyLock::new(|| {
    array::from_fn(|fraction| {
        array::from_fn(|tap| {
            let time = tap as f64 - (TAPS / 2 - 1) as f64 - fraction as f64 / FRACTIONS as f64;
            (sinc(time) * kaiser(time / (TAPS / 2) as f64, STOPBAND_DB)) as f32
        })
    })
});

/// Bits are counted from the first of the sync word, and may not outnumber the longest burst that
/// the search was made for.
pub struct Burst<'a> {
    samples: Planar<'a>,
    estimate: Estimate,
    max_power: f32,
    /// The samples as the estimate places them, as far as they have been needed.
    aligned_re: Vec<f32>,
    aligned_im: Vec<f32>,
}

impl<'a> Burst<'a> {
    pub(super) fn acquire(
        samples: Planar<'a>,
        estimate: Estimate,
        word: &[bool; SYNC_BITS],
    ) -> Self {
        let mut powers: [_; 2 * SYNC_BITS] = array::from_fn(|n| samples.at(MARGIN + n).norm_sqr());
        let max_power = HEADROOM * *powers.select_nth_unstable_by(SYNC_BITS, f32::total_cmp).1;
        let mut burst =
            Self { samples, estimate, max_power, aligned_re: Vec::new(), aligned_im: Vec::new() };
        // The second step also measures the level and the noise where the first has led.
        for _ in 0..2 {
            burst.fit(word, SYNC_STRETCH_BITS);
        }
        burst
    }

    /// The energy of a bit over the density of the noise, as a ratio of at most about 40.
    pub fn ebn0(&self) -> f32 {
        2.0 * self.estimate.amplitude.powi(2) / self.estimate.noise
    }

    /// How much faster the sample clock runs than it should against the bits, as a ratio.
    pub fn drift(&self) -> f32 {
        self.estimate.drift
    }

    /// The mean squared magnitude of the samples of the first `bits`.
    pub fn power(&self, bits: usize) -> f32 {
        let energy = |part: &[f32]| part[MARGIN..][..2 * bits].iter().map(|x| x * x).sum::<f32>();
        (energy(self.samples.re) + energy(self.samples.im)) / (2 * bits) as f32
    }

    /// A plain discriminator, one value a sample: the cross product of the samples on either side.
    /// Value `2 * n` is centred on bit `n`.
    pub fn discriminator(&self) -> impl Iterator<Item = f32> {
        let first = (MARGIN as f32 + self.estimate.delay).round() as usize;
        let around = |n: usize| (self.samples.at(n + 1) * self.samples.at(n - 1).conj()).im;
        (first..self.samples.re.len() - 1).map(around)
    }

    /// Measures timing, clock drift, frequency, index and pulse shape again, taking it that the
    /// burst starts with `bits`. A few of them may be wrong.
    pub fn refine(&mut self, bits: &[bool]) {
        self.fit(bits, DATA_STRETCH_BITS);
    }

    /// The first `bits`, each from its own phase change alone: quick, and enough for strong bursts.
    pub fn slice(&mut self, bits: usize) -> Vec<f32> {
        self.align(bits + TAIL_PAIRS);
        let aligned = self.aligned();
        let scale = SLICED_NATS / (4.0 * self.estimate.amplitude.powi(2) + f32::MIN_POSITIVE);
        let derotator = Complex32::from_polar(scale, -self.estimate.frequency);
        let pair = |n: usize| aligned.at(2 * n) + aligned.at(2 * n + 1);
        (0..bits).map(|bit| (pair(bit + 2) * pair(bit + 1).conj() * derotator).im).collect()
    }

    /// The most likely sequence, one soft bit for each entry of `known`. The carrier phase is
    /// averaged over `memory_bits`: more hears weaker signals, but needs a better estimate.
    pub fn detect(&mut self, known: &[Option<bool>], memory_bits: f32) -> Vec<f32> {
        self.align(known.len() + TAIL_PAIRS);
        let detector = Detector {
            waveforms: self.estimate.waveforms(),
            weight: self.estimate.weight(),
            forgetting_factor: 1.0 - 1.0 / memory_bits,
            known,
        };
        detector.detect(self.aligned())
    }

    fn fit(&mut self, bits: &[bool], stretch_bits: usize) {
        self.align(bits.len());
        let mut estimate = self.estimate;
        estimate.improve(self.aligned(), bits, stretch_bits);
        self.estimate = estimate;
        self.aligned_re.clear();
        self.aligned_im.clear();
    }

    fn aligned(&self) -> Planar<'_> {
        Planar { re: &self.aligned_re, im: &self.aligned_im }
    }

    fn align(&mut self, pairs: usize) {
        dispatch!(crate::simd::level(), simd => align(simd, self, pairs));
    }

    #[cfg(test)]
    pub(super) fn estimate(&self) -> Estimate {
        self.estimate
    }
}

#[simd]
fn align<S: Simd>(_: S, burst: &mut Burst, pairs: usize) {
    for first in (burst.aligned_re.len()..2 * pairs).step_by(RUN) {
        let delay = burst.estimate.delay + burst.estimate.drift * (first + RUN / 2) as f32;
        let shift = ((MARGIN as f32 - FIRST_SAMPLE + delay) * FRACTIONS as f32).round() as usize;
        let start = first + shift / FRACTIONS - (TAPS / 2 - 1);
        let from_re = &burst.samples.re[start..][..RUN + TAPS];
        let from_im = &burst.samples.im[start..][..RUN + TAPS];
        let taps = INTERPOLATORS[shift % FRACTIONS];
        let mut re = [0.0f32; RUN];
        let mut im = [0.0f32; RUN];
        for n in 0..RUN {
            for (tap, weight) in taps.iter().enumerate() {
                re[n] += weight * from_re[n + tap];
                im[n] += weight * from_im[n + tap];
            }
            let power = re[n] * re[n] + im[n] * im[n];
            let gain = if power > burst.max_power { burst.max_power / power } else { 1.0 };
            re[n] *= gain;
            im[n] *= gain;
        }
        burst.aligned_re.extend_from_slice(&re);
        burst.aligned_im.extend_from_slice(&im);
    }
}
