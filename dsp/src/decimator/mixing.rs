//! The quick way for IQ at a whole ratio: mix the band down first, so that the taps are real.
//!
//! ```text
//! y[n] = exp(jω n D) Σ x[k] exp(-jω k) h(k - n D)
//! ```
//!
//! That halves the multiplications. The mixer is a table, so it must repeat within a short time.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::ratio::greatest_common_divisor;
use crate::taps::LowPass;

/// Rows of taps that share each load of the input.
const ROWS: usize = 3;
/// Outputs that share each load of the taps.
const BATCH: usize = 8;
/// The longest period of the mixer, in samples. A longer table would crowd the cache.
const MAX_PERIOD: u64 = 4096;
/// A shorter table is repeated up to this, so that each run through it is worth starting.
const MIN_TABLE: usize = 384;
/// The values that are mixed before they are filtered. They stay in the fastest cache.
const PIECE: usize = 3072;

#[derive(Clone, Debug)]
pub(super) struct MixingDecimator {
    /// Each twice, for I and for Q, and padded to whole blocks of rows.
    taps: Arc<[f32]>,
    /// The kernel makes outputs in multiples of this.
    group: usize,
    /// The values from one output to the next.
    stride: usize,
    /// For each value, what it and its partner are multiplied by. Empty at 0 Hz.
    own_gains: Arc<[f32]>,
    partner_gains: Arc<[f32]>,
    /// `exp(jω n D)`, over one period.
    rotations: Arc<[Complex32]>,
    table_position: usize,
    rotation_position: usize,
    /// An I whose Q has not come yet.
    half_sample: Option<f32>,
    /// It starts at the next output's window, and holds `filled` values.
    mixed: Vec<f32>,
    filled: usize,
}

impl MixingDecimator {
    /// `None` unless the mixer repeats soon enough, and the windows leave no gaps.
    pub(super) fn new(
        center_hz: f64,
        shape: LowPass,
        in_hz: f64,
        decimation: usize,
    ) -> Option<Self> {
        let is_whole = center_hz.fract() == 0.0 && in_hz.fract() == 0.0 && in_hz >= 1.0;
        let divisor = greatest_common_divisor(in_hz as u64, center_hz.abs() as u64).max(1);
        let half = shape.half_length(in_hz);
        if !is_whole || in_hz as u64 / divisor > MAX_PERIOD || !(1..=2 * half).contains(&decimation)
        {
            return None;
        }
        let period = (in_hz as u64 / divisor) as usize;
        let phasor = |sample: usize| (TAU * center_hz / in_hz * (sample % period) as f64).sin_cos();
        let samples = if period == 1 { 0 } else { MIN_TABLE.next_multiple_of(period) };
        let table = || (0..samples).map(phasor).map(|(sin, cos)| (sin as f32, cos as f32));
        let rotations = (0..samples).map(|n| phasor(n * decimation));

        let stride = 2 * decimation;
        let spacing = spacing(stride, dispatch!(crate::simd::level(), simd => lanes(simd)));
        let tap = |at: usize| [shape.tap(at as f64 - half as f64, in_hz) as f32; 2];
        let mut taps: Vec<f32> = (0..=2 * half).flat_map(tap).collect();
        taps.resize(taps.len().next_multiple_of(ROWS * spacing * stride), 0.0);
        let group = spacing * BATCH;
        Some(Self {
            mixed: vec![0.0; taps.len() + PIECE + 2 * group * stride],
            taps: taps.into(),
            group,
            stride,
            own_gains: table().flat_map(|(_, cos)| [cos, cos]).collect(),
            partner_gains: table().flat_map(|(sin, _)| [sin, -sin]).collect(),
            rotations: rotations.map(|(sin, cos)| Complex32::new(cos as f32, sin as f32)).collect(),
            table_position: 0,
            rotation_position: 0,
            half_sample: None,
            filled: 2 * half,
        })
    }

    /// The values in one output's window.
    pub(super) fn window_len(&self) -> usize {
        self.taps.len()
    }

    pub(super) fn process(&mut self, mut input: &[f32], output: &mut Vec<Complex32>) {
        if let (Some(i), Some((q, rest))) = (self.half_sample, input.split_first()) {
            self.half_sample = None;
            self.process_pairs(&[i, *q], true, output);
            input = rest;
        }
        let (pairs, rest) = input.split_at(input.len() / 2 * 2);
        let mut pieces = pairs.chunks(PIECE).peekable();
        while let Some(piece) = pieces.next() {
            self.process_pairs(piece, pieces.peek().is_none(), output);
        }
        self.half_sample = self.half_sample.or(rest.first().copied());
    }

    fn process_pairs(&mut self, input: &[f32], is_last: bool, output: &mut Vec<Complex32>) {
        self.mix(input);
        let Some(last) = self.filled.checked_sub(self.window_len()) else { return };
        let ready = last / self.stride + 1;
        // Part of a group costs as much as a whole one, so it waits while more input follows.
        let count = if is_last { ready } else { ready / self.group * self.group };
        let first = output.len();
        output.resize(first + count.next_multiple_of(self.group), Complex32::ZERO);
        let sums = &mut output[first..];
        dispatch!(crate::simd::level(), simd => filter(simd, &self.taps, &self.mixed, self.stride, sums));
        output.truncate(first + count);
        self.rotate(&mut output[first..]);
        self.mixed.copy_within(count * self.stride..self.filled, 0);
        self.filled -= count * self.stride;
    }

    fn mix(&mut self, mut input: &[f32]) {
        if self.own_gains.is_empty() {
            self.mixed[self.filled..][..input.len()].copy_from_slice(input);
            self.filled += input.len();
            return;
        }
        while !input.is_empty() {
            let own = &self.own_gains[self.table_position..];
            let partner = &self.partner_gains[self.table_position..];
            let (run, rest) = input.split_at(input.len().min(own.len()));
            let mixed = &mut self.mixed[self.filled..][..run.len()];
            dispatch!(crate::simd::level(), simd => multiply(simd, run, own, partner, mixed));
            self.filled += run.len();
            self.table_position = (self.table_position + run.len()) % self.own_gains.len();
            input = rest;
        }
    }

    /// Puts the band back where it would have aliased to.
    fn rotate(&mut self, mut outputs: &mut [Complex32]) {
        while !outputs.is_empty() && !self.rotations.is_empty() {
            let rotations = &self.rotations[self.rotation_position..];
            let (run, rest) = outputs.split_at_mut(outputs.len().min(rotations.len()));
            dispatch!(crate::simd::level(), simd => turn(simd, rotations, run));
            self.rotation_position = (self.rotation_position + run.len()) % self.rotations.len();
            outputs = rest;
        }
    }
}

/// `output[n] = input[n] own[n] + input[n ^ 1] partner[n]`, rounded alike in vectors and out of them.
#[simd]
fn multiply<S: Simd>(simd: S, input: &[f32], own: &[f32], partner: &[f32], output: &mut [f32]) {
    let lanes = S::f32s::LEN;
    let swap = S::u8s::from_fn(simd, |byte| ((byte % 16) ^ 4) as u8);
    let gains = own.chunks_exact(lanes).zip(partner.chunks_exact(lanes));
    let vectors = input.chunks_exact(lanes).zip(output.chunks_exact_mut(lanes));
    for ((input, output), (own, partner)) in vectors.zip(gains) {
        let values = S::f32s::from_slice(simd, input);
        let swapped = values.swizzle_dyn_within_blocks(swap);
        let own = values * S::f32s::from_slice(simd, own);
        (own + swapped * S::f32s::from_slice(simd, partner)).store_slice(output);
    }
    for n in input.len() / lanes * lanes..input.len() {
        output[n] = input[n] * own[n] + input[n ^ 1] * partner[n];
    }
}

#[simd]
fn turn<S: Simd>(_: S, rotations: &[Complex32], samples: &mut [Complex32]) {
    for (sample, rotation) in samples.iter_mut().zip(rotations) {
        *sample *= rotation;
    }
}

/// Loads take longer than products, so each is used several times. Outputs `spacing` apart have
/// windows that lie a whole number of vectors apart, a row. A vector of input then serves `ROWS` of
/// them, each with another row's taps.
#[simd]
fn filter<S: Simd>(simd: S, taps: &[f32], input: &[f32], stride: usize, sums: &mut [Complex32]) {
    let lanes = S::f32s::LEN;
    let spacing = spacing(stride, lanes);
    let row = spacing * stride;
    for batch in 0..sums.len() / BATCH {
        let first = batch / spacing * spacing * BATCH + batch % spacing;
        let mut totals = [S::f32s::splat(simd, 0.0); BATCH];
        for (block, taps) in taps.chunks_exact(ROWS * row).enumerate() {
            let input = &input[first * stride + block * ROWS * row..][..(BATCH + ROWS - 1) * row];
            let mut inputs: [&[f32]; BATCH + ROWS - 1] = [&[]; BATCH + ROWS - 1];
            for (at, values) in inputs.iter_mut().enumerate() {
                *values = &input[at * row..][..row];
            }
            let taps: [&[f32]; ROWS] = [&taps[..row], &taps[row..][..row], &taps[2 * row..][..row]];
            let mut column = 0;
            while column + lanes <= row {
                let mut gains = [S::f32s::splat(simd, 0.0); ROWS];
                for at in 0..ROWS {
                    gains[at] = S::f32s::from_slice(simd, &taps[at][column..column + lanes]);
                }
                for at in 0..BATCH + ROWS - 1 {
                    let values = S::f32s::from_slice(simd, &inputs[at][column..column + lanes]);
                    for tap_row in 0..ROWS {
                        if (tap_row..tap_row + BATCH).contains(&at) {
                            totals[at - tap_row] =
                                values.mul_add(gains[tap_row], totals[at - tap_row]);
                        }
                    }
                }
                column += lanes;
            }
        }
        // Neighbouring pairs of I and Q are added until each output has one.
        let mut count = BATCH;
        while count * lanes > 2 * BATCH {
            count /= 2;
            for at in 0..count {
                let a: S::f64s = totals[2 * at].bitcast();
                let b: S::f64s = totals[2 * at + 1].bitcast();
                let low: S::f32s = a.unzip_low(b).bitcast();
                let high: S::f32s = a.unzip_high(b).bitcast();
                totals[at] = low + high;
            }
        }
        let mut outputs = [[0.0; 2]; BATCH];
        for (total, outputs) in
            totals.iter().zip(outputs.as_flattened_mut().chunks_exact_mut(lanes))
        {
            total.store_slice(outputs);
        }
        for (at, [i, q]) in outputs.into_iter().enumerate() {
            sums[first + at * spacing] = Complex32::new(i, q);
        }
    }
}

/// The fewest strides that make whole vectors.
fn spacing(stride: usize, lanes: usize) -> usize {
    lanes >> stride.trailing_zeros().min(lanes.trailing_zeros())
}

#[simd]
fn lanes<S: Simd>(_: S) -> usize {
    S::f32s::LEN
}
