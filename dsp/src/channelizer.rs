//! Many narrow channels from one wide signal, by fast convolution (overlap-save).
//!
//! One large FFT serves all channels. Each then takes its own bins, shapes them, and turns them
//! back with a small inverse FFT. Blocks overlap, and their edges, which wrap round, are dropped.

use std::f32::consts::TAU;
use std::sync::Arc;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::taps::LowPass;

const CHANNEL_BINS: usize = 256;
/// One part in this many of each block is overlap. A channel's filter must fit into that.
const PARTS: usize = 8;
const EDGE: usize = CHANNEL_BINS / PARTS / 2;

/// The plan that all channels share.
pub struct Channelizer {
    rate_hz: f64,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// From the lowest frequency to the highest.
    response: Vec<f32>,
    derotators: [Complex32; PARTS],
}

/// The state of one channel.
#[derive(Clone, Debug)]
pub struct Channel {
    bin: isize,
    /// Each block starts with its phase turned by this many parts of a circle.
    turn: usize,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Channelizer {
    /// Channels come out at `channel_rate_hz` or a little more.
    pub fn new(rate_hz: f64, channel_rate_hz: f64, shape: LowPass) -> Self {
        let longest = (rate_hz / channel_rate_hz * CHANNEL_BINS as f64) as usize;
        let length = (1..=longest).rev().find(|length| is_fast(*length)).unwrap_or(2 * PARTS);
        let out_hz = rate_hz * CHANNEL_BINS as f64 / length as f64;
        let gain = |bin: usize| {
            let turn = std::f64::consts::TAU * (bin as f64 / CHANNEL_BINS as f64 - 0.5);
            // Half-sample steps keep the far side of the band from folding into the response.
            let steps = (-2 * EDGE as i32..=2 * EDGE as i32).map(|step| f64::from(step) / 2.0);
            (steps.map(|at| shape.tap(2.0 * at, 2.0 * out_hz) * (turn * at).cos()).sum::<f64>()
                / length as f64) as f32
        };
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(length);
        let inverse = planner.plan_fft_inverse(CHANNEL_BINS);
        let derotators =
            std::array::from_fn(|turn| Complex32::cis(TAU * turn as f32 / PARTS as f32));
        Self {
            rate_hz,
            forward,
            inverse,
            derotators,
            response: (0..CHANNEL_BINS).map(gain).collect(),
        }
    }

    /// The samples in a block.
    pub fn block_len(&self) -> usize {
        self.forward.len()
    }

    /// How far each block starts after the one before.
    pub fn hop(&self) -> usize {
        self.block_len() - self.block_len() / PARTS
    }

    /// The sample rate of every channel.
    pub fn channel_rate_hz(&self) -> f64 {
        self.rate_hz * CHANNEL_BINS as f64 / self.block_len() as f64
    }

    /// The channel whose centre is the bin nearest to `offset_hz`.
    pub fn channel(&self, offset_hz: f64) -> Channel {
        let bin = (offset_hz / self.rate_hz * self.block_len() as f64).round() as isize;
        let scratch = vec![Complex32::ZERO; self.inverse.get_inplace_scratch_len()];
        Channel { bin, turn: 0, bins: vec![Complex32::ZERO; CHANNEL_BINS], scratch }
    }

    /// The spectrum of one block. Blocks can be transformed in any order, or at once.
    pub fn transform(
        &self,
        block: &[Complex32],
        spectrum: &mut [Complex32],
        scratch: &mut Vec<Complex32>,
    ) {
        scratch.resize(self.forward.get_immutable_scratch_len(), Complex32::ZERO);
        self.forward.process_immutable_with_scratch(block, spectrum, scratch);
    }

    /// Appends a channel's samples from the next block's spectrum.
    pub fn extract(
        &self,
        channel: &mut Channel,
        spectrum: &[Complex32],
        output: &mut Vec<Complex32>,
    ) {
        let length = spectrum.len() as isize;
        let half = CHANNEL_BINS as isize / 2;
        let derotator = self.derotators[channel.turn];
        channel.turn = (channel.turn as isize + channel.bin).rem_euclid(PARTS as isize) as usize;
        channel.bins.fill(Complex32::ZERO);
        // The upper and lower half of the channel each take from both halves of the spectrum.
        for (own, shift) in [(0..half, 0), (-half..0, 2 * half)] {
            // Bin 0 is the receiver's DC offset, unless a station is right there.
            for (wide, wrap) in
                [(isize::from(channel.bin != 0)..length / 2, 0), (-length / 2..0, length)]
            {
                let first = own.start.max(wide.start - channel.bin);
                let end = own.end.min(wide.end - channel.bin);
                if first < end {
                    let bins = &mut channel.bins[(first + shift) as usize..(end + shift) as usize];
                    let values = &spectrum[(first + channel.bin + wrap) as usize..];
                    let gains = &self.response[(first + half) as usize..];
                    dispatch!(crate::simd::level(), simd => shape(simd, values, gains, derotator, bins));
                }
            }
        }
        self.inverse.process_with_scratch(&mut channel.bins, &mut channel.scratch);
        output.extend_from_slice(&channel.bins[EDGE..CHANNEL_BINS - EDGE]);
    }
}

/// Whether a block of this length splits into its parts, and has only the factors of a fast FFT.
fn is_fast(length: usize) -> bool {
    let mut rest = length;
    for prime in [2, 3, 5] {
        while rest.is_multiple_of(prime) {
            rest /= prime;
        }
    }
    rest == 1 && length.is_multiple_of(2 * PARTS)
}

#[simd]
fn shape<S: Simd>(
    _: S,
    values: &[Complex32],
    gains: &[f32],
    derotator: Complex32,
    bins: &mut [Complex32],
) {
    for ((bin, value), gain) in bins.iter_mut().zip(values).zip(gains) {
        *bin = value * derotator * gain;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::oscillator::Oscillator;

    #[test]
    fn passes_a_tone_unbroken_across_blocks_and_stops_its_neighbour() {
        let shape = LowPass { pass_hz: 75e3, stop_hz: 125e3, attenuation_db: 60.0 };
        let plan = Channelizer::new(2.4e6, 256e3, shape);
        for center_hz in [-701e3, 0.0, 43e3] {
            let [wanted, other] =
                [center_hz + 20e3, center_hz - 200e3].map(|hz| Oscillator::new(hz, 2.4e6));
            let input: Vec<Complex32> =
                (0..20_000).map(|n| wanted.at(n) + other.at(n) * 5.0).collect();
            let (mut channel, mut output) = (plan.channel(center_hz), Vec::new());
            for block in input.windows(plan.block_len()).step_by(plan.hop()) {
                let mut spectrum = block.to_vec();
                plan.transform(block, &mut spectrum, &mut Vec::new());
                plan.extract(&mut channel, &spectrum, &mut output);
            }
            let turn = output[1] / output[0];
            assert!((f64::from(turn.arg() / TAU) * plan.channel_rate_hz() - 20e3).abs() < 1500.0);
            assert!(
                output.windows(2).all(|pair| (pair[1] - pair[0] * turn).norm() < 0.05),
                "{center_hz}"
            );
            assert!((output[500].norm() - 1.0).abs() < 0.02);
        }
    }
}
