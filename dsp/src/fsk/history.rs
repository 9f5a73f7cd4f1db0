//! The recent samples, without their DC offset, and a coarse discriminator beside them.
//!
//! With a and b the filtered samples before and after, the slope is 2 Im(b conj(a)) / (|a|^2 + |b|^2).

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

/// Samples are taken in whole blocks, so that the way they arrive changes nothing.
pub(super) const BLOCK: usize = 512;
/// Silence before the stream, for filters to look back into.
pub(super) const LEAD: usize = 64;
/// The most that a slope can be: 36 of them must add up within a byte.
pub(super) const FULL_SLOPE: f32 = 3.49;

/// The share of the DC estimate that outlives a block. Higher is steadier, and slower after a jump.
const DC_FORGETTING_FACTOR: f32 = 0.98;
/// Keeps digital silence from outweighing everything after it for long.
const MIN_VARIANCE: f32 = 1e-10;
/// The outer taps of the three-tap channel filter in front of the slopes.
const SIDE_TAP: f32 = 0.6;
/// A slope needs two samples on either side.
const SLOPE_REACH: usize = 2;
const LANES: usize = 16;

/// I and Q apart.
#[derive(Clone, Copy)]
pub(super) struct Planar<'a> {
    pub(super) re: &'a [f32],
    pub(super) im: &'a [f32],
}

impl Planar<'_> {
    #[inline(always)]
    pub(super) fn at(&self, index: usize) -> Complex32 {
        Complex32::new(self.re[index], self.im[index])
    }
}

pub(super) struct History {
    re: Vec<f32>,
    im: Vec<f32>,
    /// The sine of the phase change over the bit around each sample, whatever the level.
    pub(super) slopes: Vec<i8>,
    /// How many samples have been forgotten.
    pub(super) forgotten: u64,
    /// Of all samples so far.
    pub(super) energy: f64,
    /// Less than a block, interleaved.
    waiting: Vec<f32>,
    dc: Complex32,
    dc_weight: f32,
}

impl History {
    pub(super) fn new() -> Self {
        Self {
            re: vec![0.0; LEAD],
            im: vec![0.0; LEAD],
            slopes: vec![0; LEAD - SLOPE_REACH],
            forgotten: 0,
            energy: 0.0,
            waiting: Vec::new(),
            dc: Complex32::ZERO,
            dc_weight: 0.0,
        }
    }

    pub(super) fn push(&mut self, mut iq: &[f32]) {
        let mut waiting = std::mem::take(&mut self.waiting);
        if !waiting.is_empty() {
            let (head, rest) = iq.split_at(iq.len().min(2 * BLOCK - waiting.len()));
            waiting.extend(head);
            iq = rest;
            if let Ok(block) = waiting.as_slice().try_into() {
                self.push_block(block);
                waiting.clear();
            }
        }
        let (blocks, rest) = iq.as_chunks();
        for block in blocks {
            self.push_block(block);
        }
        waiting.extend(rest);
        self.waiting = waiting;
    }

    /// Lets at least `count` samples of silence follow.
    pub(super) fn pad(&mut self, count: usize) {
        self.push(&[self.dc.re, self.dc.im].repeat(count + BLOCK));
    }

    pub(super) fn forget(&mut self, count: usize) {
        self.re.drain(..count);
        self.im.drain(..count);
        self.slopes.drain(..count);
        self.forgotten += count as u64;
    }

    pub(super) fn samples_from(&self, index: usize) -> Planar<'_> {
        Planar { re: &self.re[index..], im: &self.im[index..] }
    }

    fn push_block(&mut self, block: &[f32; 2 * BLOCK]) {
        dispatch!(crate::simd::level(), simd => push_block(simd, self, block));
    }

    /// Quiet blocks count most, so that a strong burst does not pull the estimate.
    #[inline(always)]
    fn follow_dc(&mut self, block: &[f32; 2 * BLOCK]) {
        let mut sums = [0.0; LANES];
        let mut squares = [0.0; LANES];
        for values in block.as_chunks::<LANES>().0 {
            for lane in 0..LANES {
                sums[lane] += values[lane];
                squares[lane] += values[lane] * values[lane];
            }
        }
        let sum: Complex32 = sums.as_chunks().0.iter().map(|&[i, q]| Complex32::new(i, q)).sum();
        let mean = sum / BLOCK as f32;
        let variance = (squares.iter().sum::<f32>() / BLOCK as f32 - mean.norm_sqr()).max(0.0);
        let weight = 1.0 / (variance + MIN_VARIANCE);
        self.dc_weight = DC_FORGETTING_FACTOR * self.dc_weight + weight;
        self.dc += (mean - self.dc) * (weight / self.dc_weight);
        self.energy += f64::from(variance) * BLOCK as f64;
    }
}

#[simd]
fn push_block<S: Simd>(_: S, history: &mut History, block: &[f32; 2 * BLOCK]) {
    history.follow_dc(block);
    let dc = history.dc;
    let pairs = block.as_chunks::<2>().0;
    let mut re = [0.0; BLOCK];
    let mut im = [0.0; BLOCK];
    for n in 0..BLOCK {
        re[n] = pairs[n][0] - dc.re;
        im[n] = pairs[n][1] - dc.im;
    }
    history.re.extend_from_slice(&re);
    history.im.extend_from_slice(&im);

    const SPAN: usize = BLOCK + 2 * SLOPE_REACH;
    let first = history.re.len() - SPAN;
    let re = &history.re[first..][..SPAN];
    let im = &history.im[first..][..SPAN];
    let mut slopes = [0; BLOCK];
    for (n, slope) in slopes.iter_mut().enumerate() {
        let filtered = |x: &[f32], n: usize| x[n + 1] + SIDE_TAP * (x[n] + x[n + 2]);
        let before = Complex32::new(filtered(re, n), filtered(im, n));
        let after = Complex32::new(filtered(re, n + 2), filtered(im, n + 2));
        let power = before.norm_sqr() + after.norm_sqr() + f32::MIN_POSITIVE;
        let scaled = 2.0 * FULL_SLOPE * (after * before.conj()).im / power;
        // Adding 1.5 * 2^23 leaves the rounded value in the low bits.
        *slope = (scaled + 12_582_912.0).to_bits() as i8;
    }
    history.slopes.extend_from_slice(&slopes);
}
