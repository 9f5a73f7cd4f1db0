//! A transmitter and an additive white Gaussian noise channel, to test receivers with.
//!
//! With s samples a bit, the noise in one sample has s / (Eb/N0) times the power of the signal.

use biphase_dsp::fsk::Modulator;
use biphase_dsp::noise::Noise;

use super::frame::{BIT_RATE_HZ, Payload};

/// Of signal and noise together, in full scale. Higher clips noise peaks; lower loses the noise in
/// 8-bit samples.
const LEVEL: f64 = 0.3;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ChannelSettings {
    pub(crate) rate_hz: f64,
    /// `None` for no noise.
    pub(crate) ebn0_db: Option<f64>,
    /// The error of the carrier.
    pub(crate) offset_hz: f64,
    pub(crate) modulation_index: f64,
    pub(crate) seed: u64,
}

impl ChannelSettings {
    /// The largest error of the carrier that leaves the signal within the sample rate.
    pub(crate) fn max_offset_hz(&self) -> f64 {
        (self.rate_hz - BIT_RATE_HZ) / 2.0
    }
}

pub(crate) struct Channel {
    rate_hz: f64,
    modulator: Modulator,
    noise: Noise,
    /// The standard deviation of the noise, in each of I and Q.
    deviation: f32,
    iq: Vec<f32>,
}

impl Channel {
    pub(crate) fn new(settings: &ChannelSettings) -> Self {
        let samples_per_bit = settings.rate_hz / BIT_RATE_HZ;
        let noise_to_signal =
            settings.ebn0_db.map_or(0.0, |db| samples_per_bit / 10f64.powf(db / 10.0));
        let amplitude = LEVEL / (1.0 + noise_to_signal).sqrt();
        Self {
            rate_hz: settings.rate_hz,
            modulator: Modulator {
                samples_per_bit,
                index: settings.modulation_index,
                offset: settings.offset_hz / BIT_RATE_HZ,
                amplitude,
            },
            noise: Noise::new(settings.seed),
            deviation: (amplitude * (noise_to_signal / 2.0).sqrt()) as f32,
            iq: Vec::new(),
        }
    }

    pub(crate) fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// One message, as interleaved I and Q.
    pub(crate) fn burst(&mut self, payload: &Payload) -> &[f32] {
        self.iq.clear();
        self.modulator.burst(&payload.frame_bits(), 0.0, &mut self.iq);
        self.with_noise()
    }

    /// The noise alone.
    pub(crate) fn idle(&mut self, samples: usize) -> &[f32] {
        self.iq.clear();
        self.iq.resize(2 * samples, 0.0);
        self.with_noise()
    }

    fn with_noise(&mut self) -> &[f32] {
        if self.deviation > 0.0 {
            self.noise.add(self.deviation, &mut self.iq);
        }
        &self.iq
    }
}
