//! What a station's multiplex holds, and so which modulating frequencies are rebuilt.
//!
//! Noise and interference disturb phase and envelope alike, but a transmitter moves only the phase.
//! Where the phase's spectrum stands well above the envelope's, there is a subcarrier.

use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, HANN_POWER};
use biphase_dsp::separation::{PhaseFilter, Remodulator, Transform};

use super::grid::{Grid, STATION_LEN};

/// The bins in each step of the spectra here: about a kilohertz.
const STEP: usize = 8;
const STEPS: usize = STATION_LEN / 2 / STEP;
/// A multiplex is taken to be full up to here.
const USUAL_TOP_HZ: f64 = 60e3;
/// No subcarrier lies above this.
const MAX_TOP_HZ: f64 = 101e3;
/// A subcarrier's phase has this many times the power of the envelope. Lower rebuilds weaker ones,
/// and takes in more of the other stations.
const SUBCARRIER_RATIO: f32 = 6.0;
/// The gaps on either side of the pilot, where a multiplex holds nothing but noise.
pub(super) const GAPS_HZ: [Range<f64>; 2] = [17.0e3..18.3e3, 19.7e3..21.0e3];

#[derive(Clone, Debug)]
pub(super) struct Modulation {
    step_hz: f64,
    /// The density of the instantaneous frequency in each step, in Hz² per Hz.
    phase: Vec<f32>,
    /// The same for the envelope's logarithm.
    envelope: Vec<f32>,
    /// The share of each step that is not the station's own.
    rejection: Vec<f32>,
    filter: PhaseFilter,
}

impl Modulation {
    pub(super) fn new(grid: &Grid, remodulator: &Remodulator) -> Self {
        let step_hz = grid.bin_hz * STEP as f64;
        let rejection: Vec<f32> =
            (0..STEPS).map(|step| f32::from(step as f64 * step_hz > USUAL_TOP_HZ)).collect();
        let filter = phase_filter(&rejection, remodulator);
        Self { step_hz, phase: vec![0.0; STEPS], envelope: vec![0.0; STEPS], rejection, filter }
    }

    pub(super) fn filter(&self) -> &PhaseFilter {
        &self.filter
    }

    pub(super) fn rejection(&self) -> &[f32] {
        &self.rejection
    }

    /// The highest frequency that is rebuilt.
    pub(super) fn top_hz(&self) -> f64 {
        self.rejection.iter().rposition(|share| *share < 0.5).unwrap_or(0) as f64 * self.step_hz
    }

    /// The density in the gaps, in Hz² per Hz. Above the FM threshold it is `f² N0 / C`.
    pub(super) fn noise(&self) -> f32 {
        let mut sum = 0.0;
        for gap in GAPS_HZ {
            sum += self.phase[((gap.start + gap.end) / 2.0 / self.step_hz) as usize];
        }
        sum / GAPS_HZ.len() as f32
    }

    /// Learns from the frame that `remodulator` holds, whose envelope has the mean `level`.
    pub(super) fn learn(
        &mut self,
        remodulator: &Remodulator,
        transform: &mut Transform,
        envelope: &[f32],
        level: f32,
        forgetting: f32,
    ) {
        let mut samples = vec![Complex32::ZERO; STATION_LEN];
        let changes = remodulator.steps()[1..].iter().zip(envelope.windows(2));
        for (sample, (step, pair)) in samples[1..].iter_mut().zip(changes) {
            *sample = Complex32::new(*step, (pair[1] - pair[0]) / level);
        }
        let mut spectrum = vec![Complex32::ZERO; STATION_LEN];
        transform.forward(&samples, &mut spectrum);
        bins::hann(&spectrum, &mut samples);
        let bin_hz = self.step_hz / STEP as f64;
        let scale =
            (bin_hz / (2.0 * std::f64::consts::TAU.powi(2))) as f32 / (HANN_POWER * STEP as f32);
        let renewal = if self.phase[1] == 0.0 { 1.0 } else { 1.0 - forgetting };
        for step in 1..self.step_at(MAX_TOP_HZ) {
            let mut phase = 0.0;
            let mut envelope = 0.0;
            for bin in step * STEP..(step + 1) * STEP {
                let mirror = samples[STATION_LEN - bin].conj();
                phase += (samples[bin] + mirror).norm_sqr();
                envelope += (samples[bin] - mirror).norm_sqr();
            }
            self.phase[step] += renewal * (phase * scale - self.phase[step]);
            self.envelope[step] += renewal * (envelope * scale - self.envelope[step]);
        }
        self.choose_rejection(remodulator);
    }

    fn choose_rejection(&mut self, remodulator: &Remodulator) {
        let before = self.rejection.clone();
        let usual = self.step_at(USUAL_TOP_HZ);
        for step in usual + 1..self.step_at(MAX_TOP_HZ) {
            let around = step - 1..step + 2;
            let phase: f32 = self.phase[around.clone()].iter().sum();
            let envelope: f32 = self.envelope[around].iter().sum();
            self.rejection[step] = f32::from(phase <= SUBCARRIER_RATIO * envelope);
        }
        if self.rejection != before {
            self.filter = phase_filter(&self.rejection, remodulator);
        }
    }

    fn step_at(&self, hz: f64) -> usize {
        (hz / self.step_hz) as usize
    }
}

/// The filter that runs straight from the middle of each step to that of the next.
fn phase_filter(rejection: &[f32], remodulator: &Remodulator) -> PhaseFilter {
    remodulator.filter(|bin| {
        let position = bin.saturating_sub(STEP / 2);
        let below = rejection[position / STEP];
        let above = rejection[(position / STEP + 1).min(STEPS - 1)];
        below + (above - below) * (position % STEP) as f32 / STEP as f32
    })
}
