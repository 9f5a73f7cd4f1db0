//! A noise blanker: samples whose power is far above that of their surroundings become 0.
//!
//! It belongs before any filter, while a spark is still only a few samples long.

use num_complex::Complex32;

use super::bins::{BAND, band_powers};

/// A sample this many times the usual power is an impulse. Gaussian noise gets there twice in 10^9
/// samples; lower would catch weaker sparks, and punch holes in a crowded band.
const THRESHOLD: f32 = 20.0;
/// The samples that follow on from an impulse are its tail while they stay above this.
const TAIL_THRESHOLD: f32 = 5.0;
/// A rise that lasts this many blocks to both sides is a signal.
const REACH: usize = 2;
/// The usual power is the median of about this many blocks.
const MEDIAN_BLOCKS: usize = 64;

/// Blanks the impulses in `samples`, and returns how many there were.
pub fn blank_impulses(samples: &mut [Complex32]) -> usize {
    let mut powers = Vec::new();
    band_powers(samples, &mut powers);
    let stride = powers.len().div_ceil(MEDIAN_BLOCKS).max(1);
    let mut some: Vec<f32> = powers.iter().step_by(stride).copied().collect();
    if some.is_empty() {
        return 0;
    }
    let middle = some.len() / 2;
    let median = *some.select_nth_unstable_by(middle, f32::total_cmp).1;
    // A block that holds an impulse has at least about this much power.
    let suspect = median * (1.0 + 0.5 * THRESHOLD / BAND as f32);
    let mut impulses = 0;
    for (block, power) in powers.iter().enumerate() {
        if *power <= suspect {
            continue;
        }
        let before = powers[block.saturating_sub(REACH)];
        let after = powers[(block + REACH).min(powers.len() - 1)];
        let surroundings =
            if block < REACH || block + REACH >= powers.len() { median } else { before.min(after) };
        let usual = median.max(surroundings) / BAND as f32;
        for at in block * BAND..(block + 1) * BAND {
            if samples[at].norm_sqr() > THRESHOLD * usual && usual > 0.0 {
                blank_run(samples, at, TAIL_THRESHOLD * usual);
                impulses += 1;
            }
        }
    }
    impulses
}

/// Blanks the sample `at`, and those on either side of it that are above `power`, up to a block.
fn blank_run(samples: &mut [Complex32], at: usize, power: f32) {
    let is_high = |sample: &&Complex32| sample.norm_sqr() > power;
    let before = samples[..at].iter().rev().take(BAND).take_while(is_high).count();
    let after = samples[at..].iter().take(BAND).take_while(is_high).count();
    samples[at - before..at + after].fill(Complex32::ZERO);
}
