//! Finding a sync word or its inverse, at any level and some way off tune.
//!
//! A sum of byte-sized discriminator values passes about one sample in 300 of noise. Those are
//! correlated with the waveform of the word, at every carrier offset: with u the N samples scaled
//! to unit length and s the waveform, the match is max over f of |sum u conj(s) e^(-j 2 pi f t)|^2 / N^2.

use std::array;
use std::f32::consts::{PI, TAU};

use fearless_simd::{Simd, dispatch, f32x16, i8x64, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use super::burst::{Burst, MARGIN, SYNC_BITS};
use super::estimate::{Estimate, TYPICAL_INDEX};
use super::history::{FULL_SLOPE, History, LEAD, Planar};
use super::pulse;

const SYNC_SAMPLES: usize = 2 * SYNC_BITS;

/// Three standard deviations of noise. Lower finds weaker bursts, and costs time.
const MIN_SLOPE_SUM: i8 = (0.27 * FULL_SLOPE * SYNC_BITS as f32) as i8;
/// The least squared correlation with the waveform. A burst at 3 dB gives about 0.45.
const MIN_MATCH: f32 = 0.22;
/// A word this clear is passed on though it does not match, as when the carrier is still settling.
const CLEAR_SLOPE_SUM: i8 = 2 * MIN_SLOPE_SUM;
/// The first position that matches may be this far ahead of the best.
const PEAK_WIDTH: usize = 2;

/// Carrier offsets tried, and the distance between them in cycles per bit: ±0.12 in all.
const OFFSETS: usize = 32;
const OFFSET_STEP: f32 = 0.0077;
/// Samples that are summed before the offsets are tried.
const GROUP: usize = 4;
const GROUPS: usize = SYNC_SAMPLES / GROUP;

/// Old samples are dropped this many at a time.
const FORGET_AT: usize = 32 * 1024;
const LANES: usize = 64;

/// A place where the sync word may be.
#[derive(Clone, Copy, Debug)]
pub struct Sighting {
    /// The sample of the stream nearest to the centre of the first bit.
    pub sample: u64,
    /// Whether it is the inverse of the word.
    pub inverted: bool,
    /// Cycles per bit.
    offset: f32,
    matched: f32,
}

/// Holds as much of a stream as its longest burst needs, and finds the bursts in it.
pub struct SyncSearch {
    history: History,
    word: Word,
    /// How many samples must follow a position before it is looked at.
    reach: usize,
    /// The first position in the history that has not been looked at.
    next: usize,
}

struct Word {
    bits: [bool; SYNC_BITS],
    /// The waveform. That of the inverse is its conjugate.
    re: [f32; SYNC_SAMPLES],
    im: [f32; SYNC_SAMPLES],
    /// For each group, the cosines and sines that undo each offset.
    turns: [[[f32; OFFSETS]; 2]; GROUPS],
}

fn offset(bin: usize) -> f32 {
    (bin as f32 - (OFFSETS - 1) as f32 / 2.0) * OFFSET_STEP
}

impl SyncSearch {
    /// Looks for `bits` and their inverse, at the start of bursts of up to `longest_bits`.
    pub fn new(bits: [bool; SYNC_BITS], longest_bits: usize) -> Self {
        let phase = |n: usize| PI * TYPICAL_INDEX * pulse::turns(&bits, n as f64 / 2.0) as f32;
        let turns = array::from_fn(|group| {
            let angle = |bin| -TAU * offset(bin) * (group * GROUP / 2) as f32;
            [array::from_fn(|bin| angle(bin).cos()), array::from_fn(|bin| angle(bin).sin())]
        });
        let re = array::from_fn(|n| phase(n).cos());
        let im = array::from_fn(|n| phase(n).sin());
        let reach = 2 * longest_bits.max(SYNC_BITS) + LANES + 4 * MARGIN;
        Self { history: History::new(), word: Word { bits, re, im, turns }, reach, next: LEAD }
    }

    /// Takes interleaved I and Q. Earlier sightings are no longer valid.
    pub fn push(&mut self, iq: &[f32]) {
        if self.next > FORGET_AT {
            self.history.forget(self.next - LEAD);
            self.next = LEAD;
        }
        self.history.push(iq);
    }

    /// Ends the stream, so that its last samples can be searched too.
    pub fn finish(&mut self) {
        self.history.pad(self.reach + LEAD);
    }

    /// The next sighting, if the samples so far hold one. Many are false.
    pub fn find(&mut self) -> Option<Sighting> {
        dispatch!(crate::simd::level(), simd => find(simd, self))
    }

    /// Leaves out the first `bits` of the burst that was sighted last.
    pub fn skip(&mut self, bits: usize) {
        self.next = (self.next + 2 * bits).min(self.history.slopes.len());
    }

    /// Measures the transmitter on the sync word of a sighting, expecting this [`Burst::drift`].
    pub fn burst(&self, sighting: &Sighting, drift: f32) -> Burst<'_> {
        let position = (sighting.sample - self.history.forgotten) as usize + LEAD;
        let word = self.word.bits.map(|bit| bit != sighting.inverted);
        let estimate = Estimate::new(TAU * sighting.offset, drift);
        Burst::acquire(self.history.samples_from(position - MARGIN), estimate, &word)
    }

    /// The sum of the squared magnitudes of all samples so far, without DC.
    pub fn energy(&self) -> f64 {
        self.history.energy
    }

    #[inline(always)]
    fn correlate<S: Simd>(&self, simd: S, position: usize, inverted: bool) -> Sighting {
        let Planar { re, im } = self.history.samples_from(position);
        let re = &re[..SYNC_SAMPLES];
        let im = &im[..SYNC_SAMPLES];
        let word = &self.word;
        let flip = pulse::sign(inverted);
        let [mut mixed_re, mut mixed_im] = [[0.0; SYNC_SAMPLES]; 2];
        for n in 0..SYNC_SAMPLES {
            // By phase alone, so that a pulse from another system counts no more than a sample.
            let sample = Complex32::new(re[n], im[n]);
            let phase = sample * (sample.norm_sqr() + f32::MIN_POSITIVE).sqrt().recip();
            let mixed = phase * Complex32::new(word.re[n], flip * word.im[n]);
            mixed_re[n] = mixed.re;
            mixed_im[n] = mixed.im;
        }
        let mut sum_re = [f32x16::splat(simd, 0.0); 2];
        let mut sum_im = sum_re;
        for (group, [cos, sin]) in word.turns.iter().enumerate() {
            let n = group * GROUP;
            let total = |x: &[f32; SYNC_SAMPLES]| (x[n] + x[n + 2]) + (x[n + 1] + x[n + 3]);
            let re = total(&mixed_re);
            let im = total(&mixed_im);
            for half in 0..2 {
                let cos = f32x16::from_slice(simd, &cos.as_chunks::<16>().0[half]);
                let sin = f32x16::from_slice(simd, &sin.as_chunks::<16>().0[half]);
                sum_re[half] += cos * re - sin * im;
                sum_im[half] += sin * re + cos * im;
            }
        }
        let low = sum_re[0] * sum_re[0] + sum_im[0] * sum_im[0];
        let high = sum_re[1] * sum_re[1] + sum_im[1] * sum_im[1];
        let best = low.max(high).reduce_max();
        let peaks = low.simd_eq(best).to_bitmask() | high.simd_eq(best).to_bitmask() << 16;
        let best_bin = peaks.trailing_zeros() as usize;
        Sighting {
            sample: self.history.forgotten + (position - LEAD) as u64,
            inverted,
            offset: offset(best_bin),
            matched: best / (SYNC_SAMPLES * SYNC_SAMPLES) as f32,
        }
    }
}

#[simd]
fn find<S: Simd>(simd: S, search: &mut SyncSearch) -> Option<Sighting> {
    let end = search.history.slopes.len().saturating_sub(search.reach);
    while search.next < end {
        let slopes = &search.history.slopes[search.next..][..SYNC_SAMPLES + LANES];
        let mut sums = i8x64::splat(simd, 0);
        for (n, bit) in search.word.bits.iter().enumerate() {
            let slopes = i8x64::from_slice(simd, &slopes[2 * n..][..LANES]);
            sums = if *bit { sums + slopes } else { sums - slopes };
        }
        let count = LANES.min(end - search.next);
        let passed = sums.max(-sums).simd_ge(MIN_SLOPE_SUM).to_bitmask();
        let mut passed = passed & (u64::MAX >> (LANES - count));
        while passed != 0 {
            let lane = passed.trailing_zeros() as usize;
            passed &= passed - 1;
            let position = search.next + lane;
            let inverted = sums[lane] < 0;
            let mut best = search.correlate(simd, position, inverted);
            if best.matched < MIN_MATCH && sums[lane].abs() < CLEAR_SLOPE_SUM {
                continue;
            }
            search.next = position + 1;
            for later in position + 1..=position + PEAK_WIDTH {
                let rival = search.correlate(simd, later, inverted);
                if rival.matched > best.matched {
                    best = rival;
                    search.next = later + 1;
                }
            }
            return Some(best);
        }
        search.next += count;
    }
    None
}
