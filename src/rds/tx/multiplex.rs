//! RDS in the FM multiplex. A bit lasts one turn of the multiplex's clock, 16 cycles of the pilot.

use super::config::Station;
use super::levels::{Levels, share};
use super::shaper::{self, GroupKind, Groups, Shaper};
use super::upper_streams::{self, UpperStream};
use crate::error::Error;
use crate::fm::multiplex::{Generator, Subcarrier};
use crate::rds::block::GROUP_BITS;
use crate::rds::waveform::{BIT_RATE_HZ, MPX_RATES_HZ, SUBCARRIER_HZ};

/// Room for rounding, as a share of full scale.
const MARGIN: f32 = 0.001;

#[derive(Clone, Debug)]
pub(crate) struct Multiplex {
    generator: Generator,
    /// Of pilot and RDS, as set at the start.
    levels: Levels,
    pilot_level: f32,
    subcarrier: Subcarrier,
    shaper: Shaper,
    upper_streams: Vec<UpperStream>,
    /// The highest that data can drive a subcarrier of level 1.
    data_peak: f32,
    data_power: f32,
    baseband: Vec<f32>,
}

impl Multiplex {
    pub(crate) fn new(levels: Levels, rate_hz: f64) -> Result<Self, Error> {
        Error::check_mpx(rate_hz, MPX_RATES_HZ)?;
        Ok(Self {
            generator: Generator::new(rate_hz),
            levels,
            pilot_level: share(levels.pilot_hz),
            subcarrier: Subcarrier {
                harmonic: (SUBCARRIER_HZ / BIT_RATE_HZ) as u64,
                phase_radians: levels.rds_phase_degrees.to_radians(),
                level: share(levels.rds_hz),
            },
            shaper: Shaper::new(GroupKind::AOrB, None),
            upper_streams: Vec::new(),
            data_peak: shaper::peak(),
            data_power: shaper::power(),
            baseband: Vec::new(),
        })
    }

    /// Adds the streams of RDS2, each as strong as stream 0.
    pub(super) fn send_logo(&mut self, logo: &[u8]) -> Result<(), Error> {
        let pass = upper_streams::logo_pass(logo)?;
        let stream = |index| UpperStream::new(index, self.subcarrier.level, pass.clone());
        self.upper_streams = (0..upper_streams::COUNT).map(stream).collect();
        Ok(())
    }

    /// Takes up the levels that commands have set. A pilot that is off stays off.
    pub(super) fn follow(&mut self, station: &Station) {
        let (pilot, rds) = (share(self.levels.pilot_hz), share(self.levels.rds_hz));
        let [pilot_level, data_levels @ ..] =
            station.carrier_levels.unwrap_or([pilot, rds, rds, rds, rds]);
        self.pilot_level = if pilot > 0.0 { pilot_level } else { 0.0 };
        let upper = self.upper_streams.iter_mut().map(|stream| &mut stream.subcarrier);
        for (subcarrier, level) in
            std::iter::once(&mut self.subcarrier).chain(upper).zip(data_levels)
        {
            subcarrier.level = if station.is_rds_off { 0.0 } else { level };
        }
    }

    fn data_levels(&self) -> impl Iterator<Item = f32> {
        let upper = self.upper_streams.iter().map(|stream| stream.subcarrier.level);
        std::iter::once(self.subcarrier.level).chain(upper)
    }

    /// The share of full scale that pilot and RDS leave, even where all their peaks meet.
    pub(super) fn headroom(&self) -> f32 {
        1.0 - MARGIN - self.pilot_level - self.data_levels().sum::<f32>() * self.data_peak
    }

    /// The mean square of pilot and RDS.
    pub(super) fn power(&self) -> f32 {
        let data: f32 = self.data_levels().map(|level| level * level).sum();
        (self.pilot_level.powi(2) + data * self.data_power) / 2.0
    }

    /// Makes `samples` hold exactly `groups`, ending on `last_group`, so that they join up when
    /// repeated. Over the whole loop that moves the clock by at most half a sample.
    pub(super) fn close_loop(&mut self, groups: u64, samples: u64, last_group: [u16; 4]) {
        self.generator = Generator::periodic(groups * GROUP_BITS as u64, samples);
        self.shaper = Shaper::new(GroupKind::AOrB, Some(last_group));
        for stream in &mut self.upper_streams {
            stream.close_loop(groups);
        }
    }

    /// From the next sample to the start of the next group that it will ask for, to within a bit.
    pub(super) fn seconds_to_next_group(&self) -> f64 {
        self.shaper.bits_to_next_group() as f64 / BIT_RATE_HZ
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
        for stream in &mut self.upper_streams {
            stream.fill(phase, step, &mut self.baseband);
            self.generator.add_subcarrier(stream.subcarrier, &self.baseband, mpx);
        }
        self.generator.advance(mpx.len());
    }
}
