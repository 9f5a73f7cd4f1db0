//! Unmodulated carriers: finding them, following them, and subtracting them from a frame.
//!
//! A tone at bin f, of amplitude a in the middle of the frame, has the spectrum
//! `X[k] = a (-1)^k sinc(f - k)`. From one frame to the next it turns by `2π f · hop / len`, which
//! tells it from programme and gives f exactly.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND};
use biphase_dsp::taps::sinc;

use super::frame::Frame;
use super::grid::{Grid, quantile};

/// The sinc is faded out over this many bins, which spoils only the ends of the frame.
const REACH: usize = 96;
/// The bins to each side that measure the amplitude.
const WINDOW_REACH: usize = 4;
/// A line stands this many times above the bins around it. Lower finds weaker spurs, and false ones.
const MIN_PROMINENCE: f32 = 5.0;
/// The least correlation of a line from one frame to the next.
const MIN_COHERENCE: f32 = 0.8;
/// How much of each frame's error of frequency is corrected. More follows a drift, and jitters.
const FREQUENCY_GAIN: f64 = 0.15;
/// How much each frame counts in the mean power.
const POWER_GAIN: f32 = 0.1;
/// A station's multiplex puts sidebands up to this far from its carrier.
const SIDEBAND_HZ: f64 = 60e3;
/// A line is a carrier if phase modulation explains this share of the power around it.
const MIN_MODULATION_SHARE: f32 = 0.1;

#[derive(Clone, Debug)]
pub(super) struct Spur {
    /// Where it lies among the kept bins.
    pub(super) bin: f64,
    pub(super) power: f32,
    /// Its amplitude in the last frame.
    amplitude: Complex32,
    /// Its spectrum for an amplitude of 1, from `first`.
    shape: Vec<f32>,
    first: usize,
    /// The weights that give its amplitude, for the middle of `shape`.
    window: Vec<f32>,
}

impl Spur {
    fn new(bin: f64, power: f32) -> Self {
        let mut spur = Self {
            bin,
            power,
            amplitude: Complex32::ZERO,
            shape: Vec::new(),
            first: 0,
            window: Vec::new(),
        };
        spur.make_shape();
        spur
    }

    fn make_shape(&mut self) {
        self.first = (self.bin.round() as usize).saturating_sub(REACH);
        let sign = |k: usize| if k.is_multiple_of(2) { 1.0 } else { -1.0 };
        // The signs of the sinc and of (-1)^k cancel, so one sine serves every bin.
        let sine = (PI * self.bin).sin() / PI;
        self.shape.clear();
        for k in self.first..=self.first + 2 * REACH {
            let distance = self.bin - k as f64;
            let fade = (1.0 - (distance / REACH as f64).powi(2)).max(0.0).powi(2);
            let value =
                if distance.abs() < 1.0 { sign(k) * sinc(distance) } else { sine / distance };
            self.shape.push((value * fade) as f32);
        }
        self.window.clear();
        for k in self.first + REACH - WINDOW_REACH..=self.first + REACH + WINDOW_REACH {
            let distance = self.bin - k as f64;
            let hann = sinc(distance) + (sinc(distance - 1.0) + sinc(distance + 1.0)) / 2.0;
            self.window.push((sign(k) * hann) as f32);
        }
    }

    /// The amplitude of what `residual` still holds of it.
    pub(super) fn measure(&self, residual: &[Complex32]) -> Complex32 {
        let bins = residual.iter().skip(self.first + REACH - WINDOW_REACH);
        bins.zip(&self.window).map(|(bin, weight)| bin * weight).sum()
    }

    pub(super) fn subtract(&self, amplitude: Complex32, residual: &mut [Complex32]) {
        for (bin, value) in residual.iter_mut().skip(self.first).zip(&self.shape) {
            *bin -= amplitude * value;
        }
    }

    /// Its amplitude in the next frame, if it is known.
    pub(super) fn predict(&self, grid: &Grid) -> Option<Complex32> {
        let turn = Complex32::cis(turn_per_frame(grid, self.bin) as f32);
        (self.amplitude != Complex32::ZERO).then(|| self.amplitude * turn)
    }

    /// Takes in the amplitude that the next frame turned out to hold.
    pub(super) fn follow(&mut self, grid: &Grid, amplitude: Complex32) {
        if let Some(expected) = self.predict(grid) {
            let error = f64::from((amplitude * expected.conj()).arg());
            if error.is_finite() {
                self.bin += FREQUENCY_GAIN * error / radians_per_bin(grid);
                self.make_shape();
            }
        }
        self.amplitude = amplitude;
        self.power += POWER_GAIN * (amplitude.norm_sqr() - self.power);
    }

    /// Whether it is the carrier of a quiet station. Phase modulation pairs the sidebands as
    /// `X[f + k] X[f - k] = -|X[f + k]|² a² / |a|²`, and unrelated signals do not.
    pub(super) fn is_modulated(&self, grid: &Grid, frames: &[Frame]) -> bool {
        let twice = (2.0 * self.bin).round() as usize;
        let mut windowed = Vec::new();
        let mut paired = 0.0;
        let mut power = 0.0;
        for frame in frames {
            let amplitude = self.measure(&frame.residual);
            let derotator = (amplitude * amplitude).conj() / amplitude.norm_sqr();
            bins::hann(&frame.residual, &mut windowed);
            let nearest = twice / 2 + WINDOW_REACH;
            for above in nearest..nearest + (SIDEBAND_HZ / grid.bin_hz) as usize {
                let below = twice.checked_sub(above).and_then(|bin| windowed.get(bin));
                if let (Some(above), Some(below)) = (windowed.get(above), below) {
                    paired += 2.0 * (above * below * derotator).re;
                    power += above.norm_sqr() + below.norm_sqr();
                }
            }
        }
        let sign = if twice.is_multiple_of(2) { -1.0 } else { 1.0 };
        sign * paired > MIN_MODULATION_SHARE * power
    }
}

fn radians_per_bin(grid: &Grid) -> f64 {
    TAU * grid.hop() as f64 / grid.frame_len as f64
}

fn turn_per_frame(grid: &Grid, bin: f64) -> f64 {
    ((grid.first_bin as f64 + bin) * radians_per_bin(grid)).rem_euclid(TAU)
}

/// The steady lines in `bands` of the residuals of successive frames, the strongest first.
pub(super) fn find_lines(grid: &Grid, frames: &[Frame], bands: Range<usize>) -> Vec<Spur> {
    let range = bands.start * BAND..bands.end * BAND;
    let mut powers = vec![0.0; range.len()];
    let mut turns = vec![Complex32::ZERO; range.len()];
    let mut before = vec![Complex32::ZERO; range.len()];
    let mut now = Vec::new();
    for frame in frames {
        bins::hann(&frame.residual[range.clone()], &mut now);
        for (((now, before), power), turn) in
            now.iter().zip(&before).zip(&mut powers).zip(&mut turns)
        {
            *power += now.norm_sqr() / frames.len() as f32;
            *turn += now * before.conj() / (frames.len() - 1) as f32;
        }
        std::mem::swap(&mut now, &mut before);
    }
    let mut lines = Vec::new();
    for (at, power) in powers.iter().enumerate() {
        if turns[at].norm_sqr() <= (MIN_COHERENCE * power).powi(2) {
            continue;
        }
        let around =
            |reach: usize| &powers[at.saturating_sub(reach)..powers.len().min(at + reach + 1)];
        let is_peak = around(WINDOW_REACH).iter().all(|other| other <= power);
        if is_peak && *power > MIN_PROMINENCE * quantile(around(BAND / 2), 0.5) {
            let bin = (range.start + at) as f64;
            let surplus = turns[at] * Complex32::cis(-turn_per_frame(grid, bin) as f32);
            lines.push(Spur::new(bin + f64::from(surplus.arg()) / radians_per_bin(grid), *power));
        }
    }
    lines.sort_by(|a, b| b.power.total_cmp(&a.power));
    lines
}
