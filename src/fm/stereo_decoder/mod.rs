//! From the multiplex to left and right (ITU-R BS.450), by synchronous detection:
//!
//! ```text
//! mpx = M + S sin 2θ + A sin θ        left = M + βS        right = M - βS
//! ```
//!
//! Nothing is sent on cos 2θ, so what comes out there is the noise that S suffers too. It sets the
//! blend β: 1 for a strong station, and 0, which is mono, for a weak one.

mod deemphasis;
mod origin;
mod pilot;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::f32::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::taps::{LowPass, sinc};
use deemphasis::Deemphasis;
pub(crate) use origin::Origin;
pub(crate) use pilot::PilotDetector;
use pilot::{PHASOR_RATE_HZ, Pilot};

use super::{FULL_DEVIATION_HZ, PILOT_HZ, USUAL_PILOT_HZ};

pub(crate) const SOUND_RATE_HZ: f64 = 48_000.0;
const SUBCARRIER_HZ: f64 = 2.0 * PILOT_HZ;
/// Keeps out the pilot, and nearly all of RDS.
const AUDIO: LowPass = LowPass { pass_hz: 15e3, stop_hz: 18.2e3, attenuation_db: 66.0 };
/// The frames from one phasor of the pilot to the next.
const BLOCK: usize = (SOUND_RATE_HZ / PHASOR_RATE_HZ) as usize;
/// The noise in S, against full deviation, up to which there is full stereo, and from which there
/// is mono. In white noise these are carriers 27 and 16 dB above it. Lower gives less hiss, and
/// less stereo.
const STEREO_NOISE_DB: f32 = -41.0;
const MONO_NOISE_DB: f32 = -30.0;
/// The most that the blend moves in a block. Hiss is hidden faster than stereo returns.
const BLEND_RISE: f32 = 0.05;
const BLEND_FALL: f32 = 0.25;
/// More than any filter here holds back.
const FLUSH_S: f64 = 0.05;

/// The time constant of North America, or of most of the world.
pub(crate) fn usual_deemphasis_us(is_north_america: bool) -> f64 {
    if is_north_america { 75.0 } else { 50.0 }
}

#[derive(Clone, Debug)]
pub(crate) struct StereoDecoder {
    rate_hz: f64,
    sum_filter: Decimator,
    difference_filter: Decimator,
    pilot_detector: PilotDetector,
    difference_gain: f32,
    /// What waits for a whole block: M, the band around 38 kHz, and the pilot at the blocks' edges.
    sum: Vec<Complex32>,
    subcarrier: Vec<Complex32>,
    pilots: VecDeque<Pilot>,
    blend: f32,
    is_mono_forced: bool,
    deemphasis: [Deemphasis; 2],
    samples_in: u64,
    frames_out: u64,
}

impl StereoDecoder {
    pub(crate) fn new(rate_hz: f64, origin: Origin, deemphasis_us: f64) -> Self {
        let filter = |hz| Decimator::new(Samples::Real, hz, AUDIO, rate_hz, SOUND_RATE_HZ);
        let droop = match origin {
            Origin::Recording => 1.0,
            Origin::Discriminator => sinc(SUBCARRIER_HZ / rate_hz),
        };
        Self {
            rate_hz,
            sum_filter: filter(0.0),
            difference_filter: filter(SUBCARRIER_HZ),
            pilot_detector: PilotDetector::new(rate_hz, origin),
            difference_gain: (2.0 / droop) as f32,
            sum: Vec::new(),
            subcarrier: Vec::new(),
            pilots: VecDeque::new(),
            blend: 0.0,
            is_mono_forced: false,
            deemphasis: [Deemphasis::new(deemphasis_us, SOUND_RATE_HZ); 2],
            samples_in: 0,
            frames_out: 0,
        }
    }

    pub(crate) fn set_deemphasis(&mut self, microseconds: f64) {
        self.deemphasis = [Deemphasis::new(microseconds, SOUND_RATE_HZ); 2];
    }

    pub(crate) fn force_mono(&mut self, is_forced: bool) {
        self.is_mono_forced = is_forced;
    }

    /// Appends left and right in turn. Frame `n` stands for time `n / 48000`.
    pub(crate) fn process(&mut self, mpx: &[f32], sound: &mut Vec<f32>) {
        self.samples_in += mpx.len() as u64;
        self.sum_filter.process(mpx, &mut self.sum);
        self.difference_filter.process(mpx, &mut self.subcarrier);
        self.pilot_detector.track(mpx, |pilot| self.pilots.push_back(pilot));
        let frames = self.sum.len().min(self.subcarrier.len());
        let blocks = (frames / BLOCK).min(self.pilots.len().saturating_sub(1));
        for block in 0..blocks {
            self.decode_block(block * BLOCK, sound);
            self.pilots.pop_front();
        }
        self.sum.drain(..blocks * BLOCK);
        self.subcarrier.drain(..blocks * BLOCK);
        self.frames_out += (blocks * BLOCK) as u64;
    }

    /// Appends what the filters hold, so that the sound is as long as the multiplex.
    pub(crate) fn finish(mut self, sound: &mut Vec<f32>) {
        let frames_due = (self.samples_in as f64 / self.rate_hz * SOUND_RATE_HZ).round() as u64;
        let end = sound.len() + 2 * frames_due.saturating_sub(self.frames_out) as usize;
        self.process(&vec![0.0; (FLUSH_S * self.rate_hz) as usize], sound);
        sound.resize(end, 0.0);
    }

    fn decode_block(&mut self, first: usize, sound: &mut Vec<f32>) {
        let [start, end] = [self.pilots[0], self.pilots[1]];
        let difference = &mut self.subcarrier[first..][..BLOCK];
        let mut target = 0.0;
        if start.is_present && end.is_present && !self.is_mono_forced {
            demodulate(difference, start.phasor, end.phasor, self.difference_gain);
            target = blend_for(difference, start.phasor);
        } else if self.blend > 0.0 {
            demodulate(difference, start.phasor, end.phasor, self.difference_gain);
        }
        let change = (target - self.blend).clamp(-BLEND_FALL, BLEND_RISE);
        let [left, right] = &mut self.deemphasis;
        for (index, (sum, difference)) in self.sum[first..].iter().zip(&*difference).enumerate() {
            let side = (self.blend + change * index as f32 / BLOCK as f32) * difference.im;
            sound.push(left.next(sum.re + side).clamp(-1.0, 1.0));
            sound.push(right.next(sum.re - side).clamp(-1.0, 1.0));
        }
        self.blend += change;
    }
}

/// Turns a block by -2θ, with θ running evenly between the pilots at its edges. S is then the
/// imaginary part.
fn demodulate(block: &mut [Complex32], start: Complex32, end: Complex32, gain: f32) {
    let drift = (end * start.conj()).arg() / BLOCK as f32;
    let step = Complex32::cis(-TAU * (SUBCARRIER_HZ / SOUND_RATE_HZ) as f32 - 2.0 * drift);
    let mut derotator = Complex32::from_polar(gain, -2.0 * start.arg());
    for value in block {
        *value *= derotator;
        derotator *= step;
    }
}

/// The blend that suits a demodulated block. The pilot gives the scale of the multiplex.
fn blend_for(difference: &[Complex32], pilot: Complex32) -> f32 {
    let mut signal = f32::MIN_POSITIVE;
    let mut quadrature = 0.0;
    let mut product = 0.0;
    for value in difference {
        signal += value.im * value.im;
        quadrature += value.re * value.re;
        product += value.re * value.im;
    }
    // A pilot whose phase is off leaks S into the quadrature. That is no noise.
    let noise = (quadrature - product * product / signal).max(0.0) / BLOCK as f32;
    let full_scale = 2.0 * pilot.norm() * (FULL_DEVIATION_HZ / USUAL_PILOT_HZ) as f32;
    let noise_db = 10.0 * (noise / (full_scale * full_scale)).log10();
    let blend = (MONO_NOISE_DB - noise_db) / (MONO_NOISE_DB - STEREO_NOISE_DB);
    if blend.is_nan() { 0.0 } else { blend.clamp(0.0, 1.0) }
}
