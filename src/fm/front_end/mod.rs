//! From IQ to the multiplex: channel filter and FM discriminator.
//!
//! The fixed stages, here, always run. Beside them `adaptive` watches the channel. When that is not
//! clean, a `survey` of some `frame`s finds the `scene`: each `station` with its `path` and
//! `modulation`, and each `spur`. The scene takes every later frame apart, and the `selector` passes
//! on whichever MPX is the quieter. `band` does the same for many channels at once.

mod adaptive;
mod band;
mod describe;
mod echo;
mod finding;
mod frame;
mod grid;
mod humps;
mod impulses;
mod level;
mod modulation;
mod monitor;
mod pair;
mod path;
mod scene;
mod selector;
mod settings;
mod spectra;
mod spur;
mod station;
mod survey;
#[cfg(test)]
mod tests;
mod tracker;
mod workspace;

use adaptive::Adaptive;
pub(crate) use band::BandFrontEnd;
use biphase_dsp::Complex32;
use biphase_dsp::decimator::{Decimator, Samples};
use biphase_dsp::fm::Discriminator;
#[cfg(test)]
pub(crate) use finding::Remedy;
pub(crate) use finding::{Finding, Spectra};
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
    adaptive: Option<Box<Adaptive>>,
    /// The fixed channel's MPX, on its way to the adaptive stages.
    plain: Vec<f32>,
}

impl FrontEnd {
    /// For the station `offset_hz` above the middle of a capture.
    pub(crate) fn tuned(
        rate_hz: f64,
        offset_hz: f64,
        mode: FrontEndMode,
        width: Width,
    ) -> Result<Self, Error> {
        Error::check_iq(rate_hz, offset_hz, IQ_RATES_HZ)?;
        let mut shape = width.filter();
        if shape.pass_hz + shape.stop_hz > rate_hz {
            // The recording is no wider than the channel: pass all of it.
            shape.pass_hz = 0.0;
            shape.stop_hz = rate_hz;
        }
        let mpx_rate_hz = width.mpx_rate_hz(rate_hz);
        let adaptive = (mode == FrontEndMode::Adaptive)
            .then(|| Box::new(Adaptive::new(rate_hz, mpx_rate_hz, offset_hz, width)));
        Ok(Self {
            rate_hz,
            width,
            filter: Some(Decimator::new(Samples::Complex, offset_hz, shape, rate_hz, mpx_rate_hz)),
            discriminator: Discriminator::new(offset_hz, FULL_DEVIATION_HZ, mpx_rate_hz),
            adaptive,
            ..Self::for_channel(mpx_rate_hz, mode)
        })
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
            adaptive: None,
            plain: Vec::new(),
        }
    }

    /// It depends on the input's rate and the width alone.
    pub(crate) fn mpx_rate_hz(&self) -> f64 {
        self.mpx_rate_hz
    }

    /// Takes I and Q in turn, and appends the MPX that they complete. [`Self::for_channel`] takes
    /// whole pairs only.
    pub(crate) fn process(&mut self, mut iq: &[f32], mpx: &mut Vec<f32>) {
        let Some(mut adaptive) = self.adaptive.take() else { return self.process_plain(iq, mpx) };
        let mut plain = std::mem::take(&mut self.plain);
        while !iq.is_empty() {
            let (piece, rest) = iq.split_at(iq.len().min(adaptive.values_to_tick()));
            plain.clear();
            self.process_plain(piece, &mut plain);
            adaptive.process(piece, &self.channel, &plain, mpx);
            iq = rest;
        }
        self.plain = plain;
        self.adaptive = Some(adaptive);
    }

    fn process_plain(&mut self, iq: &[f32], mpx: &mut Vec<f32>) {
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
        self.plain.clear();
        self.discriminator.process(&self.channel, &mut self.plain);
        self.discriminator.finish(&mut self.plain);
        match &mut self.adaptive {
            Some(adaptive) => adaptive.finish(&self.plain, mpx),
            None => mpx.extend_from_slice(&self.plain),
        }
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
        if let Some(adaptive) = &mut self.adaptive {
            adaptive.set_effort(effort);
        }
    }

    /// What is being found and done at present.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        self.adaptive.as_ref().map_or_else(Vec::new, |adaptive| adaptive.findings())
    }

    /// The power that reaches the discriminator, over the last tenth of a second. A carrier of
    /// magnitude 1 reads 0.
    pub(crate) fn level_dbfs(&self) -> Option<f64> {
        let power = self.adaptive.as_ref().and_then(|adaptive| adaptive.power());
        power.map(|power| 10.0 * power.log10()).or(self.level.dbfs())
    }

    /// Gathers [`Self::spectra`] from here on, which takes some time.
    pub(crate) fn keep_spectra(&mut self) {
        if let Some(adaptive) = &mut self.adaptive {
            adaptive.keep_spectra();
        }
    }

    /// `None` without [`Self::keep_spectra`], or in the plain mode.
    pub(crate) fn spectra(&self) -> Option<Spectra> {
        self.adaptive.as_ref()?.spectra()
    }
}
