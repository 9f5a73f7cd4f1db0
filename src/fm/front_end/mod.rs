//! From IQ to the multiplex: channel filter and FM discriminator.

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fm::Discriminator;
use biphase_dsp::taps::LowPass;

use crate::error::Error;
use crate::fm::{FULL_DEVIATION_HZ, IQ_RATES_HZ};

/// Narrower lets in less noise and less of the neighbours, but distorts loud passages.
pub(crate) const CHANNEL: LowPass = LowPass { pass_hz: 75e3, stop_hz: 135e3, attenuation_db: 50.0 };
/// The lowest rate that the channel is decimated to.
pub(crate) const CHANNEL_RATE_HZ: f64 = 240e3;

#[derive(Clone, Debug)]
pub(crate) struct FrontEnd {
    filter: Decimator,
    discriminator: Discriminator,
    mpx_rate_hz: f64,
    channel: Vec<Complex32>,
}

impl FrontEnd {
    /// For the station `offset_hz` above the middle.
    pub(crate) fn new(rate_hz: f64, offset_hz: f64) -> Result<Self, Error> {
        Self::with_channel(CHANNEL, CHANNEL_RATE_HZ, rate_hz, offset_hz)
    }

    pub(crate) fn with_channel(
        mut shape: LowPass,
        channel_rate_hz: f64,
        rate_hz: f64,
        offset_hz: f64,
    ) -> Result<Self, Error> {
        Error::check_iq(rate_hz, offset_hz, IQ_RATES_HZ)?;
        if shape.pass_hz + shape.stop_hz > rate_hz {
            // The recording is no wider than the channel: pass all of it.
            (shape.pass_hz, shape.stop_hz) = (0.0, rate_hz);
        }
        let mpx_rate_hz = rate_hz / (rate_hz / channel_rate_hz).floor().max(1.0);
        Ok(Self {
            filter: Decimator::new(Samples::Complex, offset_hz, shape, rate_hz, mpx_rate_hz),
            discriminator: Discriminator::new(offset_hz, FULL_DEVIATION_HZ, mpx_rate_hz),
            mpx_rate_hz,
            channel: Vec::new(),
        })
    }

    pub(crate) fn mpx_rate_hz(&self) -> f64 {
        self.mpx_rate_hz
    }

    pub(crate) fn process(&mut self, iq: &[f32], mpx: &mut Vec<f32>) {
        self.channel.clear();
        self.filter.process(iq, &mut self.channel);
        self.discriminator.process(&self.channel, mpx);
    }

    pub(crate) fn finish(&mut self, mpx: &mut Vec<f32>) {
        self.channel.clear();
        self.filter.finish(&mut self.channel);
        self.discriminator.process(&self.channel, mpx);
        self.discriminator.finish(mpx);
    }
}
