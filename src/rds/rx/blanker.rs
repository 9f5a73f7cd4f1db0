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

/// Longer takes longer bursts for impulses, and more drum beats too.
const BLOCK_S: f64 = 0.75e-3;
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
/// The count of impulses is halved after this long.
const COUNT_S: f64 = 20.0;

#[derive(Clone, Debug)]
pub(super) struct Blanker {
    rate_hz: f64,
    block_len: usize,
    /// What was last given out, then what waits for the next block.
    buffer: Vec<f32>,
    given_len: usize,
    /// The sample before the next block.
    previous: f32,
    mean_magnitude: f32,
    magnitudes: Vec<f32>,
    /// Both over the same recent time.
    impulses: u64,
    blocks: u64,
}

impl Blanker {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            block_len: ((rate_hz * BLOCK_S) as usize).next_multiple_of(32),
            buffer: Vec::new(),
            given_len: 0,
            previous: 0.0,
            mean_magnitude: 0.0,
            magnitudes: Vec::new(),
            impulses: 0,
            blocks: 0,
        }
    }

    /// The samples that `mpx` completes. Up to two blocks are held back.
    pub(super) fn process(&mut self, mpx: &[f32]) -> &[f32] {
        self.buffer.drain(..self.given_len);
        self.buffer.extend_from_slice(mpx);
        self.given_len = 0;
        while self.given_len + 2 * self.block_len <= self.buffer.len() {
            self.blank_block(self.given_len);
            self.given_len += self.block_len;
        }
        if self.counted_s() > COUNT_S {
            self.impulses /= 2;
            self.blocks /= 2;
        }
        &self.buffer[..self.given_len]
    }

    /// What was held back, as it is.
    pub(super) fn finish(&mut self) -> &[f32] {
        self.buffer.drain(..self.given_len);
        self.given_len = self.buffer.len();
        &self.buffer
    }

    /// Lately.
    pub(super) fn impulses_per_second(&self) -> f64 {
        self.impulses as f64 / self.counted_s().max(1.0)
    }

    fn counted_s(&self) -> f64 {
        self.blocks as f64 * self.block_len as f64 / self.rate_hz
    }

    fn blank_block(&mut self, start: usize) {
        let end = start + self.block_len;
        if any_above(&self.buffer[start..end], THRESHOLD * self.mean_magnitude) {
            let median = self.median_magnitude(start).max(self.median_magnitude(end));
            if median.is_finite() {
                self.mean_magnitude = self.mean_magnitude.max(MEAN_PER_MEDIAN * median);
            }
            self.replace_impulses(start);
        }
        let sum: f32 = self.buffer[start..][..LEVEL_SAMPLES].iter().map(|x| x.abs()).sum();
        if sum.is_finite() {
            let magnitude = sum / LEVEL_SAMPLES as f32 + LEVEL_FLOOR;
            self.mean_magnitude += LEVEL_WEIGHT * (magnitude - self.mean_magnitude);
        }
        self.previous = self.buffer[end - 1];
        self.blocks += 1;
    }

    fn median_magnitude(&mut self, start: usize) -> f32 {
        self.magnitudes.clear();
        self.magnitudes.extend(self.buffer[start..][..self.block_len].iter().map(|x| x.abs()));
        *self.magnitudes.select_nth_unstable_by(self.block_len / 2, f32::total_cmp).1
    }

    /// Those that peak in the block at `start`. They may reach into the next.
    fn replace_impulses(&mut self, start: usize) {
        let threshold = THRESHOLD * self.mean_magnitude;
        let is_skirt = |sample: &&f32| sample.abs() > SKIRT_SHARE * threshold;
        let samples = &mut self.buffer[start..][..2 * self.block_len];
        for peak in 0..self.block_len {
            if samples[peak].abs() > threshold {
                let first = peak - samples[..peak].iter().rev().take_while(is_skirt).count();
                let end = peak + samples[peak..].iter().take_while(is_skirt).count();
                let before = if first == 0 { self.previous } else { samples[first - 1] };
                let after = samples.get(end).copied().unwrap_or(before);
                interpolate(before, &mut samples[first..end], after);
                self.impulses += 1;
            }
        }
    }
}

/// It looks at every sample without stopping early, which vectorises.
fn any_above(samples: &[f32], threshold: f32) -> bool {
    samples.iter().map(|sample| u32::from(sample.abs() > threshold)).sum::<u32>() > 0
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
        let mut output = Vec::new();
        for chunk in mpx.chunks(chunk) {
            output.extend(blanker.process(chunk));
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
    fn the_onset_of_a_loud_passage_is_left_alone() {
        for onset in [5000, 5110, 5119] {
            let level = |n: usize| if n < onset { 0.001 } else { 1.0 };
            let mpx: Vec<f32> = (0..10_000).map(|n| level(n) * tone(n)).collect();
            assert!(blanked(&mpx, 999) == mpx, "onset at {onset}");
        }
    }
}
