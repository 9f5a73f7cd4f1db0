//! Feed-forward estimate of the subcarrier's frequency, by squaring and a periodogram.
//!
//! The signal is z(t) = d(t) e^(j(wt + p)) with d real. Its square, d(t)^2 e^(j(2wt + 2p)), has
//! lost the data's sign and holds a spectral line at twice the frequency error:
//!
//! ```text
//! 2w = argmax over v of | sum over t of window(t) z(t)^2 e^(-jvt) |^2
//! ```
//!
//! Periodograms of successive windows are averaged, the longer the weaker the line. The pilot is
//! not used: mono stations have none, and not every encoder is locked to it.

use std::f32::consts::{PI, TAU};

use biphase_dsp::Complex32;
use biphase_dsp::spectrum::PowerSpectrum;

use super::baseband::SAMPLES_PER_BIT;
use crate::rds::rx::peak::peak;

/// Squares are summed over slices this long before the FFT. Shorter finds a subcarrier further off
/// (this, 74 Hz), and costs time.
pub(super) const SLICE_BITS: usize = 4;
const SLICE_SAMPLES: usize = SLICE_BITS * SAMPLES_PER_BIT;
/// The slices in a window, which is centred on its estimate. More is steadier, but delays output.
pub(super) const WINDOW_SLICES: usize = 84;
/// The window is padded to three times its length, so that a parabola fits the peak.
const BINS: usize = 256;
/// The weight of one window in the averages. The least sets the longest memory: lower hears weaker
/// stations, and follows drift less well. The most is that of a signal without noise.
const MIN_WEIGHT: f32 = 1.0 / 40.0;
const MAX_WEIGHT: f32 = 0.9;
/// In between, the weight goes with this power of the line's strength. Higher averages a middling
/// signal for longer.
const WEIGHT_EXPONENT: f32 = 1.5;
/// Noise never makes a line this strong. Lower follows a retune to a weaker station at once, and
/// risks losing the average to a peak of noise.
const UNMISTAKABLE_STRENGTH: f32 = 0.13;
/// Such a line is another station's if it has this many times the power at the old frequency.
const NEW_LINE_RATIO: f32 = 2.0;
/// Keeps silence from decaying into subnormal numbers, which are slow.
const POWER_FLOOR: f32 = 1e-20;
/// Keeps silence from a division by zero.
const TINY_POWER: f32 = 1e-30;

/// One value for each of the eight sampling instants within a bit.
pub(super) type BitProfile = [Complex32; SAMPLES_PER_BIT];

/// What one window shows.
pub(super) struct CarrierEstimate {
    /// The frequency error.
    pub(super) radians_per_bit: f32,
    /// The mean of z^2, derotated to the window's middle. Without noise its sum has magnitude 1.
    pub(super) mean_square: BitProfile,
    /// The weight that this window should get in an exponential average. A strong signal needs no
    /// memory, and is then followed at once through a retune.
    pub(super) weight: f32,
    /// The line's power, from about 0.02 for noise to 1.
    pub(super) strength: f32,
}

#[derive(Clone, Debug)]
pub(super) struct CarrierEstimator {
    /// The squares of each slice in the window, oldest first.
    slices: Vec<BitProfile>,
    /// The same, summed over the instants.
    slice_sums: Vec<Complex32>,
    /// Half a sine, of unit area.
    window: [f32; WINDOW_SLICES],
    spectrum: PowerSpectrum,
    mean_periodogram: [f32; BINS],
    peak_bin: usize,
}

impl CarrierEstimator {
    pub(super) fn new() -> Self {
        let sine = |n: usize| (PI * (n as f32 + 0.5) / WINDOW_SLICES as f32).sin();
        let area: f32 = (0..WINDOW_SLICES).map(sine).sum();
        Self {
            slices: vec![BitProfile::default(); WINDOW_SLICES],
            slice_sums: vec![Complex32::ZERO; WINDOW_SLICES],
            window: std::array::from_fn(|n| sine(n) / area),
            spectrum: PowerSpectrum::new(BINS),
            mean_periodogram: [0.0; BINS],
            peak_bin: 0,
        }
    }

    /// Moves the window on over `samples`, which are whole slices.
    pub(super) fn advance(&mut self, samples: &[Complex32]) -> CarrierEstimate {
        for slice in samples.as_chunks().0 {
            let squares = normalised_squares(slice);
            self.slice_sums.push(squares.iter().sum());
            self.slices.push(squares);
        }
        self.slices.drain(..self.slices.len() - WINDOW_SLICES);
        self.slice_sums.drain(..self.slice_sums.len() - WINDOW_SLICES);

        let windowed = self.slice_sums.iter().zip(&self.window).map(|(sum, weight)| sum * weight);
        let periodogram = self.spectrum.process(windowed);
        let strength = peak(periodogram);
        let is_new_line = strength > UNMISTAKABLE_STRENGTH
            && strength > NEW_LINE_RATIO * periodogram[self.peak_bin];
        let weight = if is_new_line {
            MAX_WEIGHT
        } else {
            (MAX_WEIGHT * strength.powf(WEIGHT_EXPONENT)).max(MIN_WEIGHT)
        };
        for (mean, power) in self.mean_periodogram.iter_mut().zip(periodogram) {
            *mean += weight * (power + POWER_FLOOR - *mean);
        }

        let line_radians_per_slice = TAU * self.find_peak() / BINS as f32;
        CarrierEstimate {
            radians_per_bit: line_radians_per_slice / (2 * SLICE_BITS) as f32,
            mean_square: self.mean_square(line_radians_per_slice),
            weight,
            strength,
        }
    }

    /// The top of a parabola through the three highest bins, in bins from 0 Hz.
    fn find_peak(&mut self) -> f32 {
        let powers = &self.mean_periodogram;
        let top = peak(powers);
        let bin = powers.iter().position(|power| *power == top).unwrap_or(0);
        self.peak_bin = bin;
        let left = powers[(bin + BINS - 1) % BINS];
        let right = powers[(bin + 1) % BINS];
        let curvature = 2.0 * powers[bin] - left - right + f32::MIN_POSITIVE;
        let vertex = bin as f32 + 0.5 * (right - left) / curvature;
        if bin < BINS / 2 { vertex } else { vertex - BINS as f32 }
    }

    fn mean_square(&self, line_radians_per_slice: f32) -> BitProfile {
        let step = Complex32::cis(-line_radians_per_slice);
        let mut derotator =
            Complex32::cis(line_radians_per_slice * (WINDOW_SLICES - 1) as f32 / 2.0);
        // The complex product is kept as two sums with real weights, which vectorise.
        let mut by_real = BitProfile::default();
        let mut by_imaginary = BitProfile::default();
        for (slice, window) in self.slices.iter().zip(&self.window) {
            let weight = derotator * window;
            for instant in 0..SAMPLES_PER_BIT {
                by_real[instant] += slice[instant] * weight.re;
                by_imaginary[instant] += slice[instant] * weight.im;
            }
            derotator *= step;
        }
        std::array::from_fn(|instant| by_real[instant] + by_imaginary[instant] * Complex32::i())
    }
}

/// Scaled by the slice's own power, so that level does not matter and a click counts as one slice.
fn normalised_squares(slice: &[Complex32; SLICE_SAMPLES]) -> BitProfile {
    let mut re_re = [0.0; SAMPLES_PER_BIT];
    let mut im_im = [0.0; SAMPLES_PER_BIT];
    let mut re_im = [0.0; SAMPLES_PER_BIT];
    for bit in slice.as_chunks::<SAMPLES_PER_BIT>().0 {
        for (instant, sample) in bit.iter().enumerate() {
            re_re[instant] += sample.re * sample.re;
            im_im[instant] += sample.im * sample.im;
            re_im[instant] += sample.re * sample.im;
        }
    }
    let power: f32 = re_re.iter().zip(&im_im).map(|(re, im)| re + im).sum();
    let scale = 1.0 / (power + TINY_POWER);
    std::array::from_fn(|n| Complex32::new(re_re[n] - im_im[n], 2.0 * re_im[n]) * scale)
}
