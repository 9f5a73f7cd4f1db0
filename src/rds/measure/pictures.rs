//! What the plots show: the mean periodogram under a Hann window, and some symbols.

use std::f32::consts::PI;

use biphase_dsp::Complex32;
use biphase_dsp::spectrum::PowerSpectrum;

use crate::fm::front_end::Spectra;
use crate::rds::rx::Hop;
use crate::rds::waveform::BIT_RATE_HZ;

const BIN_HZ: f64 = 100.0;
const HIGHEST_HZ: f64 = 100e3;
const MAX_POINTS: usize = 3000;
const MAX_TRACES: usize = 240;
/// Hops at the start, where the signal may not have begun.
const SKIPPED_BITS: f64 = 100.0;
/// An eye trace runs from one bit before a symbol to one bit after it.
pub(crate) const TRACE_POINTS: usize = 49;

#[derive(Clone, Debug, Default)]
pub(crate) struct Pictures {
    /// Hertz, and dB against a sine at full scale.
    pub(crate) spectrum: Vec<(f64, f64)>,
    /// Of the IQ around the station, before the adaptive front end and after it.
    pub(crate) channel: Option<Spectra>,
    pub(crate) constellation: Vec<Complex32>,
    pub(crate) eye: Vec<[f32; TRACE_POINTS]>,
}

pub(super) struct Collector {
    rate_hz: f64,
    window: Vec<f32>,
    fft: PowerSpectrum,
    waiting: Vec<f32>,
    sums: Vec<f64>,
    count: f64,
    pictures: Pictures,
}

impl Collector {
    pub(super) fn new(rate_hz: f64) -> Self {
        let bins = ((rate_hz / BIN_HZ) as usize).next_power_of_two();
        let hann = |n: usize| 4.0 / bins as f32 * (PI * n as f32 / bins as f32).sin().powi(2);
        let shown = (HIGHEST_HZ.min(rate_hz / 2.0) / rate_hz * bins as f64) as usize;
        Self {
            rate_hz,
            window: (0..bins).map(hann).collect(),
            fft: PowerSpectrum::new(bins),
            waiting: Vec::new(),
            sums: vec![0.0; shown],
            count: 0.0,
            pictures: Pictures::default(),
        }
    }

    pub(super) fn add_mpx(&mut self, mpx: &[f32]) {
        self.waiting.extend(mpx);
        for block in self.waiting.chunks_exact(self.window.len()) {
            let power = self.fft.process(
                block.iter().zip(&self.window).map(|(value, by)| Complex32::from(value * by)),
            );
            for (sum, power) in self.sums.iter_mut().zip(power) {
                *sum += f64::from(*power);
            }
            self.count += 1.0;
        }
        self.waiting.drain(..self.waiting.len() - self.waiting.len() % self.window.len());
    }

    pub(super) fn add_hop(&mut self, hop: &Hop) {
        let Pictures { constellation, eye, .. } = &mut self.pictures;
        for strobe in hop.strobes.iter().filter(|strobe| strobe.time_s * BIT_RATE_HZ > SKIPPED_BITS)
        {
            if constellation.len() < MAX_POINTS && strobe.value != Complex32::ZERO {
                constellation.push(strobe.value);
            }
            if eye.len() < MAX_TRACES && strobe.value != Complex32::ZERO {
                let bits = |point: usize| 2.0 * point as f64 / (TRACE_POINTS - 1) as f64 - 1.0;
                eye.push(std::array::from_fn(|point| {
                    hop.waveform_at(strobe.time_s * BIT_RATE_HZ + bits(point))
                }));
            }
        }
    }

    pub(super) fn finish(self) -> Pictures {
        let bin_hz = self.rate_hz / self.window.len() as f64;
        let point = |(bin, sum): (usize, &f64)| {
            (bin as f64 * bin_hz, 10.0 * (sum / self.count.max(1.0) + 1e-16).log10())
        };
        Pictures { spectrum: self.sums.iter().enumerate().map(point).collect(), ..self.pictures }
    }
}
