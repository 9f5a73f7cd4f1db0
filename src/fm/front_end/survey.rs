//! Finding out what a capture holds, from a short run of frames.
//!
//! The strongest hump in what is left of the spectrum is tried as a station: its channel is learnt,
//! and it is kept if it demodulates quietly. Its subtraction bares the next.

use biphase_dsp::separation::bins::BAND;

use super::frame::{self, Frame, mean_band_powers};
use super::grid::{Grid, STATION_BANDS};
use super::humps;
use super::pair::Pair;
use super::scene::{Bystander, CLOSE_HZ, MAX_MPX_NOISE, SAME_STATION_HZ, Scene, Task};
use super::settings::Effort;
use super::spur::{Spur, find_lines};
use super::station::{BODY_HZ, Station, fm_density};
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
/// A line with this share of the power around it would capture the discriminator.
const STRONG_LINE_SHARE: f32 = 0.1;
/// With this share, it may be a quiet station's own carrier.
const CARRIER_LINE_SHARE: f32 = 0.25;
/// Spurs are looked for this far from a station.
const SPUR_REACH_HZ: f64 = 130e3;
/// More lines than this around a station are its own: it is sending a test tone.
const MAX_SPURS: usize = 10;
/// Two lines closer than this many bins are one.
const SAME_LINE_BINS: f64 = 2.0;
/// Before a station is first rebuilt, this share of its hump is taken to be noise.
const FIRST_NOISE_SHARE: f32 = 0.02;
/// Forgetting is quick while a channel is being found, since its first steps are far off.
const TRAINING_FORGETTING: f32 = 0.7;
/// Training goes over the frames again while the residual falls to less than this share.
const PROGRESS: f32 = 0.85;
const MAX_PASSES: usize = 5;
/// A line is no spur if the envelope's variance grows by this ratio without it.
const MAX_ROUGHENING: f32 = 3.0;
/// A station that ends this far from its hump was only a part of it.
const MOVED_HZ: f64 = 10e3;
/// Two stations are tried where one leaves this many times the floor, and this noise in its
/// multiplex, in Hz² per Hz. They are kept if that noise falls to this share, and below the last.
const PAIR_RESIDUAL_RATIO: f32 = 8.0;
const PAIR_MPX_NOISE: f32 = 150.0;
const PAIR_NOISE_SHARE: f32 = 0.6;
const MAX_PAIR_MPX_NOISE: f32 = 1200.0;
/// The variance of their power is at most 0.5, but for the noise.
const MAX_PAIR_VARIANCE: f32 = 0.56;
/// The square of the least difference between their shares. Equal ones cannot be told apart.
const MIN_PAIR_IMBALANCE: f32 = 0.02;
/// The most echoes that get taps of their own. Each adds half to the time for learning.
const MAX_LATE_ECHOES: usize = 3;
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

    /// Starts the last station again from `hz`. FM is symmetric, so if one side of it is the
    /// stronger, the excess is taken to be a band of noise.
    fn retry_as_symmetric(&mut self, hz: f64) {
        let grid = self.scene.grid;
        let mut is_kept = vec![true; self.scene.stations.len() - 1];
        is_kept.push(false);
        self.keep_stations(&is_kept);
        let mut own = self.scene.noise.clone();
        for band in grid.bands_around(hz, SPUR_REACH_HZ) {
            let mirror = (grid.bin(2.0 * hz - grid.middle_hz(band)) / BAND as f64) as usize;
            own[band] = own[band].min(self.scene.noise[mirror]);
        }
        let power = own[grid.bands_around(hz, BODY_HZ)].iter().sum();
        self.try_station(Bystander { hz, power }, Some(own));
    }

    /// Tries two stations in the channel, if one does not explain it.
    fn try_pair(&mut self, hz: f64) {
        let Some(wanted) = self.scene.station_at(hz) else { return };
        let single = &self.scene.stations[wanted];
        let single_noise = single.modulation.noise();
        let is_unexplained =
            self.scene.residual_around(hz) > PAIR_RESIDUAL_RATIO * self.scene.floor_around(hz);
        let is_poor = is_unexplained && single_noise > PAIR_MPX_NOISE;
        if !is_poor || self.scene.is_crowded(single) || self.request.effort <= Effort::Low {
            return;
        }
        let scene = self.scene.clone();
        let frames = self.frames.to_vec();
        let is_kept = |(index, station): (usize, &Station)| {
            index != wanted && station.modulation.noise() < MAX_MPX_NOISE
        };
        self.keep_stations(&scene.stations.iter().enumerate().map(is_kept).collect::<Vec<_>>());
        let grid = scene.grid;
        let variance = humps::variation(&grid, some(self.frames), hz, self.work).of_power;
        if variance < MAX_PAIR_VARIANCE {
            let first = self.scene.stations.len();
            let power = self.scene.residual_around(hz);
            let share = 0.5 + 0.5 * (1.0 - 2.0 * variance).max(MIN_PAIR_IMBALANCE).sqrt();
            for share in [share, 1.0 - share] {
                let own: Vec<f32> = self.scene.noise.iter().map(|power| power * share).collect();
                self.scene.stations.push(Station::new(grid, hz, share * power, &own, self.work));
            }
            self.scene.pair = Some(Pair::new(&grid, first));
            self.scene.noise[grid.bands_around(hz, SPUR_REACH_HZ)].fill(scene.floor);
            self.train(hz);
            if self.scene.stations[first].modulation.noise()
                < MAX_PAIR_MPX_NOISE.min(PAIR_NOISE_SHARE * single_noise)
            {
                return;
            }
        }
        self.scene = scene;
        self.frames.clone_from_slice(&frames);
    }

    /// Whether a station's skirt would stand above the floor within the body of one at `hz`.
    fn harms(&self, station: Bystander, hz: f64) -> bool {
        let distance_hz = ((station.hz - hz).abs() - GUARDED_HZ).max(0.0);
        let share = fm_density(distance_hz, ASSUMED_TOP_HZ) * self.scene.grid.band_hz();
        station.power * share as f32 > self.scene.floor
    }

    /// Removes the strongest line around a hump, if it would be taken for the hump's carrier. Returns
    /// whether it did. They go one at a time, since a strong one hides what the next is.
    fn remove_strong_spur(&mut self, hz: f64) -> bool {
        let grid = self.scene.grid;
        let bands = grid.bands_around(hz, SPUR_REACH_HZ);
        let power: f32 = self.scene.noise[bands.clone()].iter().sum();
        let Some(line) = find_lines(&grid, self.frames, bands).into_iter().next() else {
            return false;
        };
        let share = line.power / power;
        if share < STRONG_LINE_SHARE
            || share > CARRIER_LINE_SHARE && line.is_modulated(&grid, self.frames)
        {
            return false;
        }
        // Taking out a spur steadies the envelope, and taking out a station's own line roughens it.
        let mut without: Vec<Frame> = some(self.frames).cloned().collect();
        for frame in &mut without {
            line.subtract(line.measure(&frame.residual), &mut frame.residual);
        }
        let before = humps::variation(&grid, some(self.frames), hz, self.work).absolute;
        let after = humps::variation(&grid, without.iter(), hz, self.work).absolute;
        after < MAX_ROUGHENING * before && self.add_spurs(vec![line])
    }

    /// Removes the lines that the stations leave. Any sooner, a quiet station would be taken for some.
    fn remove_weak_spurs(&mut self) {
        let grid = self.scene.grid;
        for index in 0..self.scene.stations.len() {
            let hz = self.scene.stations[index].carrier_hz;
            if self.add_spurs(find_lines(&grid, self.frames, grid.bands_around(hz, SPUR_REACH_HZ)))
            {
                self.train(hz);
            }
        }
    }

    /// Returns whether any were added.
    fn add_spurs(&mut self, mut spurs: Vec<Spur>) -> bool {
        let known = &self.scene.spurs;
        spurs.retain(|new| known.iter().all(|old| (old.bin - new.bin).abs() > SAME_LINE_BINS));
        let is_full = known.len() >= MAX_SPURS * self.request.max_trials;
        if spurs.is_empty() || spurs.len() > MAX_SPURS || is_full {
            return false;
        }
        for spur in spurs {
            for frame in self.frames.iter_mut() {
                let amplitude = spur.measure(&frame.residual);
                spur.subtract(amplitude, &mut frame.residual);
                frame.spurs.push(amplitude);
            }
            self.scene.spurs.push(spur);
        }
        self.measure_residual();
        true
    }

    fn measure_residual(&mut self) {
        self.scene.noise = mean_band_powers(self.frames);
        self.heights = humps::heights(&self.scene.grid, &self.scene.noise);
    }

    /// Adds a station and learns it. `own` is its power in each band, if that is known.
    fn try_station(&mut self, hump: Bystander, own: Option<Vec<f32>>) {
        self.trials += 1;
        let grid = self.scene.grid;
        let station = Station::new(
            grid,
            hump.hz,
            hump.power,
            own.as_ref().unwrap_or(&self.scene.noise),
            self.work,
        );
        // Until the residual is measured, whatever could be the station is taken to be.
        let before = self.scene.noise.clone();
        match own {
            Some(own) => {
                self.scene.noise = before.iter().zip(own).map(|(all, own)| all - own).collect()
            }
            None => station.add_expected(-2.0, &mut self.scene.noise),
        }
        for (noise, before) in self.scene.noise.iter_mut().zip(before) {
            *noise = noise.max(before * FIRST_NOISE_SHARE).max(self.scene.floor.min(before));
        }
        self.scene.stations.push(station);
        self.train(hump.hz);
        let index = self.scene.stations.len() - 1;
        for _ in 0..MAX_LATE_ECHOES {
            if !self.scene.stations[index].add_late_echo(self.frames, index, self.work) {
                break;
            }
            self.train(hump.hz);
        }
    }

    /// Goes over the frames with the stations around `hz`, until they leave little more.
    fn train(&mut self, hz: f64) {
        let mut last = f32::INFINITY;
        for _ in 0..MAX_PASSES {
            self.scene.choose_rounds(false);
            let task = |(station, rounds): (&Station, &usize)| Task {
                rounds: if (station.carrier_hz - hz).abs() < CLOSE_HZ { *rounds } else { 0 },
                forgetting: Some(TRAINING_FORGETTING),
            };
            let tasks: Vec<Task> =
                self.scene.stations.iter().zip(&self.scene.rounds).map(task).collect();
            for frame in self.frames.iter_mut() {
                self.scene.separate(frame, &tasks, self.request.effort, self.work, |_, _, _| {});
            }
            self.measure_residual();
            let left: f32 =
                self.scene.noise[self.scene.grid.bands_around(hz, SPUR_REACH_HZ)].iter().sum();
            if left > PROGRESS * last {
                break;
            }
            last = left;
        }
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
