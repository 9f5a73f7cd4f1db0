//! The adaptive stages for many channels of one capture at once.
//!
//! It works beside a channelizer, and gives a second MPX for those channels that need one. All of
//! them share one scene, so a strong station is rebuilt once for all its neighbours.

use super::describe;
use super::finding::Finding;
use super::frame::{Frame, Framer};
use super::grid::{Grid, decibels};
use super::scene::{SAME_STATION_HZ, Scene};
use super::settings::{Effort, Width};
use super::survey::{self, FRAMES, MIN_FRAMES, Purpose, Request};
use super::workspace::Workspace;
use crate::error::Error;
use crate::fm::IQ_RATES_HZ;

/// While nothing changes, the time between surveys doubles from the first of these to the second.
const FIRST_PAUSE_S: f64 = 6.0;
const MAX_PAUSE_S: f64 = 24.0;
/// The least time between surveys, when the scene has stopped fitting.
const MIN_PAUSE_S: f64 = 1.5;
/// One station is tried for each this much of the capture.
const HZ_PER_TRIAL: f64 = 120e3;
/// A clean station may hide a weak one, and only rebuilding it shows that. It is tried from this
/// ratio to the noise: a low one in a narrow capture, where there is time for all, else a high one.
const NARROW_CAPTURE_HZ: f64 = 3.5e6;
const NARROW_PROBE_RATIO: f32 = 100.0;
const WIDE_PROBE_RATIO: f32 = 1600.0;

#[derive(Clone, Debug)]
pub(crate) struct BandFrontEnd {
    grid: Grid,
    offsets_hz: Vec<f64>,
    effort: Effort,
    framer: Framer,
    work: Workspace,
    /// I and Q, from the start of the next frame.
    input: Vec<f32>,
    /// Values to drop before `input` starts again, while no channel needs help.
    skip: u64,
    /// `None` while frames are gathered for a survey.
    scene: Option<Scene>,
    /// The channel of each of the scene's stations.
    channels: Vec<Option<usize>>,
    /// For each channel, what was last separated there.
    separated: Vec<Option<Separated>>,
    tracked_frames: usize,
    pause_s: f64,
    mpx: Vec<f32>,
}

/// A station that has been told apart from what lies around it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Separated {
    /// Its own power, without its neighbours'. A carrier of magnitude 1 reads 0.
    pub(crate) level_dbfs: f64,
    /// How far above its channel's frequency its carrier lies.
    pub(crate) mistuning_hz: f64,
    pub(crate) findings: Vec<Finding>,
}

impl BandFrontEnd {
    /// For the channels that lie `offsets_hz` above the middle of a capture.
    pub(crate) fn new(rate_hz: f64, offsets_hz: &[f64]) -> Result<Self, Error> {
        Error::check_iq(rate_hz, 0.0, IQ_RATES_HZ)?;
        let mpx_rate_hz = Width::Normal.mpx_rate_hz(rate_hz);
        let grid = Grid::new(rate_hz, mpx_rate_hz, -rate_hz / 2.0..=rate_hz / 2.0);
        Ok(Self {
            grid,
            offsets_hz: offsets_hz.to_vec(),
            effort: Effort::Full,
            framer: Framer::new(grid),
            work: Workspace::new(),
            input: Vec::new(),
            skip: 0,
            scene: None,
            channels: Vec::new(),
            separated: vec![None; offsets_hz.len()],
            tracked_frames: 0,
            pause_s: 0.0,
            mpx: Vec::new(),
        })
    }

    pub(crate) fn mpx_rate_hz(&self) -> f64 {
        self.grid.mpx_rate_hz()
    }

    /// Takes I and Q in turn. `deliver` gets a channel's index and its next few milliseconds of MPX,
    /// for as long as that channel needs help. An empty channel never gets any.
    pub(crate) fn process(&mut self, mut iq: &[f32], mut deliver: impl FnMut(usize, &[f32])) {
        while !iq.is_empty() {
            let skipped = self.skip.min(iq.len() as u64);
            self.skip -= skipped;
            iq = &iq[skipped as usize..];
            let frames = if self.scene.is_some() { 1 } else { FRAMES };
            let wanted = 2 * (frames * self.grid.hop() + 2 * self.grid.margin());
            let (piece, rest) = iq.split_at(iq.len().min(wanted - self.input.len()));
            self.input.extend_from_slice(piece);
            iq = rest;
            if self.input.len() == wanted {
                self.advance(frames, &mut deliver);
            }
        }
    }

    /// Delivers what the end of the input left waiting.
    pub(crate) fn finish(&mut self, mut deliver: impl FnMut(usize, &[f32])) {
        let frames =
            (self.input.len() / 2).saturating_sub(2 * self.grid.margin()) / self.grid.hop();
        if self.scene.is_none() && frames >= MIN_FRAMES {
            self.advance(frames, &mut deliver);
        }
        self.input.clear();
    }

    /// Caps the work from here on. Below [`Effort::Reduced`] nothing is delivered.
    pub(crate) fn set_effort(&mut self, effort: Effort) {
        self.effort = effort;
    }

    /// The station whose MPX a channel was last given.
    pub(crate) fn separated(&self, channel: usize) -> Option<&Separated> {
        self.separated.get(channel)?.as_ref()
    }

    /// Uses up `count` frames of the input.
    fn advance(&mut self, count: usize, deliver: &mut impl FnMut(usize, &[f32])) {
        if self.effort < Effort::Reduced {
            return self.rest(MIN_PAUSE_S);
        }
        let hop_values = 2 * self.grid.hop();
        let with_mirror = self.scene.as_ref().is_none_or(|scene| scene.imbalance.is_some());
        let frame = |index| self.framer.process(&self.input[index * hop_values..], with_mirror);
        let mut frames: Vec<Frame> = (0..count).map(frame).collect();
        self.input.drain(..count * hop_values);
        let is_new = self.scene.is_none();
        let mut scene = self.scene.take().unwrap_or_else(|| self.survey(&mut frames));
        if scene.stations.is_empty() {
            return self.rest(self.pause_s);
        }
        for frame in &mut frames {
            scene.process(frame, self.effort, &mut self.work, |index, station, work| {
                if let Some(channel) = self.channels[index] {
                    self.mpx.clear();
                    station.append_mpx(self.offsets_hz[channel], work, &mut self.mpx);
                    deliver(channel, &self.mpx);
                }
            });
        }
        if is_new {
            scene.settle();
            self.note_stations(&scene);
        }
        self.tracked_frames += count;
        let tracked_s = self.tracked_frames as f64 * self.grid.hop_seconds();
        if tracked_s < if scene.fits() { self.pause_s } else { MIN_PAUSE_S } {
            self.scene = Some(scene);
        }
    }

    /// Does nothing for some time, and then surveys.
    fn rest(&mut self, seconds: f64) {
        self.scene = None;
        self.input = Vec::new();
        self.skip = 2 * (seconds * self.grid.rate_hz) as u64;
    }

    fn survey(&mut self, frames: &mut [Frame]) -> Scene {
        let is_narrow = self.grid.rate_hz < NARROW_CAPTURE_HZ;
        let probe_ratio = if is_narrow { NARROW_PROBE_RATIO } else { WIDE_PROBE_RATIO };
        let request = Request {
            purpose: Purpose::Band { probe_ratio },
            max_trials: (self.grid.rate_hz / HZ_PER_TRIAL).ceil() as usize,
            effort: self.effort,
        };
        let scene = survey::survey(self.grid, request, frames, &mut self.work);
        self.channels =
            (0..scene.stations.len()).map(|index| self.channel_of(&scene, index)).collect();
        self.tracked_frames = 0;
        self.pause_s = (2.0 * self.pause_s).clamp(FIRST_PAUSE_S, MAX_PAUSE_S);
        scene
    }

    /// The channel nearest to a station, unless another station is nearer to that.
    fn channel_of(&self, scene: &Scene, station: usize) -> Option<usize> {
        let distance = |channel: &usize| {
            (self.offsets_hz[*channel] - scene.stations[station].carrier_hz).abs()
        };
        let channel =
            (0..self.offsets_hz.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        let is_its_own = scene.station_at(self.offsets_hz[channel]) == Some(station);
        (is_its_own && distance(&channel) < SAME_STATION_HZ).then_some(channel)
    }

    fn note_stations(&mut self, scene: &Scene) {
        for (station, channel) in scene.stations.iter().zip(&self.channels) {
            if let Some(channel) = *channel {
                self.separated[channel] = Some(Separated {
                    level_dbfs: decibels(station.power()),
                    mistuning_hz: station.carrier_hz - self.offsets_hz[channel],
                    findings: describe::findings(scene, self.offsets_hz[channel]),
                });
            }
        }
    }
}
