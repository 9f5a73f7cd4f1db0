//! Noncoherent sequence detection: a soft-output Viterbi search with per-survivor phase estimation.
//!
//! A state is the last three bits. Each path keeps a fading sum z of its correlations c as its
//! phase reference, so no modulation index needs a trellis of its own. A step adds |z + c| - |z| to
//! the path's metric, and leaves z = forgetting_factor * (z + c). The reliability of a bit is the
//! margin over the best rival path that has it the other way.

use fearless_simd::{Simd, dispatch, f32x8, prelude::*, u32x8};
use fearless_simd_macros::simd;

use super::estimate::Waveforms;
use super::history::Planar;

const STATES: usize = 8;
/// A bit shapes its own pair of samples and this many more that lie within the burst.
pub(super) const TAIL_PAIRS: usize = 2;
/// A margin beyond this many nats is not followed up.
const MAX_MARGIN_NATS: f32 = 30.0;
/// A margin overstates how sure a bit is, since the phase reference is noisy too. Higher makes
/// the soft bits too sure of wrong bits; lower, too unsure of right ones.
const MARGIN_SCALE: f32 = 0.6;
/// What a path loses by contradicting a known bit.
const KNOWN_BIT_PENALTY: f32 = 1000.0;

/// The choice between the two paths into each state.
#[derive(Clone, Copy, Default)]
struct Merge {
    /// Positive where the path whose oldest bit is 1 won.
    margins: [f32; STATES],
    /// Where the last 32 bits of the two differ, the newest lowest.
    differences: [u32; STATES],
}

pub(super) struct Detector<'a> {
    pub(super) waveforms: Waveforms,
    /// Turns correlations into nats.
    pub(super) weight: f32,
    /// The share of the phase reference that outlives a bit.
    pub(super) forgetting_factor: f32,
    /// One entry for each bit to detect.
    pub(super) known: &'a [Option<bool>],
}

impl Detector<'_> {
    pub(super) fn detect(&self, aligned: Planar) -> Vec<f32> {
        let mut merges = vec![Merge::default(); self.known.len() + TAIL_PAIRS];
        let last =
            dispatch!(crate::simd::level(), simd => search(simd, self, aligned, &mut merges));
        let mut soft = trace_back(&merges, last);
        soft.truncate(self.known.len());
        soft
    }
}

/// Fills `merges`, and returns the state in which the best path ends.
#[simd]
fn search<S: Simd>(simd: S, detector: &Detector, aligned: Planar, merges: &mut [Merge]) -> usize {
    // Indexed by the oldest bit of the pattern and the half of the pair; the lanes are the states.
    let zero = f32x8::splat(simd, 0.0);
    let mut wave_re = [[zero; 2]; 2];
    let mut wave_im = [[zero; 2]; 2];
    for (pattern, pair) in detector.waveforms.pairs.iter().enumerate() {
        for (half, sample) in pair.iter().enumerate() {
            wave_re[pattern / STATES][half][pattern % STATES] = sample.re * detector.weight;
            wave_im[pattern / STATES][half][pattern % STATES] = sample.im * detector.weight;
        }
    }
    let advance = detector.waveforms.advance.map(|turn| turn * detector.forgetting_factor);
    let newest_bits = u32x8::from_slice(simd, &[0, 1, 0, 1, 0, 1, 0, 1]);
    let against_zero = f32x8::from_fn(simd, |state| (state % 2) as f32 * KNOWN_BIT_PENALTY);
    let penalties = [against_zero, -against_zero + KNOWN_BIT_PENALTY];

    // A score leaves out the length of the path's reference, which the next step adds back.
    let mut scores = zero;
    let mut totals = zero;
    let mut reference_re = zero;
    let mut reference_im = zero;
    let mut paths = u32x8::splat(simd, 0);
    let pairs = aligned.re.as_chunks::<2>().0.iter().zip(aligned.im.as_chunks::<2>().0);
    for (step, (merge, (pair_re, pair_im))) in merges.iter_mut().zip(pairs).enumerate() {
        let before: [_; 2] = scores.interleave(scores).into();
        let mut re: [_; 2] = reference_re.interleave(reference_re).into();
        let mut im: [_; 2] = reference_im.interleave(reference_im).into();
        let mut after = [zero; 2];
        let mut faded = [zero; 2];
        for oldest in 0..2 {
            let cos = wave_re[oldest];
            let sin = wave_im[oldest];
            let sum_re = re[oldest]
                + ((cos[0] * pair_re[0] + sin[0] * pair_im[0])
                    + (cos[1] * pair_re[1] + sin[1] * pair_im[1]));
            let sum_im = im[oldest]
                + ((cos[0] * pair_im[0] - sin[0] * pair_re[0])
                    + (cos[1] * pair_im[1] - sin[1] * pair_re[1]));
            let length = (sum_re * sum_re + sum_im * sum_im).sqrt();
            after[oldest] = before[oldest] + length;
            faded[oldest] = after[oldest] - length * detector.forgetting_factor;
            re[oldest] = sum_re * advance[oldest].re - sum_im * advance[oldest].im;
            im[oldest] = sum_re * advance[oldest].im + sum_im * advance[oldest].re;
        }
        let one_wins = after[1].simd_gt(after[0]);
        (after[1] - after[0]).store_slice(&mut merge.margins);
        totals = one_wins.select(after[1], after[0]);
        scores = one_wins.select(faded[1], faded[0]);
        reference_re = one_wins.select(re[1], re[0]);
        reference_im = one_wins.select(im[1], im[0]);
        let (zero_path, one_path) = (paths + paths).interleave(paths + paths);
        (zero_path ^ one_path).store_slice(&mut merge.differences);
        paths = one_wins.select(one_path, zero_path) | newest_bits;
        if let Some(Some(bit)) = detector.known.get(step) {
            scores -= penalties[usize::from(*bit)];
        }
    }
    (0..STATES).max_by(|a, b| totals[*a].total_cmp(&totals[*b])).unwrap_or(0)
}

fn trace_back(merges: &[Merge], mut state: usize) -> Vec<f32> {
    let mut soft = vec![MAX_MARGIN_NATS; merges.len()];
    for (step, merge) in merges.iter().enumerate().rev() {
        let margin = merge.margins[state];
        let mut differences =
            if margin.abs() < MAX_MARGIN_NATS { merge.differences[state] } else { 0 };
        while differences != 0 {
            if let Some(bit) = step.checked_sub(differences.trailing_zeros() as usize) {
                soft[bit] = soft[bit].min(margin.abs());
            }
            differences &= differences - 1;
        }
        // Only later steps could lower this one, and they are done.
        soft[step] *= if state % 2 == 1 { MARGIN_SCALE } else { -MARGIN_SCALE };
        state = state / 2 + usize::from(margin > 0.0) * STATES / 2;
    }
    soft
}
