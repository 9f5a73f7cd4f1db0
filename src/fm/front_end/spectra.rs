//! The mean spectrum around the channel, before and after the front end, for a plot.

use std::f64::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND, HANN_POWER};
use biphase_dsp::taps::LowPass;

use super::finding::Spectra;
use super::grid::{Grid, STATION_LEN, decibels};

/// The bins in each point of the plot: about a kilohertz.
const POINT: usize = 8;
/// Points with no power are shown at this level.
const FLOOR_DB: f64 = -160.0;

#[derive(Clone, Debug)]
pub(super) struct SpectraMeter {
    grid: Grid,
    tuned_hz: f64,
    first_bin: usize,
    /// The fixed filter's power gain at each point.
    fixed_gains: Vec<f64>,
    before: Vec<f64>,
    after: Vec<f64>,
    frames: f64,
}

impl SpectraMeter {
    pub(super) fn new(grid: Grid, tuned_hz: f64, fixed: LowPass) -> Self {
        let first_bin = grid.first_band_of(tuned_hz) * BAND;
        let rate_hz = grid.station_rate_hz();
        let half = fixed.half_length(rate_hz) as i32;
        let gain = |point: usize| {
            let hz = grid.hz((first_bin + point * POINT + POINT / 2) as f64) - tuned_hz;
            let term = |n: f64| fixed.tap(n, rate_hz) * (TAU * hz / rate_hz * n).cos();
            (-half..=half).map(|n| term(n.into())).sum::<f64>().powi(2)
        };
        let points = STATION_LEN / POINT;
        Self {
            grid,
            tuned_hz,
            first_bin,
            fixed_gains: (0..points).map(gain).collect(),
            before: vec![0.0; points],
            after: vec![0.0; points],
            frames: 0.0,
        }
    }

    /// The power at each point of a spectrum that starts at the kept bin `first_bin`.
    pub(super) fn points(&self, spectrum: &[Complex32], first_bin: usize) -> Vec<f64> {
        let mut windowed = Vec::new();
        bins::hann(spectrum, &mut windowed);
        let mut points = vec![0.0; self.before.len()];
        for (bin, value) in (first_bin..).zip(&windowed) {
            let point = bin.checked_sub(self.first_bin).and_then(|bin| points.get_mut(bin / POINT));
            if let Some(point) = point.filter(|_| value.is_finite()) {
                *point += f64::from(value.norm_sqr() / HANN_POWER);
            }
        }
        points
    }

    /// Adds a frame. With no `after`, it went through the fixed filter.
    pub(super) fn add(&mut self, before: &[f64], after: Option<&[f64]>) {
        self.frames += 1.0;
        for (at, power) in before.iter().enumerate() {
            self.before[at] += power;
            self.after[at] += after.map_or(power * self.fixed_gains[at], |after| after[at]);
        }
    }

    pub(super) fn spectra(&self) -> Option<Spectra> {
        let levels = |sums: &[f64]| {
            let level = |sum: &f64| decibels((sum / self.frames) as f32).max(FLOOR_DB) as f32;
            sums.iter().map(level).collect()
        };
        (self.frames > 0.0).then(|| Spectra {
            first_hz: self.grid.hz((self.first_bin + POINT / 2) as f64) - self.tuned_hz,
            bin_hz: self.grid.bin_hz * POINT as f64,
            before_db: levels(&self.before),
            after_db: levels(&self.after),
        })
    }
}
