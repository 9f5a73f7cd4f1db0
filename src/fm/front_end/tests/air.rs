//! Scenes for the tests, and a measure of what comes out.
//!
//! Each station sends a loud stereo programme and a weak tone of its own near 57 kHz, its marker.

use std::f64::consts::TAU;
use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;
use biphase_dsp::oscillator::Oscillator;
use biphase_dsp::taps::LowPass;

use crate::fm::FULL_DEVIATION_HZ;

pub(super) const RATE_HZ: f64 = 960e3;
pub(super) const MPX_RATE_HZ: f64 = 240e3;
pub(super) const MARKER_LEVEL: f32 = 0.04;
/// The programme's tones, in hertz and as shares of full scale.
const PROGRAMME: [(f64, f32); 8] = [
    (67.0, 0.25),
    (233.0, 0.2),
    (911.0, 0.15),
    (2_741.0, 0.12),
    (8_317.0, 0.08),
    (19_000.0, 0.09),
    (35_777.0, 0.08),
    (41_113.0, 0.08),
];

fn marker_hz(station: usize) -> f64 {
    56e3 + 400.0 * station as f64
}

/// Adds `amplitude · exp(j2π hz t)` to `samples` through `add`.
fn add_tone<T>(samples: &mut [T], hz: f64, amplitude: f32, add: impl Fn(&mut T, Complex32)) {
    let oscillator = Oscillator::new(hz, RATE_HZ);
    let turns: Vec<Complex32> = (0..256).map(|n| oscillator.at(n) * amplitude).collect();
    for (run, samples) in samples.chunks_mut(turns.len()).enumerate() {
        let start = oscillator.at((run * turns.len()) as u64);
        for (sample, turn) in samples.iter_mut().zip(&turns) {
            add(sample, start * turn);
        }
    }
}

/// An IQ capture. Levels are against a carrier of magnitude 1.
#[derive(Clone)]
pub(super) struct Air(pub(super) Vec<Complex32>);

impl Air {
    /// Noise alone, `cnr_db` below that carrier in 200 kHz.
    pub(super) fn new(seconds: f64, cnr_db: f32) -> Self {
        let mut samples = vec![Complex32::ZERO; (seconds * RATE_HZ) as usize];
        let sigma = (10f32.powf(-cnr_db / 10.0) * (RATE_HZ / 200e3) as f32 / 2.0).sqrt();
        Noise::new(1).add(sigma, bytemuck::cast_slice_mut(&mut samples));
        Self(samples)
    }

    pub(super) fn station(self, number: usize, offset_hz: f64, level_db: f32) -> Self {
        self.paths(number, offset_hz, |_| vec![(0, 10f32.powf(level_db / 20.0).into())])
    }

    /// A station whose `paths`, at each time in seconds, are each a delay in samples and a gain.
    pub(super) fn paths(
        self,
        number: usize,
        offset_hz: f64,
        paths: impl Fn(f64) -> Vec<(usize, Complex32)>,
    ) -> Self {
        let pitch = 1.0 + 0.031 * number as f64;
        let tone = |(hz, level): (f64, f32)| (if hz == 19e3 { hz } else { hz * pitch }, level);
        let mut tones = PROGRAMME.map(tone).to_vec();
        tones.push((marker_hz(number), MARKER_LEVEL));
        self.transmit(&tones, offset_hz, paths)
    }

    /// A station whose multiplex is `tones`.
    pub(super) fn transmit(
        mut self,
        tones: &[(f64, f32)],
        offset_hz: f64,
        paths: impl Fn(f64) -> Vec<(usize, Complex32)>,
    ) -> Self {
        const RUN: usize = 128;
        let mut mpx = vec![0.0; self.0.len()];
        for (hz, level) in tones {
            add_tone(&mut mpx, *hz, *level, |value, tone| *value += tone.im);
        }
        let mut iq = Vec::new();
        Modulator::new(offset_hz, FULL_DEVIATION_HZ, RATE_HZ).process(&mpx, 1.0, &mut iq);
        let sent: &[Complex32] = bytemuck::cast_slice(&iq);
        for (run, samples) in self.0.chunks_mut(RUN).enumerate().skip(2) {
            for (delay, gain) in paths((run * RUN) as f64 / RATE_HZ) {
                for (sample, sent) in samples.iter_mut().zip(&sent[run * RUN - delay..]) {
                    *sample += sent * gain;
                }
            }
        }
        self
    }

    pub(super) fn spur(mut self, hz: f64, level_db: f32) -> Self {
        add_tone(&mut self.0, hz, 10f32.powf(level_db / 20.0), |sample, tone| *sample += tone);
        self
    }

    pub(super) fn values(&self) -> &[f32] {
        bytemuck::cast_slice(&self.0)
    }
}

/// A station's marker over the noise in 4 kHz around it, during `seconds` of `mpx`, in decibels.
/// Its phase need hold for only a fiftieth of a second.
pub(super) fn marker_db(mpx: &[f32], station: usize, seconds: Range<f64>) -> f32 {
    const BASEBAND_HZ: f64 = 8e3;
    let shape = LowPass { pass_hz: 1.5e3, stop_hz: 2.5e3, attenuation_db: 70.0 };
    let mut baseband = Vec::new();
    Decimator::new(Samples::Real, marker_hz(station), shape, MPX_RATE_HZ, BASEBAND_HZ)
        .process(mpx, &mut baseband);
    let derotator = Oscillator::new(-marker_hz(station), BASEBAND_HZ);
    let samples = (seconds.start * BASEBAND_HZ) as usize..(seconds.end * BASEBAND_HZ) as usize;
    let steady: Vec<Complex32> = samples.map(|n| baseband[n] * derotator.at(n as u64)).collect();
    let mut marker = 0.0;
    let mut noise = 0.0;
    for run in steady.chunks_exact((BASEBAND_HZ / 50.0) as usize) {
        let mean = run.iter().sum::<Complex32>() / run.len() as f32;
        marker += mean.norm_sqr() * run.len() as f32;
        noise += run.iter().map(|value| (value - mean).norm_sqr()).sum::<f32>();
    }
    10.0 * (marker / noise).log10()
}

/// The amplitude of the tone at `hz` in `mpx`, under a Hann window.
pub(super) fn amplitude(mpx: &[f32], hz: f64) -> f32 {
    let tone = Oscillator::new(hz, MPX_RATE_HZ);
    let window = |n: usize| 1.0 - (TAU * n as f64 / mpx.len() as f64).cos() as f32;
    let terms = mpx.iter().enumerate().map(|(n, value)| tone.at(n as u64) * (value * window(n)));
    2.0 * terms.sum::<Complex32>().norm() / mpx.len() as f32
}
