//! Finding that a channel holds two stations.
//!
//! Two constant envelopes with shares `p` and `1 − p` of the power give it the variance
//! `2p(1 − p)`, from which their first levels are taken.

use super::{SPUR_REACH_HZ, Survey, some};
use crate::fm::front_end::humps;
use crate::fm::front_end::pair::Pair;
use crate::fm::front_end::scene::MAX_MPX_NOISE;
use crate::fm::front_end::settings::Effort;
use crate::fm::front_end::station::Station;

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

impl Survey<'_> {
    /// Tries two stations in the channel, if one does not explain it.
    pub(super) fn try_pair(&mut self, hz: f64) {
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
}
