//! Learning a new station's channel, by going over the same frames several times.

use biphase_dsp::separation::bins::BAND;

use super::{SPUR_REACH_HZ, Survey};
use crate::fm::front_end::scene::{Bystander, CLOSE_HZ, Task};
use crate::fm::front_end::station::{BODY_HZ, Station};

/// Before a station is first rebuilt, this share of its hump is taken to be noise.
const FIRST_NOISE_SHARE: f32 = 0.02;
/// Forgetting is quick while a channel is being found, since its first steps are far off.
const TRAINING_FORGETTING: f32 = 0.7;
/// Training goes over the frames again while the residual falls to less than this share.
const PROGRESS: f32 = 0.85;
const MAX_PASSES: usize = 5;
/// The most echoes that get taps of their own. Each adds half to the time for learning.
const MAX_LATE_ECHOES: usize = 3;

impl Survey<'_> {
    /// Adds a station and learns it. `own` is its power in each band, if that is known.
    pub(super) fn try_station(&mut self, hump: Bystander, own: Option<Vec<f32>>) {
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

    /// Starts the last station again from `hz`. FM is symmetric, so if one side of it is the
    /// stronger, the excess is taken to be a band of noise.
    pub(super) fn retry_as_symmetric(&mut self, hz: f64) {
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

    /// Goes over the frames with the stations around `hz`, until they leave little more.
    pub(super) fn train(&mut self, hz: f64) {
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
}
