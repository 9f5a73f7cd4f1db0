//! From IQ to the multiplex: channel filter and FM discriminator.
#![allow(dead_code, unused_imports, unreachable_pub)]

mod finding;
mod level;
mod settings;

use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fm::Discriminator;
use biphase_dsp::taps::LowPass;
pub(crate) use finding::{Finding, Remedy, Spectra};
use level::LevelMeter;
pub use settings::FrontEndMode;
pub(crate) use settings::{Effort, Width};

use crate::error::Error;
use crate::fm::{FULL_DEVIATION_HZ, IQ_RATES_HZ};

/// The only path from IQ to MPX. An MPX value of 1 is 75 kHz of deviation, and sample `n` stands
/// for time `n / mpx_rate_hz`, whatever is done to the channel.
#[derive(Clone, Debug)]
pub(crate) struct FrontEnd {
    rate_hz: f64,
    mode: FrontEndMode,
    width: Width,
    effort: Effort,
    /// `None` where the input is one channel already.
    filter: Option<Decimator>,
    discriminator: Discriminator,
    level: LevelMeter,
    mpx_rate_hz: f64,
    channel: Vec<Complex32>,
}

impl FrontEnd {
    /// For the station `offset_hz` above the middle of a capture.
    pub(crate) fn tuned(
        rate_hz: f64,
        offset_hz: f64,
        mode: FrontEndMode,
        width: Width,
    ) -> Result<Self, Error> {
        let plain = Self::with_channel(width.filter(), width.min_rate_hz(), rate_hz, offset_hz)?;
        Ok(Self { mode, width, ..plain })
    }

    /// For one channel of a channelizer: centred, filtered and at the rate of the MPX.
    pub(crate) fn for_channel(rate_hz: f64, mode: FrontEndMode) -> Self {
        Self {
            rate_hz,
            mode,
            width: Width::Normal,
            effort: Effort::Full,
            filter: None,
            discriminator: Discriminator::new(0.0, FULL_DEVIATION_HZ, rate_hz),
            level: LevelMeter::new(rate_hz),
            mpx_rate_hz: rate_hz,
            channel: Vec::new(),
        }
    }

    pub(crate) fn new(rate_hz: f64, offset_hz: f64) -> Result<Self, Error> {
        Self::tuned(rate_hz, offset_hz, FrontEndMode::Plain, Width::Normal)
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
            shape.pass_hz = 0.0;
            shape.stop_hz = rate_hz;
        }
        let mpx_rate_hz = rate_hz / (rate_hz / channel_rate_hz).floor().max(1.0);
        Ok(Self {
            rate_hz,
            filter: Some(Decimator::new(Samples::Complex, offset_hz, shape, rate_hz, mpx_rate_hz)),
            discriminator: Discriminator::new(offset_hz, FULL_DEVIATION_HZ, mpx_rate_hz),
            ..Self::for_channel(mpx_rate_hz, FrontEndMode::Plain)
        })
    }

    /// It depends on the input's rate and the width alone.
    pub(crate) fn mpx_rate_hz(&self) -> f64 {
        self.mpx_rate_hz
    }

    /// Takes I and Q in turn, and appends the MPX that they complete. [`Self::for_channel`] takes
    /// whole pairs only.
    pub(crate) fn process(&mut self, iq: &[f32], mpx: &mut Vec<f32>) {
        let channel = match &mut self.filter {
            Some(filter) => {
                self.channel.clear();
                filter.process(iq, &mut self.channel);
                &self.channel
            }
            None => bytemuck::cast_slice(iq),
        };
        self.level.process(channel);
        self.discriminator.process(channel, mpx);
    }

    /// Appends the MPX that the end of the input left waiting.
    pub(crate) fn finish(&mut self, mpx: &mut Vec<f32>) {
        self.channel.clear();
        if let Some(filter) = &mut self.filter {
            filter.finish(&mut self.channel);
        }
        self.discriminator.process(&self.channel, mpx);
        self.discriminator.finish(mpx);
    }

    /// Forgets the channel and drops what is buffered; call [`Self::finish`] first to keep that.
    /// The station now lies `offset_hz` above the middle. After an error nothing has changed.
    pub(crate) fn retune(&mut self, offset_hz: f64) -> Result<(), Error> {
        let effort = self.effort;
        *self = match self.filter {
            Some(_) => Self::tuned(self.rate_hz, offset_hz, self.mode, self.width)?,
            None => Self::for_channel(self.rate_hz, self.mode),
        };
        self.set_effort(effort);
        Ok(())
    }

    /// Caps the work from here on. The MPX stays continuous.
    pub(crate) fn set_effort(&mut self, effort: Effort) {
        self.effort = effort;
    }

    /// What is being found and done at present.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        Vec::new()
    }

    /// The power that reaches the discriminator, over the last tenth of a second. A carrier of
    /// magnitude 1 reads 0.
    pub(crate) fn level_dbfs(&self) -> Option<f64> {
        self.level.dbfs()
    }

    /// Gathers [`Self::spectra`] from here on, which takes some time.
    pub(crate) fn keep_spectra(&mut self) {}

    /// `None` without [`Self::keep_spectra`], or in the plain mode.
    pub(crate) fn spectra(&self) -> Option<Spectra> {
        None
    }
}
