//! An impulse blanker for MPX input, with a threshold that follows the signal.
//!
//! A click spreads over the whole band, and after the subcarrier's filter over several symbols, so
//! it is removed before. With m the mean magnitude of the signal, sample n is an impulse if
//!
//! ```text
//! |x[n]| > 7 m
//! ```
//!
//! A straight line replaces it. Before that, m is raised to what the medians of this block and the
//! next one show, which an impulse does not move and the onset of a loud passage does.
//!
//! While there have been no impulses for a while, only some blocks are looked at, which spares a
//! clean signal most of the cost.

use super::peak::peak;

/// It is rounded up to a power of two samples. Longer takes longer bursts for impulses, and more
/// drum beats too.
const MIN_BLOCK_S: f64 = 0.6e-3;
/// In mean magnitudes. Processed audio peaks near 5, and Gaussian noise passes 7 once in some
/// minutes. Lower catches weaker clicks, and cuts into the signal.
const THRESHOLD: f32 = 7.0;
/// The samples beside an impulse belong to it while they are above this share of the threshold.
const SKIRT_SHARE: f32 = 0.5;
/// The mean magnitude of Gaussian noise, over its median.
const MEAN_PER_MEDIAN: f32 = 1.2;
/// The samples of each block that go into the mean. More is steadier, and costs time.
const LEVEL_SAMPLES: usize = 8;
/// The weight of one block in the mean, which makes it last about 50 ms.
const LEVEL_WEIGHT: f32 = 1.0 / 64.0;
/// Keeps silence from decaying into subnormal numbers, which are slow.
const LEVEL_FLOOR: f32 = 1e-30;
/// Every block is looked at for this long at the start, and after an impulse.
const FIRST_WATCH_S: f64 = 2.0;
const WATCH_S: f64 = 60.0;
/// Otherwise one in this many is. More saves time, and lets more impulses by before one is seen.
const IDLE_STRIDE: u64 = 8;
/// The count of impulses is halved after this long.
const COUNT_S: f64 = 20.0;

#[derive(Clone, Debug)]
pub(super) struct Blanker {
    block_s: f64,
    block_len: usize,
    /// A block that is not yet whole, or one with an impulse and what has come of the next.
    held: Vec<f32>,
    /// The sample before the next block.
    previous: f32,
    mean_magnitude: f32,
    magnitudes: Vec<f32>,
    /// The number of the next block, and of the first that need not be looked at.
    block_number: u64,
    watch_until: u64,
    /// The impulses since the block of that number.
    impulses: u64,
    counted_from: u64,
}

impl Blanker {
    pub(super) fn new(rate_hz: f64) -> Self {
        let block_len = ((rate_hz * MIN_BLOCK_S) as usize).next_power_of_two();
        let block_s = block_len as f64 / rate_hz;
        Self {
            block_s,
            block_len,
            held: Vec::new(),
            previous: 0.0,
            mean_magnitude: 0.0,
            magnitudes: Vec::new(),
            block_number: 0,
            watch_until: (FIRST_WATCH_S / block_s) as u64,
            impulses: 0,
            counted_from: 0,
        }
    }

    /// Hands `output` the samples that `mpx` completes. Clean blocks are not copied.
    pub(super) fn process(&mut self, mut mpx: &[f32], mut output: impl FnMut(&[f32])) {
        while !mpx.is_empty() {
            if self.held.is_empty() {
                let (clean, rest) = mpx.split_at(self.pass_clean_blocks(mpx));
                if !clean.is_empty() {
                    output(clean);
                }
                mpx = rest;
            }
            let missing = self.block_len - self.held.len() % self.block_len;
            let (taken, rest) = mpx.split_at(missing.min(mpx.len()));
            self.held.extend_from_slice(taken);
            self.release_held(&mut output);
            mpx = rest;
        }
        if self.counted_s() > COUNT_S {
            self.impulses /= 2;
            self.counted_from = self.counted_from.midpoint(self.block_number);
        }
    }

    /// What was held back, as it is.
    pub(super) fn finish(&mut self) -> Vec<f32> {
        std::mem::take(&mut self.held)
    }

    /// Lately.
    pub(super) fn impulses_per_second(&self) -> f64 {
        self.impulses as f64 / self.counted_s().max(1.0)
    }

    fn counted_s(&self) -> f64 {
        (self.block_number - self.counted_from) as f64 * self.block_s
    }

    /// Returns how many samples at the start are whole blocks with no impulse.
    fn pass_clean_blocks(&mut self, mpx: &[f32]) -> usize {
        let mut passed = 0;
        for block in mpx.chunks_exact(self.block_len) {
            if self.block_number < self.watch_until || self.block_number.is_multiple_of(IDLE_STRIDE)
            {
                if peak(block) > THRESHOLD * self.mean_magnitude {
                    break;
                }
                self.track_level(block);
            }
            self.pass(block);
            passed += block.len();
        }
        passed
    }

    fn track_level(&mut self, block: &[f32]) {
        let sum: f32 = block[..LEVEL_SAMPLES].iter().map(|sample| sample.abs()).sum();
        if sum.is_finite() {
            let magnitude = sum / LEVEL_SAMPLES as f32 + LEVEL_FLOOR;
            self.mean_magnitude += LEVEL_WEIGHT * (magnitude - self.mean_magnitude);
        }
    }

    fn pass(&mut self, block: &[f32]) {
        self.previous = block[block.len() - 1];
        self.block_number += 1;
    }

    fn release_held(&mut self, output: &mut impl FnMut(&[f32])) {
        let mut held = std::mem::take(&mut self.held);
        let mut released = self.pass_clean_blocks(&held);
        if held.len() - released == 2 * self.block_len {
            self.replace_impulses(&mut held);
            self.track_level(&held[..self.block_len]);
            self.pass(&held[..self.block_len]);
            released = self.block_len + self.pass_clean_blocks(&held[self.block_len..]);
        }
        if released > 0 {
            output(&held[..released]);
            held.drain(..released);
        }
        self.held = held;
    }

    /// Those that peak in the first of two blocks. They may reach into the second.
    fn replace_impulses(&mut self, samples: &mut [f32]) {
        for block in samples.chunks(self.block_len) {
            let median = self.median_magnitude(block);
            if median.is_finite() {
                self.mean_magnitude = self.mean_magnitude.max(MEAN_PER_MEDIAN * median);
            }
        }
        let threshold = THRESHOLD * self.mean_magnitude;
        let is_skirt = |sample: &&f32| sample.abs() > SKIRT_SHARE * threshold;
        for at in 0..self.block_len {
            if samples[at].abs() > threshold {
                let first = at - samples[..at].iter().rev().take_while(is_skirt).count();
                let end = at + samples[at..].iter().take_while(is_skirt).count();
                let before = if first == 0 { self.previous } else { samples[first - 1] };
                let after = samples.get(end).copied().unwrap_or(before);
                interpolate(before, &mut samples[first..end], after);
                self.impulses += 1;
                self.watch_until = self.block_number + (WATCH_S / self.block_s) as u64;
            }
        }
    }

    fn median_magnitude(&mut self, block: &[f32]) -> f32 {
        self.magnitudes.clear();
        self.magnitudes.extend(block.iter().map(|sample| sample.abs()));
        *self.magnitudes.select_nth_unstable_by(block.len() / 2, f32::total_cmp).1
    }
}

fn interpolate(before: f32, gap: &mut [f32], after: f32) {
    let step = (after - before) / (gap.len() + 1) as f32;
    for (index, sample) in gap.iter_mut().enumerate() {
        *sample = before + step * (index + 1) as f32;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn blanked(mpx: &[f32], chunk: usize) -> Vec<f32> {
        let mut blanker = Blanker::new(171e3);
        let mut output: Vec<f32> = Vec::new();
        for chunk in mpx.chunks(chunk) {
            blanker.process(chunk, |samples| output.extend(samples));
        }
        output.extend(blanker.finish());
        output
    }

    fn tone(n: usize) -> f32 {
        (n as f32 * 0.05).sin()
    }

    #[test]
    fn clicks_of_any_width_and_place_go_in_any_chunks() {
        let mut mpx: Vec<f32> = (0..20_000).map(tone).collect();
        for (index, start) in (300..19_000).step_by(511).enumerate() {
            mpx[start..][..1 + index % 5].fill(if index % 2 == 0 { 8.0 } else { -1e4 });
        }
        let whole = blanked(&mpx, mpx.len());
        assert_eq!(whole.len(), mpx.len());
        assert!(whole.iter().enumerate().all(|(n, sample)| (sample - tone(n)).abs() < 0.02));
        assert!([1, 100, 777].into_iter().all(|chunk| blanked(&mpx, chunk) == whole));
    }

    #[test]
    fn clicks_that_begin_late_are_soon_noticed() {
        let mut mpx: Vec<f32> = (0..600_000).map(|n| tone(n % 1257)).collect();
        for at in (400_000..599_000).step_by(3421) {
            mpx[at] = 8.0;
        }
        let missed = blanked(&mpx, 4096).iter().filter(|sample| **sample > 2.0).count();
        assert!(missed < 16, "{missed} of 59");
    }

    #[test]
    fn the_onset_of_a_loud_passage_is_left_alone() {
        for onset in [5000, 5110, 5119] {
            let level = |n: usize| if n < onset { 0.001 } else { 1.0 };
            let mpx: Vec<f32> = (0..10_000).map(|n| level(n) * tone(n)).collect();
            assert!(blanked(&mpx, 999) == mpx, "onset at {onset}");
        }
    }
}
