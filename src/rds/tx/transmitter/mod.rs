//! The transmitter: groups and audio to the multiplex, then noise and FM if asked for.

use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;

use super::config::Station;
use super::multiplex::Multiplex;
use super::options::TransmitOptions;
use super::scheduler::Scheduler;
use super::source::GroupSource;
use crate::error::Error;
use crate::fm::{FULL_DEVIATION_HZ, IQ_RATES_HZ};
use crate::rds::block::GROUP_BITS;
use crate::rds::control::Command;

/// Leaves room for the filters of a radio.
const IQ_AMPLITUDE: f32 = 0.9;
/// A given multiplex is compared with the clock in blocks of this length. Longer lets less audio
/// into the phase, and pulls in from less far.
const MIX_BLOCK_S: f64 = 0.01;
/// The audio leaves room for this many standard deviations of noise, which must not be clipped.
const NOISE_ROOM_SIGMAS: f32 = 4.0;
/// However strong the noise, the audio keeps this share of its headroom.
const MIN_AUDIO_SHARE: f32 = 0.25;

/// Makes a station's signal: the multiplex, where a sample of 1 stands for 75 kHz of deviation, or
/// FM as IQ. The signal is the same however it is cut into chunks.
///
/// ```
/// use biphase::rds::{Station, Transmitter};
///
/// let mut station = Station::new(0x6204);
/// station.set("ps", "MY RADIO")?;
/// station.set("rt", "Hello from biphase")?;
/// let mut transmitter = Transmitter::new(&station, 192_000.0)?;
/// let mut second = vec![0.0; 192_000];
/// transmitter.fill(&mut second);
/// assert!(second.iter().any(|sample| *sample > 0.1));
/// # Ok::<(), biphase::rds::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Transmitter {
    groups: GroupSource,
    multiplex: Multiplex,
    /// With its standard deviation.
    noise: Option<(Noise, f32)>,
    modulator: Option<Modulator>,
    audio_ceiling: f32,
    rate_hz: f64,
    mpx: Vec<f32>,
    /// IQ that is made and not yet given out: at most a Q whose I ended the last chunk.
    iq: Vec<f32>,
    /// Of a given multiplex, the samples that wait for their block to fill.
    unmixed: Vec<f32>,
}

impl Transmitter {
    /// A transmitter of MPX with the pilot at 6.75 kHz of deviation, RDS at 2 kHz and no clock.
    ///
    /// # Errors
    /// If the station has no PI, or the rate is below 128 kHz or above 64 MHz.
    pub fn new(station: &Station, rate_hz: f64) -> Result<Self, Error> {
        Self::mpx(station, rate_hz, &TransmitOptions::default())
    }

    /// A transmitter of MPX.
    ///
    /// ```
    /// use biphase::rds::{Station, TransmitOptions, Transmitter};
    ///
    /// let mut options = TransmitOptions::default();
    /// options.levels.rds_hz = 3000.0;
    /// options.start_time = Some("2026-12-21T18:59:30+01:00[+01:00]".parse()?);
    /// let mut transmitter = Transmitter::mpx(&Station::new(0x6204), 228_000.0, &options)?;
    /// transmitter.fill(&mut [0.0; 4096]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], and if pilot and RDS together would peak above 75 kHz.
    pub fn mpx(station: &Station, rate_hz: f64, options: &TransmitOptions) -> Result<Self, Error> {
        Self::with_groups(groups_of(station, options)?, rate_hz, None, options)
    }

    /// A transmitter of FM as IQ, with the station `offset_hz` above the middle.
    ///
    /// ```
    /// use biphase::rds::{Station, TransmitOptions, Transmitter};
    ///
    /// let options = TransmitOptions::default();
    /// let mut transmitter = Transmitter::iq(&Station::new(0x6204), 2.4e6, 250e3, &options)?;
    /// let mut iq = [0.0; 2 * 4096];
    /// transmitter.fill(&mut iq);
    /// assert!((iq[0].hypot(iq[1]) - 0.9).abs() < 1e-3);
    /// # Ok::<(), biphase::rds::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::mpx`], and if the rate is below 170 kHz or does not reach to the offset.
    pub fn iq(
        station: &Station,
        rate_hz: f64,
        offset_hz: f64,
        options: &TransmitOptions,
    ) -> Result<Self, Error> {
        Self::with_groups(groups_of(station, options)?, rate_hz, Some(offset_hz), options)
    }

    /// Makes IQ if it has an offset for it, else MPX.
    pub(crate) fn with_groups(
        groups: GroupSource,
        rate_hz: f64,
        iq_offset_hz: Option<f64>,
        options: &TransmitOptions,
    ) -> Result<Self, Error> {
        let levels = options.levels;
        levels.check()?;
        if let Some(offset_hz) = iq_offset_hz {
            Error::check_iq(rate_hz, offset_hz, IQ_RATES_HZ)?;
        }
        let noise = options
            .noise
            .map(|noise| (Noise::new(noise.seed), levels.noise_sigma(noise.ebn0_db, rate_hz)));
        let noise_room = match noise {
            Some((_, sigma)) if iq_offset_hz.is_none() => NOISE_ROOM_SIGMAS * sigma,
            _ => 0.0,
        };
        let headroom = levels.headroom();
        Ok(Self {
            groups,
            multiplex: Multiplex::new(levels, rate_hz)?,
            noise,
            modulator: iq_offset_hz.map(|hz| Modulator::new(hz, FULL_DEVIATION_HZ, rate_hz)),
            audio_ceiling: (headroom - noise_room).max(headroom * MIN_AUDIO_SHARE),
            rate_hz,
            mpx: Vec::new(),
            iq: Vec::new(),
            unmixed: Vec::new(),
        })
    }

    /// Changes the station from the next group on. A new text turns its A/B flag, and a station
    /// with no PI keeps the one on the air.
    pub fn update(&mut self, station: &Station) {
        if let Some(scheduler) = self.groups.scheduler() {
            scheduler.update(station);
        }
    }

    /// Carries out a command, from the next group on.
    ///
    /// # Errors
    /// If the result could not be sent. Nothing is then changed.
    pub fn apply(&mut self, command: &Command) -> Result<(), Error> {
        self.groups.scheduler().map_or(Ok(()), |scheduler| scheduler.apply(command))
    }

    /// Writes the next samples: of the multiplex, or I and Q in turn.
    pub fn fill(&mut self, output: &mut [f32]) {
        self.fill_with_audio(&[], output);
    }

    /// `audio` is empty, or holds left and right for each sample, within the audio's ceiling.
    pub(crate) fn fill_with_audio(&mut self, audio: &[f32], output: &mut [f32]) {
        if self.modulator.is_none() {
            self.multiplex.render(audio, &mut || self.groups.next_group(), output);
            return self.add_noise_and_volume(output);
        }
        let mut mpx = std::mem::take(&mut self.mpx);
        mpx.resize(output.len().saturating_sub(self.iq.len()).div_ceil(2), 0.0);
        self.multiplex.render(audio, &mut || self.groups.next_group(), &mut mpx);
        self.add_noise_and_volume(&mut mpx);
        if let Some(modulator) = &mut self.modulator {
            modulator.process(&mpx, IQ_AMPLITUDE, &mut self.iq);
        }
        output.copy_from_slice(&self.iq[..output.len()]);
        self.iq.drain(..output.len());
        self.mpx = mpx;
    }

    /// Adds RDS to a given multiplex, locked to its pilot, and appends the blocks that it completes.
    pub(crate) fn mix(&mut self, mpx: &[f32], output: &mut Vec<f32>) {
        self.unmixed.extend_from_slice(mpx);
        let whole = self.unmixed.len() - self.unmixed.len() % self.mix_block_samples();
        self.mix_waiting(whole, output);
    }

    /// Appends the unfinished block at the end of a given multiplex.
    pub(crate) fn finish_mix(&mut self, output: &mut Vec<f32>) {
        self.mix_waiting(self.unmixed.len(), output);
    }

    pub(crate) fn mix_block_samples(&self) -> usize {
        (self.rate_hz * MIX_BLOCK_S) as usize
    }

    fn mix_waiting(&mut self, count: usize, output: &mut Vec<f32>) {
        let mut unmixed = std::mem::take(&mut self.unmixed);
        for block in unmixed[..count].chunks_mut(self.mix_block_samples()) {
            self.multiplex.mix_block(&mut || self.groups.next_group(), block);
            self.add_noise_and_volume(block);
            match &mut self.modulator {
                Some(modulator) => modulator.process(block, IQ_AMPLITUDE, output),
                None => output.extend_from_slice(block),
            }
        }
        unmixed.drain(..count);
        self.unmixed = unmixed;
    }

    fn add_noise_and_volume(&mut self, mpx: &mut [f32]) {
        if let Some((noise, sigma)) = &mut self.noise {
            noise.add(*sigma, mpx);
        }
        let volume = self.groups.scheduler().map_or(1.0, |scheduler| scheduler.volume());
        if volume != 1.0 {
            for sample in mpx {
                *sample *= volume;
            }
        }
    }

    /// Makes the first `samples` hold exactly `groups` of a station, which join up when repeated.
    pub(crate) fn close_loop(&mut self, groups: u64, samples: u64) {
        if let Some(last) = self.groups.close_loop(groups) {
            self.multiplex.close_loop(groups * GROUP_BITS as u64, samples, last);
        }
    }

    pub(crate) fn groups(&mut self) -> &mut GroupSource {
        &mut self.groups
    }

    /// The share of full scale that the audio may take.
    pub(crate) fn audio_ceiling(&self) -> f32 {
        self.audio_ceiling
    }

    /// Whether given groups have run out, and their last symbol has died away.
    pub(crate) fn has_ended(&self) -> bool {
        self.multiplex.has_ended()
    }

    pub(crate) fn has_found_pilot(&self) -> bool {
        self.multiplex.has_found_pilot()
    }
}

fn groups_of(station: &Station, options: &TransmitOptions) -> Result<GroupSource, Error> {
    if station.pi.is_none() {
        return Err(Error::Setting("pi: the station has none".into()));
    }
    Ok(GroupSource::station(Scheduler::new(station, options.start_time.clone())))
}

#[cfg(test)]
mod tests;
