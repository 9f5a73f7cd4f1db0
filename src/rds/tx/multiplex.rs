//! RDS in the FM multiplex. A bit lasts one turn of the multiplex's clock, 16 cycles of the pilot.

use super::levels::{Levels, share};
use super::shaper::{Groups, Shaper};
use crate::error::Error;
use crate::fm::multiplex::{Generator, Subcarrier};
use crate::rds::waveform::{BIT_RATE_HZ, MPX_RATES_HZ, SUBCARRIER_HZ};

#[derive(Clone, Debug)]
pub(crate) struct Multiplex {
    generator: Generator,
    pilot_level: f32,
    subcarrier: Subcarrier,
    shaper: Shaper,
    baseband: Vec<f32>,
}

impl Multiplex {
    pub(crate) fn new(levels: Levels, rate_hz: f64) -> Result<Self, Error> {
        Error::check_mpx(rate_hz, MPX_RATES_HZ)?;
        Ok(Self {
            generator: Generator::new(rate_hz),
            pilot_level: share(levels.pilot_hz),
            subcarrier: Subcarrier {
                harmonic: (SUBCARRIER_HZ / BIT_RATE_HZ) as u64,
                phase_radians: levels.rds_phase_degrees.to_radians(),
                level: share(levels.rds_hz),
            },
            shaper: Shaper::new(None),
            baseband: Vec::new(),
        })
    }

    /// Makes `samples` hold exactly `bits`, ending on `last_group`, so that they join up when
    /// repeated. Over the whole loop that moves the clock by at most half a sample.
    pub(super) fn close_loop(&mut self, bits: u64, samples: u64, last_group: [u16; 4]) {
        self.generator = Generator::periodic(bits, samples);
        self.shaper = Shaper::new(Some(last_group));
    }

    /// Whether the groups have run out, and the last symbol has died away.
    pub(super) fn has_ended(&self) -> bool {
        self.shaper.has_ended()
    }

    pub(super) fn has_found_pilot(&self) -> bool {
        self.generator.has_found_pilot()
    }

    /// Fills `mpx`. `audio` is empty, or holds left and right for each sample, within the headroom.
    pub(crate) fn render(&mut self, audio: &[f32], groups: &mut Groups, mpx: &mut [f32]) {
        self.generator.fill_stereo(self.pilot_level, audio, mpx);
        self.add_rds(groups, mpx);
    }

    /// Adds RDS to one block of a multiplex, locked to the pilot in that block.
    pub(super) fn mix_block(&mut self, groups: &mut Groups, mpx: &mut [f32]) {
        self.generator.follow_pilot(mpx);
        self.add_rds(groups, mpx);
    }

    fn add_rds(&mut self, groups: &mut Groups, mpx: &mut [f32]) {
        let (phase, step) = self.generator.clock();
        self.baseband.resize(mpx.len(), 0.0);
        self.shaper.fill(phase, step, groups, &mut self.baseband);
        self.generator.add_subcarrier(self.subcarrier, &self.baseband, mpx);
        self.generator.advance(mpx.len());
    }
}
