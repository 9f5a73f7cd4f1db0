//! Finding out what a capture holds, from a short run of frames.
//!
//! The strongest hump in what is left of the spectrum is tried as a station: its channel is learnt,
//! and it is kept if it demodulates quietly. Its subtraction bares the next.

mod same_channel;
mod spurs;
mod training;

use super::frame::{self, Frame, mean_band_powers};
use super::grid::{Grid, STATION_BANDS};
use super::humps;
use super::scene::{Bystander, MAX_MPX_NOISE, SAME_STATION_HZ, Scene};
use super::settings::Effort;
use super::station::{Station, fm_density};
use super::workspace::Workspace;

/// The frames that a survey wants: about an eighth of a second. More finds weaker things, and holds
/// up the output for longer.
pub(super) const FRAMES: usize = 16;
/// With fewer frames than this, nothing can be told. It is also how many show an envelope.
pub(super) const MIN_FRAMES: usize = 4;
/// Stations further apart than this do not overlap.
pub(super) const OVERLAP_HZ: f64 = 330e3;
/// A hump is this many times as strong as the floor of the spectrum.
const MIN_HUMP: f32 = 2.5;
/// A hump with a rougher envelope than this is noise...
const MAX_ROUGHNESS: f32 = 0.23;
/// ...unless it is in the wanted channel and this far above the floor: echoes can make FM as rough.
const ROUGH_STATION_RATIO: f32 = 5.0;
/// In a band, a station that is this rough gets help. Noise 13 dB down gives this.
const NEEDY_ROUGHNESS: f32 = 0.025;
/// A neighbour is cancelled if its skirt would stand above the floor this near the wanted carrier,
/// with a multiplex that ends here. Further out cancels more of them, for little gain.
const GUARDED_HZ: f64 = 70e3;
const ASSUMED_TOP_HZ: f64 = 75e3;
/// Spurs are looked for this far from a station.
const SPUR_REACH_HZ: f64 = 130e3;
/// A station that ends this far from its hump was only a part of it.
const MOVED_HZ: f64 = 10e3;
/// With more noise than this in its multiplex, in Hz² per Hz, the wanted station gets a second start.
const RETRY_MPX_NOISE: f32 = 3000.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub(super) purpose: Purpose,
    /// The most humps that are tried as stations.
    pub(super) max_trials: usize,
    pub(super) effort: Effort,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Purpose {
    /// The station at this frequency, and whatever harms it.
    Channel(f64),
    /// Every station that needs help, and whatever harms those. A clean one is tried, for what it
    /// may hide, if it has `probe_ratio` times the power of the noise.
    Band { probe_ratio: f32 },
}

struct Survey<'a> {
    request: Request,
    scene: Scene,
    frames: &'a mut [Frame],
    work: &'a mut Workspace,
    /// The residual's smoothed spectrum.
    heights: Vec<f32>,
    /// The humps that have been dealt with.
    tried_hz: Vec<f64>,
    trials: usize,
}

/// The scene in `frames`, which are left with their spurs subtracted.
pub(super) fn survey(
    grid: Grid,
    request: Request,
    frames: &mut [Frame],
    work: &mut Workspace,
) -> Scene {
    let imbalance = frame::imbalance(frames);
    if let Some(imbalance) = imbalance {
        for frame in frames.iter_mut() {
            frame.remove_image(imbalance);
        }
    }
    let received: Vec<Frame> = some(frames).cloned().collect();
    let scene = Scene::new(grid, mean_band_powers(frames), imbalance);
    let heights = humps::heights(&grid, &scene.noise);
    let mut survey =
        Survey { request, scene, frames, work, heights, tried_hz: Vec::new(), trials: 0 };
    while let Some(hz) = survey.strongest_hump() {
        if !survey.remove_strong_spur(hz) {
            survey.examine(hz);
        }
    }
    if let Purpose::Channel(hz) = request.purpose {
        survey.try_pair(hz);
    }
    // A path that moves has not had its chance yet. What is left of a stronger station also seems to.
    let is_real = |(index, station): (usize, &Station)| {
        station.modulation.noise() < MAX_MPX_NOISE || index == 0 && station.path.is_moving()
    };
    if survey.scene.pair.is_none() {
        survey.keep_stations(
            &survey.scene.stations.iter().enumerate().map(is_real).collect::<Vec<_>>(),
        );
    }
    if let Purpose::Band { .. } = request.purpose {
        let needed = survey.needed_stations(&received);
        survey.keep_stations(&needed);
    }
    survey.remove_weak_spurs();
    survey.scene.choose_rounds(true);
    survey.scene
}

/// A few of `frames`, spread over them all.
fn some(frames: &[Frame]) -> impl ExactSizeIterator<Item = &Frame> {
    frames.iter().step_by(frames.len() / MIN_FRAMES).take(MIN_FRAMES)
}

impl Survey<'_> {
    /// The middle of the strongest hump that has not been dealt with.
    fn strongest_hump(&self) -> Option<f64> {
        let grid = &self.scene.grid;
        let mut best = None;
        let mut best_height = MIN_HUMP * self.scene.floor;
        for band in STATION_BANDS / 2..grid.bands - STATION_BANDS / 2 {
            let hz = grid.middle_hz(band);
            let height = self.heights[band];
            let is_peak = height >= self.heights[band - 1] && height >= self.heights[band + 1];
            // The wanted station may be only a shoulder on its neighbour.
            let is_wanted = self.distance_to_channel(hz) <= grid.band_hz() / 2.0;
            let carriers = self.scene.stations.iter().map(|station| &station.carrier_hz);
            let is_apart = |other_hz: &f64| (other_hz - hz).abs() > SAME_STATION_HZ;
            if height > best_height
                && (is_peak || is_wanted)
                && carriers.chain(&self.tried_hz).all(is_apart)
            {
                best = Some(hz);
                best_height = height;
            }
        }
        best
    }

    fn distance_to_channel(&self, hz: f64) -> f64 {
        match self.request.purpose {
            Purpose::Channel(channel_hz) => (hz - channel_hz).abs(),
            Purpose::Band { .. } => f64::INFINITY,
        }
    }

    /// Tries a hump as a station, notes it as a bystander, or passes over it as noise.
    fn examine(&mut self, hz: f64) {
        self.tried_hz.push(hz);
        let hump = Bystander { hz, power: self.scene.residual_around(hz) };
        let over_floor = hump.power / self.scene.floor_around(hz);
        let is_wanted = self.distance_to_channel(hz) < SAME_STATION_HZ;
        let roughness =
            humps::variation(&self.scene.grid, some(self.frames), hz, self.work).roughness;
        let is_fm = roughness < MAX_ROUGHNESS || is_wanted && over_floor > ROUGH_STATION_RATIO;
        if !is_fm || !hump.power.is_normal() {
            return;
        }
        let is_worth_trying = match self.request.purpose {
            Purpose::Channel(_) if is_wanted => true,
            Purpose::Channel(channel_hz) => {
                self.request.effort > Effort::Low && self.harms(hump, channel_hz)
            }
            Purpose::Band { probe_ratio } => {
                roughness > NEEDY_ROUGHNESS || over_floor > probe_ratio
            }
        };
        // The wanted station's place is kept for it.
        if !is_worth_trying || self.trials >= self.request.max_trials && !is_wanted {
            return self.scene.bystanders.push(hump);
        }
        if matches!(self.request.purpose, Purpose::Band { .. }) && roughness > NEEDY_ROUGHNESS {
            while let Some(at) = self.scene.bystanders.iter().position(|it| self.harms(*it, hz)) {
                let neighbour = self.scene.bystanders.remove(at);
                self.try_station(neighbour, None);
            }
        }
        self.try_station(hump, None);
        // If the station moved away, the hump was two, and the other is still to be found.
        let has_moved = |station: &Station| (station.carrier_hz - hz).abs() > MOVED_HZ;
        if self.scene.stations.last().is_some_and(has_moved)
            && self.trials < self.request.max_trials
        {
            self.tried_hz.pop();
        }
        if let Purpose::Channel(channel_hz) = self.request.purpose {
            let noise =
                self.scene.stations.last().map_or(0.0, |station| station.modulation.noise());
            if is_wanted && noise > RETRY_MPX_NOISE {
                self.retry_as_symmetric(channel_hz);
            }
        }
    }

    /// Whether a station's skirt would stand above the floor within the body of one at `hz`.
    fn harms(&self, station: Bystander, hz: f64) -> bool {
        let distance_hz = ((station.hz - hz).abs() - GUARDED_HZ).max(0.0);
        let share = fm_density(distance_hz, ASSUMED_TOP_HZ) * self.scene.grid.band_hz();
        station.power * share as f32 > self.scene.floor
    }

    fn measure_residual(&mut self) {
        self.scene.noise = mean_band_powers(self.frames);
        self.heights = humps::heights(&self.scene.grid, &self.scene.noise);
    }

    /// For each station, whether it was `received` in need of help, or harms one that was.
    fn needed_stations(&mut self, received: &[Frame]) -> Vec<bool> {
        let mut needy_hz = Vec::new();
        for station in &self.scene.stations {
            let hz = station.carrier_hz;
            let roughness =
                humps::variation(&self.scene.grid, received.iter(), hz, self.work).roughness;
            if roughness > NEEDY_ROUGHNESS || self.scene.is_crowded(station) {
                needy_hz.push(hz);
            }
        }
        let is_needed = |station: &Station| {
            let hump = Bystander { hz: station.carrier_hz, power: station.power() };
            needy_hz.iter().any(|hz| *hz == hump.hz || self.harms(hump, *hz))
        };
        self.scene.stations.iter().map(is_needed).collect()
    }

    /// Puts back the stations for which `is_kept` is false.
    fn keep_stations(&mut self, is_kept: &[bool]) {
        for index in (0..is_kept.len()).rev().filter(|index| !is_kept[*index]) {
            let station = self.scene.stations.remove(index);
            for frame in self.frames.iter_mut() {
                station.restore(frame, index);
                frame.stations.remove(index);
            }
        }
        if is_kept.contains(&false) {
            self.measure_residual();
        }
    }
}
