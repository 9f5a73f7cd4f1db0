//! The general way: complex taps, with one set for each fractional position of an output.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::ratio::ratio;
use crate::taps::LowPass;

const LANES: usize = 16;
/// Outputs whose sums leave their vectors together: a real and an imaginary part for each lane pair.
const BATCH: usize = LANES / 2;
/// Between input samples, outputs are placed finely enough to err by this much carrier phase.
const PHASE_STEP_TURNS: f64 = 1.0 / 256.0;
/// The precision of the reciprocal that turns a fraction into a position without a division.
const FRACTION_BITS: u32 = 48;

/// A vector of taps for the real part and one for the imaginary, each within one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Taps([[f32; LANES]; 2]);

#[derive(Clone, Debug)]
pub(super) struct PolyphaseDecimator {
    /// `vectors` of them for each fractional position.
    taps: Arc<[Taps]>,
    vectors: usize,
    positions: u64,
    frame: usize,
    /// Each output lies `step / scale` input samples after the last.
    step: u64,
    scale: u64,
    /// Where the next output's window starts: values into `input`, and a fraction over `scale`.
    start: usize,
    fraction: u64,
    input: Vec<f32>,
    /// For each output of this call, its window's start and the start of its taps.
    windows: Vec<(usize, usize)>,
}

impl PolyphaseDecimator {
    /// For samples of `frame` values each.
    pub(super) fn new(
        frame: usize,
        center_hz: f64,
        shape: LowPass,
        in_hz: f64,
        out_hz: f64,
    ) -> Self {
        let (step, scale) = ratio(in_hz, out_hz);
        let highest_hz = center_hz.abs() + shape.pass_hz;
        let positions = ((highest_hz / in_hz / PHASE_STEP_TURNS).ceil() as u64).clamp(1, scale);
        // Where one set of taps serves a range of positions, it is made for the middle of them.
        let middle = if positions < scale { 0.5 } else { 0.0 };
        let half = shape.half_length(in_hz);
        let vectors = ((2 * half + 1) * frame).div_ceil(LANES);
        let mut taps = vec![Taps([[0.0; LANES]; 2]); vectors * positions as usize];
        for (position, taps) in taps.chunks_mut(vectors).enumerate() {
            for sample in 0..=2 * half {
                let time =
                    sample as f64 - half as f64 - (position as f64 + middle) / positions as f64;
                let (sin, cos) = (-TAU * center_hz / in_hz * time).sin_cos();
                let gain = shape.tap(time, in_hz);
                // What I, and then Q, adds to the real and the imaginary part of the output.
                let weights = [[cos, sin], [-sin, cos]];
                for (value, parts) in weights[..frame].iter().enumerate() {
                    let at = sample * frame + value;
                    taps[at / LANES].0[0][at % LANES] = (gain * parts[0]) as f32;
                    taps[at / LANES].0[1][at % LANES] = (gain * parts[1]) as f32;
                }
            }
        }
        Self {
            taps: taps.into(),
            vectors,
            positions,
            frame,
            step,
            scale,
            start: 0,
            fraction: 0,
            input: vec![0.0; half * frame],
            windows: Vec::new(),
        }
    }

    /// Appends the outputs that `input` completes.
    pub(super) fn process(&mut self, input: &[f32], output: &mut Vec<Complex32>) {
        // Only the windows that begin in the last input need a copy of this one's start.
        let mut held = std::mem::take(&mut self.input);
        let held_len = held.len();
        let (start, rest) = input.split_at(input.len().min(self.window_len()));
        held.extend_from_slice(start);
        self.run(&held, output);
        if rest.is_empty() {
            let used = self.start.min(held.len());
            held.drain(..used);
            self.start -= used;
        } else {
            self.start -= held_len;
            self.run(input, output);
            let used = self.start.min(input.len());
            held.clear();
            held.extend_from_slice(&input[used..]);
            self.start -= used;
        }
        self.input = held;
    }

    /// Appends the outputs whose windows lie within `input`, from `self.start` on.
    fn run(&mut self, input: &[f32], output: &mut Vec<Complex32>) {
        self.place_windows(input.len());
        let first = output.len();
        let count = self.windows.len();
        self.windows.resize(count.next_multiple_of(BATCH), (0, 0));
        output.resize(first + self.windows.len(), Complex32::ZERO);
        let sums = bytemuck::cast_slice_mut(&mut output[first..]);
        dispatch!(crate::simd::level(), simd => filter(simd, self, input, sums));
        output.truncate(first + count);
    }

    /// The values in one output's window.
    pub(super) fn window_len(&self) -> usize {
        self.vectors * LANES
    }

    fn place_windows(&mut self, input_len: usize) {
        self.windows.clear();
        let whole = (self.step / self.scale) as usize * self.frame;
        let part = self.step % self.scale;
        let per_fraction = (self.positions << FRACTION_BITS).div_ceil(self.scale);
        let Some(last) = input_len.checked_sub(self.vectors * LANES) else {
            return;
        };
        let mut start = self.start;
        let mut fraction = self.fraction;
        if part == 0 && start <= last {
            self.windows.extend((0..(last - start) / whole + 1).map(|n| (start + n * whole, 0)));
            start += self.windows.len() * whole;
        }
        while start <= last {
            let position = ((fraction * per_fraction) >> FRACTION_BITS).min(self.positions - 1);
            self.windows.push((start, position as usize * self.vectors));
            fraction += part;
            let carry = fraction >= self.scale;
            fraction -= u64::from(carry) * self.scale;
            start += whole + usize::from(carry) * self.frame;
        }
        self.start = start;
        self.fraction = fraction;
    }
}

#[simd]
fn filter<S: Simd>(simd: S, decimator: &PolyphaseDecimator, input: &[f32], sums: &mut [f32]) {
    let lanes = S::f32s::LEN;
    let batches = decimator.windows.as_chunks::<BATCH>().0;
    for (windows, sums) in batches.iter().zip(sums.chunks_exact_mut(2 * BATCH)) {
        let mut totals = [S::f32s::splat(simd, 0.0); 4];
        for half in 0..2 {
            let windows = &windows[4 * half..];
            let pair = if decimator.positions == 1 {
                four::<S, true>(simd, decimator, input, windows)
            } else {
                four::<S, false>(simd, decimator, input, windows)
            };
            totals[2 * half] = pair[0];
            totals[2 * half + 1] = pair[1];
        }
        let mut count = totals.len();
        while count * lanes > 2 * BATCH {
            count /= 2;
            for at in 0..count {
                totals[at] = fold::<S>(totals[2 * at], totals[2 * at + 1]);
            }
        }
        for (total, sums) in totals.iter().zip(sums.chunks_exact_mut(lanes)) {
            total.store_slice(sums);
        }
    }
}

/// The sums of neighbouring lanes of `a`, then of `b`.
#[inline(always)]
fn fold<S: Simd>(a: S::f32s, b: S::f32s) -> S::f32s {
    a.unzip_low(b) + a.unzip_high(b)
}

/// Four outputs, each part spread over a quarter of a vector. Their eight sums fit into the
/// registers of every processor. Outputs at one position load their taps once.
#[inline(always)]
fn four<S: Simd, const SHARED: bool>(
    simd: S,
    decimator: &PolyphaseDecimator,
    input: &[f32],
    windows: &[(usize, usize)],
) -> [S::f32s; 2] {
    let lanes = S::f32s::LEN;
    let vectors = decimator.vectors;
    let mut inputs: [&[[f32; LANES]]; 4] = [&[]; 4];
    let mut taps: [&[Taps]; 4] = [&[]; 4];
    for output in 0..4 {
        inputs[output] = &input[windows[output].0..].as_chunks().0[..vectors];
        taps[output] = &decimator.taps[if SHARED { 0 } else { windows[output].1 }..][..vectors];
    }
    let mut sums = [[S::f32s::splat(simd, 0.0); 2]; 4];
    for vector in 0..vectors {
        for part in 0..LANES / lanes {
            let start = part * lanes;
            for output in 0..4 {
                let input = S::f32s::from_slice(simd, &inputs[output][vector][start..][..lanes]);
                let Taps([real, imaginary]) = &taps[output][vector];
                let real = S::f32s::from_slice(simd, &real[start..][..lanes]);
                let imaginary = S::f32s::from_slice(simd, &imaginary[start..][..lanes]);
                sums[output][0] = input.mul_add(real, sums[output][0]);
                sums[output][1] = input.mul_add(imaginary, sums[output][1]);
            }
        }
    }
    let [a, b, c, d] = sums;
    [
        fold::<S>(fold::<S>(a[0], a[1]), fold::<S>(b[0], b[1])),
        fold::<S>(fold::<S>(c[0], c[1]), fold::<S>(d[0], d[1])),
    ]
}
