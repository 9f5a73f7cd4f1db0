//! The transmitter: groups and audio to the multiplex, then noise and FM if asked for.

mod audio;
#[cfg(test)]
mod tests;

use std::time::Duration;

use audio::Audio;
use biphase_dsp::noise::Noise;
use jiff::ZonedDateTime;

use super::config::Station;
use super::multiplex::Multiplex;
use super::options::TransmitOptions;
use super::scheduler::Scheduler;
use super::source::GroupSource;
use crate::error::Error;
use crate::fm::IQ_RATES_HZ;
use crate::fm::multiplex::Modulator;
use crate::rds::control::Command;
use crate::rds::waveform::{MIN_RDS2_IQ_RATE_HZ, MIN_RDS2_MPX_RATE_HZ};

/// A given multiplex is compared with the clock in blocks of this length. Longer lets less audio
/// into the phase, and pulls in from less far.
const MIX_BLOCK_S: f64 = 0.01;
/// The audio leaves room for this many standard deviations of noise, which must not be clipped.
const NOISE_ROOM_SIGMAS: f32 = 4.0;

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
    audio: Audio,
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
    /// As [`Self::new`], and if an option is out of its range, or pilot and RDS together would
    /// peak above 75 kHz.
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
        let mut multiplex = Multiplex::new(levels, rate_hz)?;
        if let Some(logo) = &options.logo {
            let least_hz = iq_offset_hz.map_or(MIN_RDS2_MPX_RATE_HZ, |_| MIN_RDS2_IQ_RATE_HZ);
            if rate_hz < least_hz {
                return Err(Error::RateTooLow { signal: "RDS2", rate_hz, least_hz });
            }
            multiplex.send_logo(logo)?;
        }
        if multiplex.headroom() <= 0.0 {
            let reason = "pilot and RDS together would peak above full scale (75 kHz)";
            return Err(Error::Setting(reason.into()));
        }
        Ok(Self {
            groups,
            audio: Audio::new(options, &multiplex, noise_room, rate_hz)?,
            multiplex,
            noise,
            modulator: iq_offset_hz.map(|offset_hz| Modulator::new(offset_hz, rate_hz)),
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

    /// Gives the time of the next sample. The clock is counted in samples, so over days it needs
    /// this now and then.
    pub fn set_time(&mut self, time: &ZonedDateTime) {
        let ahead = Duration::from_secs_f64(self.seconds_to_next_group());
        if let Some(scheduler) = self.groups.scheduler() {
            scheduler.set_time(time.saturating_add(ahead));
        }
    }

    pub(crate) fn seconds_to_next_group(&self) -> f64 {
        self.multiplex.seconds_to_next_group()
    }

    /// Queues programme audio: mono, or left and right in turn, at 8 to 384 kHz and with full scale
    /// at 1. Channels and rate may change from call to call.
    ///
    /// Where the queue runs out, the audio fades to silence. So keep [`Self::queued_audio`] ahead
    /// of what you fill; about 20 ms stay in the filters until more comes, or until it runs out.
    ///
    /// ```
    /// use biphase::rds::{Station, Transmitter};
    ///
    /// let mut transmitter = Transmitter::new(&Station::new(0x6204), 192_000.0)?;
    /// let tone: Vec<f32> = (0..480).map(|n| 0.5 * (n as f32 * std::f32::consts::TAU / 48.0).sin()).collect();
    /// let mut mpx = vec![0.0; 19_200];
    /// while transmitter.queued_audio() < mpx.len() {
    ///     transmitter.push_audio(&tone, 1, 48_000.0)?;
    /// }
    /// transmitter.fill(&mut mpx);
    /// assert!(mpx.iter().any(|sample| *sample > 0.5));
    /// # Ok::<(), biphase::rds::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the channels or the rate are outside those limits, or the last frame is not whole.
    pub fn push_audio(
        &mut self,
        audio: &[f32],
        channels: usize,
        rate_hz: f64,
    ) -> Result<(), Error> {
        self.audio.push(audio, channels, rate_hz)
    }

    /// For how many samples of the signal there is audio. In IQ, a sample is two values.
    pub fn queued_audio(&self) -> usize {
        self.audio.queued()
    }

    /// Writes the next samples: of the multiplex, or I and Q in turn.
    pub fn fill(&mut self, output: &mut [f32]) {
        if self.modulator.is_none() {
            return self.fill_mpx(output);
        }
        let mut mpx = std::mem::take(&mut self.mpx);
        mpx.resize(output.len().saturating_sub(self.iq.len()).div_ceil(2), 0.0);
        self.fill_mpx(&mut mpx);
        if let Some(modulator) = &mut self.modulator {
            modulator.process(&mpx, &mut self.iq);
        }
        output.copy_from_slice(&self.iq[..output.len()]);
        self.iq.drain(..output.len());
        self.mpx = mpx;
    }

    fn fill_mpx(&mut self, mpx: &mut [f32]) {
        self.follow_levels();
        let audio = self.audio.take(mpx.len(), &self.multiplex);
        let (with_audio, without) = mpx.split_at_mut(audio.len() / 2);
        self.multiplex.render(audio, &mut || self.groups.next_group(), with_audio);
        self.multiplex.render(&[], &mut || self.groups.next_group(), without);
        self.add_noise_and_volume(mpx);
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
        self.follow_levels();
        let mut unmixed = std::mem::take(&mut self.unmixed);
        for block in unmixed[..count].chunks_mut(self.mix_block_samples()) {
            self.multiplex.mix_block(&mut || self.groups.next_group(), block);
            self.add_noise_and_volume(block);
            match &mut self.modulator {
                Some(modulator) => modulator.process(block, output),
                None => output.extend_from_slice(block),
            }
        }
        unmixed.drain(..count);
        self.unmixed = unmixed;
    }

    fn follow_levels(&mut self) {
        if let Some(scheduler) = self.groups.scheduler() {
            self.multiplex.follow(scheduler.station());
        }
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
            self.multiplex.close_loop(groups, samples, last);
        }
    }

    pub(crate) fn groups(&mut self) -> &mut GroupSource {
        &mut self.groups
    }

    /// Fades out the audio that it has, since the next does not follow on from it.
    pub(crate) fn interrupt_audio(&mut self) {
        self.audio.interrupt();
    }

    /// Plays the audio this many times as fast as its rate says, to follow its source's clock.
    pub(crate) fn set_audio_speed(&mut self, speed: f64) {
        self.audio.set_speed(speed);
    }

    /// Fades the audio out just before the signal ends.
    pub(crate) fn end_audio_after(&mut self, samples: u64) {
        self.audio.end_after(samples);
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
