//! Two stations on one frequency.
//!
//! Rounds alone cannot part them, since neither has any spectrum to itself. So the first round
//! starts both from the Viterbi algorithm's solution for `S1 + ρ S2`, where ρ is the ratio of their
//! amplitudes. Their paths are taken to be flat: a fit would let each explain the other's errors.

use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::PairSplitter;

use super::frame::Frame;
use super::grid::{Grid, STATION_LEN};
use super::station::Station;
use super::workspace::Workspace;

/// The ratio of the two amplitudes is taken to lie within these.
const MIN_RATIO: f32 = 0.05;
const MAX_RATIO: f32 = 0.95;
/// The two stations take up about half of the noise, and a little is added for their echoes.
const NOISE_OVER_RESIDUAL: f32 = 2.0;
const MIN_NOISE: f32 = 0.002;

#[derive(Clone, Debug)]
pub(super) struct Pair {
    /// Which of the scene's stations is the stronger. The weaker is the next, and has the same bins.
    first: usize,
    splitter: PairSplitter,
    weaker: Vec<Complex32>,
}

impl Pair {
    pub(super) fn new(grid: &Grid, first: usize) -> Self {
        let splitter = PairSplitter::new(grid.station_rate_hz());
        Self { first, splitter, weaker: vec![Complex32::ZERO; STATION_LEN] }
    }

    pub(super) fn indices(&self) -> Range<usize> {
        self.first..self.first + 2
    }

    /// The first round of both stations. `noise` is the residual's power within them.
    pub(super) fn split(
        &mut self,
        stations: &[Station],
        noise: f32,
        frame: &mut Frame,
        work: &mut Workspace,
    ) {
        let stronger = &stations[self.first];
        let weaker = &stations[self.first + 1];
        let ratio = (weaker.amplitude / stronger.amplitude).clamp(MIN_RATIO, MAX_RATIO);
        stronger.cut_out(frame, self.first, work);
        work.transform.inverse(&work.spectrum, &mut work.samples);
        let noise = NOISE_OVER_RESIDUAL * noise / stronger.power() + MIN_NOISE;
        self.splitter.process(ratio, noise, &mut work.samples, &mut self.weaker);
        work.transform.forward(&work.samples, &mut work.spectrum);
        stronger.remodulate(frame, self.first, 0.0, work);
        work.transform.forward(&self.weaker, &mut work.spectrum);
        weaker.remodulate(frame, self.first + 1, 0.0, work);
    }
}
