//! All that is known to be in the capture, and the rounds that take a frame apart.
//!
//! This is successive interference cancellation, iterated: each station in turn, the strongest
//! first, is rebuilt from what the others leave. Nesterov's momentum speeds the rounds up.

use biphase_dsp::Complex32;

use super::frame::{Frame, Rebuilt};
use super::grid::{Grid, quantile};
use super::pair::Pair;
use super::settings::Effort;
use super::spur::Spur;
use super::station::{BODY_HZ, Station};
use super::workspace::Workspace;

/// How much of its knowledge a channel keeps at each step, once it is found. Higher is steadier, and
/// follows a drifting echo later.
const TRACKING_FORGETTING: f32 = 0.9;
/// How much each frame counts in the residual's spectrum.
const NOISE_GAIN: f32 = 0.15;
/// The share of the bands that lie on the floor.
const FLOOR_SHARE: f32 = 0.1;
/// Stations closer than this lie on top of each other.
pub(super) const CLOSE_HZ: f64 = 160e3;
/// The rounds for a station that is alone, under another, and under a band of noise. Time goes with
/// their number; more gains nothing on the rows echo-60us, 100k-30dB and hd-neighbour.
const LONE_ROUNDS: usize = 3;
const CROWDED_ROUNDS: usize = 6;
const NOISE_BAND_ROUNDS: usize = 12;
/// The most paths that are fitted to each frame, and the rounds before each step of that. Each such
/// path takes as long as three steady stations.
const MAX_MOVING: usize = 2;
const REFIT_ROUNDS: usize = 2;
/// The first half of a frame all but forgets the frame before. Keeping more lags (row driving).
const REFIT_FORGETTING: [f32; 2] = [0.05, 0.9];
/// For two stations on one frequency, the noise is taken to be this many times the floor.
const PAIR_NOISE_RATIO: f32 = 2.0;
/// Higher momentum overshoots.
const MAX_MOMENTUM: f32 = 0.85;
/// Two stations closer than this are one, and a station this near a channel is that channel's.
pub(super) const SAME_STATION_HZ: f64 = 60e3;
/// The noise in the multiplex, in Hz² per Hz, above which there is no station.
pub(super) const MAX_MPX_NOISE: f32 = 4000.0;
/// A station that has moved this far, or fallen to this share of its power, has gone: what is
/// followed in its place is something else.
const MAX_DRIFT_HZ: f64 = 25e3;
const MIN_POWER_SHARE: f32 = 0.03;
/// When the residual grows by this ratio, something has come. Lower notices more, and surveys more.
pub(super) const MAX_RISE: f32 = 2.5;
/// A band of noise is this many times the usual noise, over this width, within this reach of the
/// carrier, and has this share of the station's power.
const NOISE_BAND_RATIO: f32 = 8.0;
const NOISE_BAND_WIDTH_HZ: f64 = 15e3;
const NOISE_BAND_REACH_HZ: f64 = 75e3;
const NOISE_BAND_SHARE: f32 = 0.02;

/// A station that is left to the channel filter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bystander {
    pub(super) hz: f64,
    pub(super) power: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Scene {
    pub(super) grid: Grid,
    /// The strongest first.
    pub(super) stations: Vec<Station>,
    /// Two of them that share a frequency.
    pub(super) pair: Option<Pair>,
    pub(super) spurs: Vec<Spur>,
    pub(super) bystanders: Vec<Bystander>,
    /// The receiver's IQ imbalance.
    pub(super) imbalance: Option<Complex32>,
    /// The residual's power in each band.
    pub(super) noise: Vec<f32>,
    /// The rounds that each station needs.
    pub(super) rounds: Vec<usize>,
    /// The power in a band that holds nothing but the receiver's noise.
    pub(super) floor: f32,
    /// Each station as it was when the scene last settled. `None` if the scene is not to be kept.
    settled: Option<Vec<Settled>>,
}

#[derive(Clone, Copy, Debug)]
struct Settled {
    carrier_hz: f64,
    power: f32,
    residual: f32,
}

/// What a station does in one frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    /// With none, it stays as the frame has it.
    pub(super) rounds: usize,
    /// With a forgetting factor, it learns from the frame.
    pub(super) forgetting: Option<f32>,
}

impl Scene {
    /// An empty scene, in which all of `powers` is noise.
    pub(super) fn new(grid: Grid, powers: Vec<f32>, imbalance: Option<Complex32>) -> Self {
        Self {
            grid,
            floor: quantile(&powers[grid.captured()], FLOOR_SHARE),
            stations: Vec::new(),
            pair: None,
            spurs: Vec::new(),
            bystanders: Vec::new(),
            imbalance,
            noise: powers,
            rounds: Vec::new(),
            settled: None,
        }
    }

    /// Which station is the one in the channel at `hz`.
    pub(super) fn station_at(&self, hz: f64) -> Option<usize> {
        let distance = |index: &usize| (self.stations[*index].carrier_hz - hz).abs();
        let candidates = (0..self.stations.len()).filter(|index| !self.is_weaker_of_pair(*index));
        let nearest = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        nearest.filter(|index| distance(index) < SAME_STATION_HZ)
    }

    fn is_weaker_of_pair(&self, index: usize) -> bool {
        self.pair.as_ref().is_some_and(|pair| index + 1 == pair.indices().end)
    }

    /// The residual's power in the body of a station at `hz`.
    pub(super) fn residual_around(&self, hz: f64) -> f32 {
        self.noise[self.grid.bands_around(hz, BODY_HZ)].iter().sum()
    }

    /// What that would be with nothing but the receiver's noise.
    pub(super) fn floor_around(&self, hz: f64) -> f32 {
        self.floor * self.grid.bands_around(hz, BODY_HZ).len() as f32
    }

    /// The middle of a band of noise that covers part of a station, if there is one.
    pub(super) fn noise_band(&self, station: &Station) -> Option<f64> {
        let threshold = NOISE_BAND_RATIO * station.usual_noise(&self.noise);
        let mut power = 0.0;
        let mut moment = 0.0;
        let mut width_hz = 0.0;
        for band in self.grid.bands_around(station.carrier_hz, NOISE_BAND_REACH_HZ) {
            if self.noise[band] > threshold {
                power += self.noise[band];
                moment += self.grid.middle_hz(band) * self.grid.band_hz();
                width_hz += self.grid.band_hz();
            }
        }
        let is_harmful = power > NOISE_BAND_SHARE * station.power();
        (is_harmful && width_hz > NOISE_BAND_WIDTH_HZ).then(|| moment / width_hz)
    }

    /// Whether another station lies on top of this one.
    pub(super) fn is_crowded(&self, station: &Station) -> bool {
        let is_close = |other: &&Station| (other.carrier_hz - station.carrier_hz).abs() < CLOSE_HZ;
        self.stations.iter().filter(is_close).count() > 1
    }

    /// Sets each station's rounds. Until the scene `is_complete`, a band of noise may yet turn out to
    /// be a station, and is not worth many.
    pub(super) fn choose_rounds(&mut self, is_complete: bool) {
        let rounds = |station: &Station| match (
            self.noise_band(station).filter(|_| self.pair.is_none()),
            self.is_crowded(station),
        ) {
            (Some(_), _) if is_complete => NOISE_BAND_ROUNDS,
            (Some(_), _) | (_, true) => CROWDED_ROUNDS,
            (None, false) => LONE_ROUNDS,
        };
        self.rounds = self.stations.iter().map(rounds).collect();
    }

    /// Takes the present state as the one that [`Self::fits`] compares with.
    pub(super) fn settle(&mut self) {
        let settled = |station: &Station| Settled {
            carrier_hz: station.carrier_hz,
            power: station.power(),
            residual: self.residual_around(station.carrier_hz),
        };
        self.settled = Some(self.stations.iter().map(settled).collect());
    }

    pub(super) fn is_settled(&self) -> bool {
        self.settled.is_some()
    }

    pub(super) fn invalidate(&mut self) {
        self.settled = None;
    }

    /// Whether each station is still there, and still where it was.
    pub(super) fn is_sound(&self) -> bool {
        let is_there = |(index, (station, was)): (usize, (&Station, &Settled))| {
            (station.modulation.noise() < MAX_MPX_NOISE || self.is_weaker_of_pair(index))
                && (station.carrier_hz - was.carrier_hz).abs() < MAX_DRIFT_HZ
                && station.power() > MIN_POWER_SHARE * was.power
        };
        self.settled
            .as_ref()
            .is_some_and(|settled| self.stations.iter().zip(settled).enumerate().all(is_there))
    }

    /// Whether it is sound, and nothing new has come.
    pub(super) fn fits(&self) -> bool {
        let is_quiet =
            |was: &Settled| self.residual_around(was.carrier_hz) < MAX_RISE * was.residual;
        self.is_sound() && self.settled.iter().flatten().all(is_quiet)
    }

    /// Takes apart the next frame. `deliver` is called with each station's index when its signal is
    /// in the workspace.
    pub(super) fn process(
        &mut self,
        frame: &mut Frame,
        effort: Effort,
        work: &mut Workspace,
        deliver: impl FnMut(usize, &Station, &mut Workspace),
    ) {
        if let Some(imbalance) = self.imbalance {
            frame.remove_image(imbalance);
        }
        if frame.spurs.is_empty() {
            for spur in &self.spurs {
                let amplitude = spur.predict(&self.grid);
                let amplitude = amplitude.unwrap_or_else(|| spur.measure(&frame.residual));
                spur.subtract(amplitude, &mut frame.residual);
                frame.spurs.push(amplitude);
            }
        }
        let patience = if effort == Effort::Full { 1 } else { 2 };
        let task = |(station, rounds): (&Station, &usize)| Task {
            rounds: match effort {
                Effort::Full => *rounds,
                Effort::Reduced => rounds.div_ceil(2).max(2),
                Effort::Low | Effort::Minimal => 2,
            },
            forgetting: station.is_due(patience).then_some(TRACKING_FORGETTING),
        };
        let mut tasks: Vec<Task> = self.stations.iter().zip(&self.rounds).map(task).collect();
        let mut moving: Vec<usize> =
            (0..tasks.len()).filter(|at| self.stations[*at].path.is_moving()).collect();
        let allowed = if effort == Effort::Full { MAX_MOVING } else { 0 };
        for index in moving.split_off(allowed.min(moving.len())) {
            self.stations[index].path.hold_steady();
        }
        if !moving.is_empty() {
            self.refit(frame, &moving, work);
        }
        for index in moving {
            tasks[index].forgetting = None;
        }
        self.separate(frame, &tasks, effort, work, deliver);
        for (spur, amplitude) in self.spurs.iter_mut().zip(&frame.spurs) {
            spur.follow(&self.grid, *amplitude);
        }
    }

    /// Fits the `moving` stations' paths to this very frame, a half of it at a time.
    fn refit(&mut self, frame: &mut Frame, moving: &[usize], work: &mut Workspace) {
        let mut tasks = vec![Task { rounds: REFIT_ROUNDS, forgetting: None }; self.stations.len()];
        for &index in moving {
            self.stations[index].predict(work);
        }
        for forgetting in REFIT_FORGETTING {
            for &index in moving {
                tasks[index].forgetting = Some(forgetting);
            }
            self.separate(frame, &tasks, Effort::Full, work, |_, _, _| {});
        }
        for &index in moving {
            self.stations[index].note_motion();
        }
    }

    /// Does each station's task on a frame whose spurs have been subtracted.
    pub(super) fn separate(
        &mut self,
        frame: &mut Frame,
        tasks: &[Task],
        effort: Effort,
        work: &mut Workspace,
        mut deliver: impl FnMut(usize, &Station, &mut Workspace),
    ) {
        frame.stations.resize_with(self.stations.len(), Rebuilt::default);
        let paired = self.pair.as_ref().map_or(0..0, Pair::indices);
        let is_paired = |index: usize| paired.contains(&index);
        // In the first round, the stations still to come are noise to those before them.
        let mut unknown = self.noise.clone();
        for (index, station) in self.stations.iter_mut().enumerate().rev() {
            if tasks[index].rounds > 0 {
                station.restore(frame, index);
                if is_paired(index) {
                    // They leave a hole in the residual, which says nothing of the noise.
                    station.design(&vec![PAIR_NOISE_RATIO * self.floor; self.noise.len()], false);
                } else {
                    station.design(&unknown, true);
                }
                station.add_expected(1.0, &mut unknown);
            }
        }
        let rounds = tasks.iter().map(|task| task.rounds).max().unwrap_or(0);
        for round in 0..rounds {
            for (index, task) in tasks.iter().enumerate().filter(|(_, task)| round < task.rounds) {
                if round == 0 && is_paired(index) {
                    let noise = self.residual_around(self.stations[index].carrier_hz);
                    if let Some(pair) = self.pair.as_mut().filter(|_| index == paired.start) {
                        pair.split(&self.stations, noise, frame, work);
                    }
                    continue;
                }
                let station = &mut self.stations[index];
                if round == 1 && !is_paired(index) {
                    station.design(&self.noise, false);
                }
                let is_last = round + 1 == task.rounds;
                station.rebuild(frame, index, if is_last { 0.0 } else { momentum(round) }, work);
                if is_last {
                    deliver(index, station, work);
                    station.learn(task.forgetting, effort > Effort::Low && !is_paired(index), work);
                }
            }
            for (spur, amplitude) in self.spurs.iter().zip(&mut frame.spurs) {
                let more = spur.measure(&frame.residual);
                spur.subtract(more, &mut frame.residual);
                *amplitude += more;
            }
        }
        let active = self.stations.iter().zip(tasks).filter(|(_, task)| task.rounds > 0);
        let spans = active.map(|(station, _)| station.bands());
        let bands = spans
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
            .unwrap_or(0..self.grid.bands);
        let powers = frame.band_powers(bands.clone(), &mut work.windowed);
        for (noise, power) in self.noise[bands].iter_mut().zip(powers) {
            if power.is_finite() {
                *noise += NOISE_GAIN * (power - *noise);
            }
        }
    }
}

/// The share of its last move that an estimate goes on by. It grows as in Nesterov's method.
fn momentum(round: usize) -> f32 {
    (round as f32 / (round as f32 + 2.0)).min(MAX_MOMENTUM)
}
