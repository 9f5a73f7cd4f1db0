//! Spectra for the page, by Welch's method on a small part of the signal: the mean of a few
//! Hann-windowed periodograms for each picture.

use std::f32::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::spectrum::PowerSpectrum;

use crate::pipeline::receive::Capture;

pub(super) const BINS: usize = 1024;
/// More gives a smoother picture, and costs more.
const PERIODOGRAMS: usize = 16;
/// Of a sweep. With more steps than this, the oldest leave the picture.
const MAX_STEPS: usize = 512;
const FLOOR_DB: f32 = -150.0;

pub(super) struct Welch {
    transform: PowerSpectrum,
    window: Vec<f32>,
    samples: Vec<Complex32>,
}

impl Welch {
    pub(super) fn new() -> Self {
        // The window's sum is 1, so that a full-scale carrier is 0 dB.
        let hann = |n| (1.0 - (TAU * n as f32 / BINS as f32).cos()) / BINS as f32;
        let window = (0..BINS).map(hann).collect();
        Self { transform: PowerSpectrum::new(BINS), window, samples: Vec::new() }
    }

    /// Takes as many as the next picture still needs.
    pub(super) fn offer(&mut self, samples: impl Iterator<Item = Complex32>) {
        self.samples.extend(samples.take(PERIODOGRAMS * BINS - self.samples.len()));
    }

    pub(super) fn clear(&mut self) {
        self.samples.clear();
    }

    /// Decibels from 0 Hz upwards and round to the negative frequencies, if enough has come.
    pub(super) fn take(&mut self) -> Option<Vec<f32>> {
        let count = self.samples.len() / BINS;
        if count == 0 {
            return None;
        }
        let mut mean = vec![0.0; BINS];
        for segment in self.samples.chunks_exact(BINS) {
            let windowed = segment.iter().zip(&self.window).map(|(sample, weight)| sample * weight);
            for (mean, power) in mean.iter_mut().zip(self.transform.process(windowed)) {
                *mean += power / count as f32;
            }
        }
        self.samples.clear();
        Some(mean.iter().map(|power| (10.0 * power.log10()).max(FLOOR_DB)).collect())
    }
}

/// The latest spectrum of each step of a sweep, side by side.
#[derive(Default)]
pub(super) struct Panorama {
    steps: Vec<(Capture, Vec<f32>)>,
}

impl Panorama {
    pub(super) fn clear(&mut self) {
        self.steps.clear();
    }

    pub(super) fn set(&mut self, capture: Capture, mut db: Vec<f32>) {
        db.rotate_left(BINS / 2);
        self.steps.retain(|(own, _)| *own != capture);
        if self.steps.len() == MAX_STEPS {
            self.steps.remove(0);
        }
        self.steps.push((capture, db));
    }

    pub(super) fn edges_hz(&self) -> [f64; 2] {
        let edges = |side: f64| {
            self.steps.iter().map(move |(step, _)| step.center_hz + side * step.rate_hz / 2.0)
        };
        [edges(-1.0).fold(f64::MAX, f64::min), edges(1.0).fold(f64::MIN, f64::max)]
    }

    /// [`BINS`] levels between the edges. Each comes from the step whose middle is nearest, since a
    /// radio's own filter lowers the ends.
    pub(super) fn levels_db(&self) -> Vec<f32> {
        let [low_hz, high_hz] = self.edges_hz();
        let level = |bin: usize| {
            let hz = low_hz + (bin as f64 + 0.5) / BINS as f64 * (high_hz - low_hz);
            let distance = |step: &Capture| (hz - step.center_hz).abs();
            let (step, db) =
                self.steps.iter().min_by(|a, b| distance(&a.0).total_cmp(&distance(&b.0)))?;
            let place = ((hz - step.center_hz) / step.rate_hz + 0.5) * BINS as f64;
            Some(db[(place as usize).min(BINS - 1)])
        };
        (0..BINS).filter_map(level).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_carrier_stands_at_its_frequency_and_level_in_a_sweep() {
        let mut panorama = Panorama::default();
        for (center_hz, amplitude) in [(97e6, 0.0), (99e6, 0.1)] {
            let mut welch = Welch::new();
            // A quarter of the rate below the middle.
            welch.offer(
                (0..).map(|n| Complex32::from_polar(amplitude, -TAU * (n % 4) as f32 / 4.0)),
            );
            panorama.set(Capture { center_hz, rate_hz: 2e6 }, welch.take().unwrap());
        }
        assert_eq!(panorama.edges_hz(), [96e6, 100e6]);
        let levels = panorama.levels_db();
        let peak = (0..BINS).max_by(|a, b| levels[*a].total_cmp(&levels[*b])).unwrap();
        assert!((96e6 + 4e6 * peak as f64 / BINS as f64 - 98.5e6).abs() < 4e3);
        assert!((-26.1..=-19.9).contains(&levels[peak]), "{}", levels[peak]);
    }
}
