//! The subcarrier's frequency and phase, fed forward from the squared signal.
//!
//! Squaring removes the data and leaves a line at twice the frequency error. The pilot is not used.

use std::f32::consts::{PI, TAU};

use biphase_dsp::Complex32;
use biphase_dsp::spectrum::PowerSpectrum;

use super::baseband::SAMPLES_PER_BIT;

/// Squares are summed over slices this long. Shorter finds a subcarrier further off: this, 74 Hz.
pub(super) const SLICE_BITS: usize = 4;
pub(super) const SLICE_SAMPLES: usize = SLICE_BITS * SAMPLES_PER_BIT;
/// The slices behind each estimate, half of them in its future. More is steadier, but delays output.
pub(super) const WINDOW_SLICES: usize = 84;
const BINS: usize = 256;
/// The least share of an average that one estimate replaces: the longest memory is its inverse.
const MIN_RENEWAL: f32 = 1.0 / 40.0;
/// The share that the estimate from a noiseless signal replaces.
const MAX_RENEWAL: f32 = 0.9;

/// Noise never makes a line this strong. One that appears elsewhere is another station's.
const CLEAR_STRENGTH: f32 = 0.13;

/// Something for each sampling instant within a bit.
pub(super) type Profile = [Complex32; SAMPLES_PER_BIT];

/// What one window shows.
pub(super) struct Line {
    /// How far the subcarrier's phase moves in one bit, in radians.
    pub(super) turn_per_bit: f32,
    /// The mean square at the window's middle. Its sum has magnitude 1 without noise.
    pub(super) profile: Profile,
    /// The share of an average that this window should replace: a strong signal needs no memory,
    /// and is then followed at once through a retune.
    pub(super) renewal: f32,
    /// The line's power, from about 0.02 for noise to 1.
    pub(super) strength: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Carrier {
    /// Oldest first.
    slices: Vec<Profile>,
    sums: Vec<Complex32>,
    taper: [f32; WINDOW_SLICES],
    spectrum: PowerSpectrum,
    average: [f32; BINS],
    /// Where `average` is highest.
    bin: usize,
}

impl Carrier {
    pub(super) fn new() -> Self {
        let arch = |n: usize| (PI * (n as f32 + 0.5) / WINDOW_SLICES as f32).sin();
        let area: f32 = (0..WINDOW_SLICES).map(arch).sum();
        Self {
            slices: vec![Profile::default(); WINDOW_SLICES],
            sums: vec![Complex32::ZERO; WINDOW_SLICES],
            taper: std::array::from_fn(|n| arch(n) / area),
            spectrum: PowerSpectrum::new(BINS),
            average: [0.0; BINS],
            bin: 0,
        }
    }

    /// Moves the window on by whole slices.
    pub(super) fn advance(&mut self, samples: &[Complex32]) -> Line {
        for slice in samples.as_chunks().0 {
            let squares = squares(slice);
            self.sums.push(squares.iter().sum());
            self.slices.push(squares);
        }
        self.slices.drain(..self.slices.len() - WINDOW_SLICES);
        self.sums.drain(..self.sums.len() - WINDOW_SLICES);

        let power = self.spectrum.of(self.sums.iter().zip(&self.taper).map(|(sum, by)| sum * by));
        let strength =
            power.iter().fold(0.0, |most, power| if *power > most { *power } else { most });
        let has_moved = strength > CLEAR_STRENGTH && strength > 2.0 * power[self.bin];
        let renewal = if has_moved {
            MAX_RENEWAL
        } else {
            (MAX_RENEWAL * strength * strength.sqrt()).max(MIN_RENEWAL)
        };
        for (average, power) in self.average.iter_mut().zip(power) {
            // The constant keeps silence from decaying into slow subnormal numbers.
            *average += renewal * (power + 1e-20 - *average);
        }
        let turn_per_slice = TAU * self.peak() / BINS as f32;
        let turn_per_bit = turn_per_slice / (2 * SLICE_BITS) as f32;
        Line { turn_per_bit, profile: self.profile(turn_per_slice), renewal, strength }
    }

    /// The place of the average's highest point, in bins from 0 Hz.
    fn peak(&mut self) -> f32 {
        // Powers are positive, so their bits sort as they do, and integers vectorise.
        let highest = self.average.iter().map(|power| power.to_bits() as i32).max().unwrap_or(0);
        let bin = self.average.iter().position(|p| p.to_bits() as i32 == highest).unwrap_or(0);
        self.bin = bin;
        let [left, top, right] = [BINS - 1, 0, 1].map(|step| self.average[(bin + step) % BINS]);
        let between = 0.5 * (right - left) / (2.0 * top - left - right + f32::MIN_POSITIVE);
        bin as f32 + between - if bin < BINS / 2 { 0.0 } else { BINS as f32 }
    }

    fn profile(&self, turn_per_slice: f32) -> Profile {
        let step = Complex32::cis(-turn_per_slice);
        let mut unturn = Complex32::cis(turn_per_slice * (WINDOW_SLICES - 1) as f32 / 2.0);
        let (mut along, mut across) = (Profile::default(), Profile::default());
        for (slice, taper) in self.slices.iter().zip(&self.taper) {
            let weight = unturn * taper;
            for instant in 0..SAMPLES_PER_BIT {
                along[instant] += slice[instant] * weight.re;
                across[instant] += slice[instant] * weight.im;
            }
            unturn *= step;
        }
        std::array::from_fn(|instant| along[instant] + across[instant] * Complex32::i())
    }
}

/// Scaled by the slice's own power, so that level does not matter and a click counts as one slice.
fn squares(slice: &[Complex32; SLICE_SAMPLES]) -> Profile {
    let [mut re, mut im, mut cross] = [[0.0; SAMPLES_PER_BIT]; 3];
    for bit in slice.as_chunks::<SAMPLES_PER_BIT>().0 {
        for (instant, sample) in bit.iter().enumerate() {
            re[instant] += sample.re * sample.re;
            im[instant] += sample.im * sample.im;
            cross[instant] += sample.re * sample.im;
        }
    }
    let scale = 1.0 / (re.iter().zip(&im).map(|(re, im)| re + im).sum::<f32>() + 1e-30);
    std::array::from_fn(|n| Complex32::new(re[n] - im[n], 2.0 * cross[n]) * scale)
}
