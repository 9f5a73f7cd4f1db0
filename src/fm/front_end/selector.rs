//! The choice between the fixed channel's MPX and the adaptive one, so that adapting never harms.
//!
//! Each is judged by its noise where a multiplex holds nothing: beside the pilot, and just above its
//! top. The score is the running mean of the ratio of the two, in decibels.

use std::collections::VecDeque;
use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::{Transform, bins};

use super::grid::decibels;
use super::modulation::GAPS_HZ;

/// The band above the multiplex that is measured is this wide.
const TOP_GAP_HZ: f64 = 3e3;
/// The adaptive MPX is taken above the first score, and left below the second. Each change moves
/// the subcarriers' phase, so a wider gap costs fewer bits and reacts later.
const TAKE_DB: f64 = 2.0;
const LEAVE_DB: f64 = 0.5;
/// The blocks that the score is averaged over.
const AVERAGED_BLOCKS: f64 = 24.0;
/// One MPX fades into the other over this many samples.
const FADE: f32 = 256.0;

/// What the adaptive stages made of one frame.
#[derive(Clone, Debug)]
pub(super) struct Block {
    /// The number of its first sample.
    pub(super) start: u64,
    pub(super) mpx: Vec<f32>,
    pub(super) choice: Choice,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Choice {
    /// Whichever is quieter.
    Quieter,
    /// The fixed channel holds something else, however quiet that is.
    Adaptive,
    Plain,
}

#[derive(Clone, Debug)]
pub(super) struct Selector {
    rate_hz: f64,
    top_hz: f64,
    /// The fixed channel's MPX, from the sample `next` on.
    plain: Vec<f32>,
    next: u64,
    blocks: VecDeque<Block>,
    score_db: f64,
    scored: f64,
    is_adaptive: bool,
    /// The adaptive MPX's share of the output.
    mix: f32,
    transform: Option<Transform>,
}

impl Selector {
    /// For a multiplex that ends below `top_hz`.
    pub(super) fn new(rate_hz: f64, top_hz: f64) -> Self {
        Self {
            rate_hz,
            top_hz: top_hz.min(rate_hz / 2.0 - 2.0 * TOP_GAP_HZ),
            plain: Vec::new(),
            next: 0,
            blocks: VecDeque::new(),
            score_db: 0.0,
            scored: 0.0,
            is_adaptive: false,
            mix: 0.0,
            transform: None,
        }
    }

    pub(super) fn is_adaptive(&self) -> bool {
        self.is_adaptive
    }

    pub(super) fn add_plain(&mut self, mpx: &[f32]) {
        self.plain.extend_from_slice(mpx);
    }

    pub(super) fn add_block(&mut self, block: Block) {
        if block.start >= self.next {
            self.blocks.push_back(block);
        }
    }

    /// Lets the blocks to come decide alone.
    pub(super) fn forget_score(&mut self) {
        self.scored = 0.0;
    }

    /// Appends the MPX that is settled, but none from `hold` on: blocks will come for that.
    pub(super) fn process(&mut self, hold: Option<u64>, mpx: &mut Vec<f32>) {
        let end = self.next + self.plain.len() as u64;
        let is_ready = |block: &&Block| block.start + block.mpx.len() as u64 <= end;
        let ready = self.blocks.iter().take_while(is_ready).count();
        // All of them are scored first, so that the first has the benefit of the last.
        for index in 0..ready {
            self.score(index);
        }
        for _ in 0..ready {
            self.pass_block(mpx);
        }
        let limit = self.blocks.front().map(|block| block.start).or(hold);
        if limit.is_none() {
            self.is_adaptive = false;
            self.mix = 0.0;
        }
        self.pass_plain(limit.unwrap_or(end), mpx);
    }

    /// Appends all the rest.
    pub(super) fn finish(&mut self, mpx: &mut Vec<f32>) {
        self.process(Some(self.next), mpx);
        while !self.blocks.is_empty() {
            self.pass_block(mpx);
        }
        self.pass_plain(u64::MAX, mpx);
    }

    fn pass_plain(&mut self, until: u64, mpx: &mut Vec<f32>) {
        let count = until.saturating_sub(self.next).min(self.plain.len() as u64) as usize;
        mpx.extend_from_slice(&self.plain[..count]);
        self.plain.drain(..count);
        self.next += count as u64;
    }

    fn pass_block(&mut self, mpx: &mut Vec<f32>) {
        let Some(block) = self.blocks.pop_front() else { return };
        self.pass_plain(block.start, mpx);
        let first = mpx.len();
        self.pass_plain(block.start + block.mpx.len() as u64, mpx);
        self.is_adaptive = match block.choice {
            Choice::Quieter if self.is_adaptive => self.score_db > LEAVE_DB,
            Choice::Quieter => self.score_db > TAKE_DB,
            Choice::Adaptive => true,
            Choice::Plain => false,
        };
        let output = &mut mpx[first..];
        let target = f32::from(self.is_adaptive);
        let mut faded = 0;
        while self.mix != target && faded < output.len() {
            self.mix += (target - self.mix).clamp(-1.0 / FADE, 1.0 / FADE);
            output[faded] += self.mix * (block.mpx[faded] - output[faded]);
            faded += 1;
        }
        if self.is_adaptive {
            let end = output.len();
            output[faded..].copy_from_slice(&block.mpx[faded..end]);
        }
    }

    fn score(&mut self, index: usize) {
        let block = &self.blocks[index];
        let len = block.mpx.len();
        let plain = &self.plain[(block.start - self.next) as usize..];
        // One transform serves both: one is the real part, and the other the imaginary.
        let mut both: Vec<Complex32> =
            plain.iter().zip(&block.mpx).map(|(a, b)| Complex32::new(*a, *b)).collect();
        let mut spectrum = vec![Complex32::ZERO; len];
        self.transform.get_or_insert_with(|| Transform::new(len)).forward(&both, &mut spectrum);
        bins::hann(&spectrum, &mut both);
        let ratio_db = |gaps: &[Range<f64>]| {
            let bin = |hz: f64| (hz / self.rate_hz * len as f64).round() as usize;
            let mut plain = 0.0;
            let mut adaptive = 0.0;
            for bin in gaps.iter().flat_map(|gap| bin(gap.start)..bin(gap.end)) {
                plain += (both[bin] + both[len - bin].conj()).norm_sqr();
                adaptive += (both[bin] - both[len - bin].conj()).norm_sqr();
            }
            decibels(plain) - decibels(adaptive)
        };
        let top_gap = self.top_hz..self.top_hz + TOP_GAP_HZ;
        let score_db = (ratio_db(&GAPS_HZ) + ratio_db(&[top_gap])) / 2.0;
        if score_db.is_finite() {
            self.scored = (self.scored + 1.0).min(AVERAGED_BLOCKS);
            self.score_db += (score_db - self.score_db) / self.scored;
        }
    }
}
