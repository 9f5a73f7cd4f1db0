//! Pre-emphasis that gives way: the high-frequency limiter of a broadcast audio processor.
//!
//! y = x + h tau dx/dt, where h = 1 is the standard's curve. In each block h is the largest that
//! keeps |y| within a threshold, so a burst of treble loses some of its boost, and the rest of the
//! programme keeps its level. The threshold rises under treble that lasts: that keeps its tone,
//! and a wideband limiter behind this one turns the whole down.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use super::gain_curve::{BLOCK_S, DELAY_BLOCKS, GainCurve, block_values, peak};

/// Faster gives the treble back sooner, and roughens it.
const RELEASE_S: f64 = 0.03;
/// How long the level of the programme without its boost is remembered.
const PEAK_HOLD_S: f64 = 1.0;
/// The threshold's least height over that level, 0.25 dB. At 1, loud bass would take all the treble.
const MIN_ALLOWANCE: f32 = 1.03;
/// While h is below this, the threshold rises.
const AUDIBLE_SHARE: f32 = 0.95;
/// Faster dulls bright music for less long, and lets a long sibilant duck the programme more.
const RISE_DB_PER_S: f64 = 2.0;
const FALL_DB_PER_S: f64 = 1.0;
/// Values to each side that the derivative reaches: two frames.
const REACH: usize = 4;

/// Pre-emphasis for two channels, at a rate of ten times their highest frequency or more.
#[derive(Clone, Debug)]
pub struct EmphasisLimiter {
    ceiling: f32,
    tau_samples: f32,
    /// Values in a block.
    block: usize,
    /// From `REACH` before the next block to go out.
    flat: Vec<f32>,
    /// tau dx/dt, from the next block to go out.
    boost: Vec<f32>,
    flat_peak: f32,
    /// The threshold, over the ceiling or the flat programme's peak, whichever is higher.
    allowance: f32,
    curve: GainCurve,
}

impl EmphasisLimiter {
    /// Audio that stays within `ceiling` gets all of its boost. It is delayed by about 5 ms.
    pub fn new(tau_s: f64, ceiling: f32, rate_hz: f64) -> Self {
        let block = block_values(rate_hz);
        Self {
            ceiling,
            tau_samples: (tau_s * rate_hz) as f32,
            block,
            flat: vec![0.0; DELAY_BLOCKS * block + 2 * REACH],
            boost: vec![0.0; DELAY_BLOCKS * block],
            flat_peak: 0.0,
            allowance: MIN_ALLOWANCE,
            curve: GainCurve::new(RELEASE_S),
        }
    }

    /// Takes left and right in turn, and appends as many whole blocks.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.flat.extend_from_slice(input);
        let known = self.boost.len();
        self.boost.resize(known + input.len(), 0.0);
        let count = (self.boost.len() / self.block - DELAY_BLOCKS) * self.block;
        let first = output.len();
        output.extend_from_slice(&self.flat[REACH..][..count]);
        dispatch!(crate::simd::level(), simd => {
            differentiate(simd, &self.flat[known..], self.tau_samples, &mut self.boost[known..]);
            emphasise(simd, self, &mut output[first..]);
        });
        self.flat.drain(..count);
        self.boost.drain(..count);
    }
}

/// The five-point central difference, which errs by 0.02 dB at a twelfth of the rate.
#[simd]
fn differentiate<S: Simd>(_: S, flat: &[f32], scale: f32, output: &mut [f32]) {
    let (near, far) = (scale * 8.0 / 12.0, scale / 12.0);
    let [back_two, back_one, _, on_one, on_two] =
        [0, 2, 4, 6, 8].map(|offset| &flat[offset..][..output.len()]);
    for (at, value) in output.iter_mut().enumerate() {
        *value = near * (on_one[at] - back_one[at]) - far * (on_two[at] - back_two[at]);
    }
}

#[simd]
fn emphasise<S: Simd>(_: S, stage: &mut EmphasisLimiter, output: &mut [f32]) {
    let per_block = |db_per_s: f64| 10f64.powf(db_per_s * BLOCK_S / 20.0) as f32;
    let (rise, fall) = (per_block(RISE_DB_PER_S), per_block(-FALL_DB_PER_S));
    let block = stage.block;
    for (number, output) in output.chunks_exact_mut(block).enumerate() {
        let newest = (number + DELAY_BLOCKS) * block;
        let flat = &stage.flat[REACH + newest..][..block];
        let boost = &stage.boost[newest..][..block];

        let held = stage.flat_peak * (1.0 - (BLOCK_S / PEAK_HOLD_S) as f32);
        stage.flat_peak = peak(flat.iter().copied()).max(held).max(stage.ceiling);
        let threshold = stage.flat_peak * stage.allowance;
        let room = |flat: f32, boost: f32| threshold - flat * 1f32.copysign(boost);
        let excess = peak(flat.iter().zip(boost).map(|(flat, boost)| boost / room(*flat, *boost)));
        let ramp = stage.curve.next(1.0 / excess.max(1.0), block);
        let change = if stage.curve.gain() < AUDIBLE_SHARE { rise } else { fall };
        stage.allowance = (stage.allowance * change).max(MIN_ALLOWANCE);

        let boost = &stage.boost[number * block..][..block];
        for (index, (value, boost)) in output.iter_mut().zip(boost).enumerate() {
            *value += ramp.at(index) * boost;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    /// The peaks of each tenth of a second, for a tone of 10 kHz at 75 us.
    fn peaks(amplitude: f64, tenths: usize, chunk: usize) -> Vec<f32> {
        let tone = |n: usize| (amplitude * (TAU * 10_007.0 * (n / 2) as f64 / 192e3).sin()) as f32;
        let input: Vec<f32> = (0..tenths * 38_400).map(tone).collect();
        let mut stage = EmphasisLimiter::new(75e-6, 1.0, 192e3);
        let mut output = Vec::new();
        for chunk in input.chunks(chunk) {
            stage.process(chunk, &mut output);
        }
        output.chunks(38_400).map(|tenth| peak(tenth.iter().copied())).collect()
    }

    #[test]
    fn quiet_treble_gets_the_standard_boost_and_loud_treble_only_if_it_lasts() {
        let boost = (TAU * 10_007.0 * 75e-6).hypot(1.0) as f32;
        assert!((peaks(0.1, 2, 4096)[1] / (0.1 * boost) - 1.0).abs() < 0.002);
        let loud = peaks(0.4, 40, 4096);
        assert!(loud[0] < 1.07 && loud[39] > 0.93 * 0.4 * boost, "{loud:?}");
        assert_eq!(peaks(0.4, 3, 14), peaks(0.4, 3, 100_000));
    }
}
