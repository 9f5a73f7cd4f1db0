//! The audio that a transmitter has been given, processed and waiting for its turn.

use std::ops::RangeInclusive;

use crate::error::Error;
use crate::fm::audio_processor::{AudioProcessor, Settings, fade_out};
use crate::rds::tx::levels::share;
use crate::rds::tx::multiplex::Multiplex;
use crate::rds::tx::options::TransmitOptions;

const GAINS_DB: RangeInclusive<f64> = -60.0..=40.0;
const PREEMPHASES_US: RangeInclusive<f64> = 0.0..=75.0;
/// 0 dBr is the power of a sine of this deviation (ITU-R BS.412).
const REFERENCE_DEVIATION_HZ: f64 = 19_000.0;
/// However strong the noise, the audio keeps this share of its headroom.
const MIN_HEADROOM_SHARE: f32 = 0.25;

#[derive(Clone, Debug)]
pub(super) struct Audio {
    processor: AudioProcessor,
    rate_hz: f64,
    /// What the processor was made for: the headroom, the power of pilot and RDS, and the rest of a
    /// limit on the power.
    headroom: f32,
    carrier_power: f32,
    max_power: Option<f64>,
    /// Left and right in turn, from `used` on.
    stereo: Vec<f32>,
    used: usize,
    /// To the end of the signal, where the audio fades out.
    samples_left: u64,
}

impl Audio {
    /// It leaves `noise_room` of the multiplex's headroom free.
    pub(super) fn new(
        options: &TransmitOptions,
        multiplex: &Multiplex,
        noise_room: f32,
        rate_hz: f64,
    ) -> Result<Self, Error> {
        if !GAINS_DB.contains(&options.audio_gain_db)
            || !PREEMPHASES_US.contains(&options.preemphasis_us)
        {
            let needs = "the audio's gain must be -60 to 40 dB, and its pre-emphasis 0 to 75 us";
            return Err(Error::Setting(needs.into()));
        }
        let headroom = multiplex.headroom();
        let settings = Settings {
            tau_s: options.preemphasis_us * 1e-6,
            gain: 10f32.powf(options.audio_gain_db as f32 / 20.0),
            has_agc: options.agc,
            ceiling: (headroom - noise_room).max(headroom * MIN_HEADROOM_SHARE),
            max_power: options.mpx_power_dbr.map(|dbr| power_left(dbr, multiplex)).transpose()?,
            is_stereo: options.levels.pilot_hz > 0.0,
        };
        let processor = AudioProcessor::new(settings, rate_hz);
        Ok(Self {
            processor,
            rate_hz,
            headroom,
            carrier_power: multiplex.power(),
            max_power: settings.max_power,
            stereo: Vec::new(),
            used: 0,
            samples_left: u64::MAX,
        })
    }

    pub(super) fn push(
        &mut self,
        audio: &[f32],
        channels: usize,
        rate_hz: f64,
    ) -> Result<(), Error> {
        self.stereo.drain(..std::mem::take(&mut self.used));
        self.processor.process(audio, channels, rate_hz, &mut self.stereo)
    }

    pub(super) fn queued(&self) -> usize {
        (self.stereo.len() - self.used) / 2
    }

    pub(super) fn interrupt(&mut self) {
        self.processor.finish(&mut self.stereo);
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.processor.set_speed(speed);
    }

    pub(super) fn end_after(&mut self, samples: u64) {
        self.samples_left = samples;
    }

    /// The audio for the next `samples`, or for the first of them.
    pub(super) fn take(&mut self, samples: usize, multiplex: &Multiplex) -> &[f32] {
        let scale = self.scale(multiplex);
        if self.queued() < samples {
            self.interrupt();
        }
        let start = self.used;
        self.used += 2 * samples.min(self.queued());
        let stereo = &mut self.stereo[start..self.used];
        fade_out(stereo, self.samples_left, self.rate_hz);
        self.samples_left = self.samples_left.saturating_sub(samples as u64);
        if scale < 1.0 {
            for value in stereo.iter_mut() {
                *value *= scale;
            }
        }
        stereo
    }

    /// Below 1 where a command has raised pilot or RDS, and the audio must give way.
    fn scale(&self, multiplex: &Multiplex) -> f32 {
        let added_power = multiplex.power() - self.carrier_power;
        let power_scale = self.max_power.map_or(1.0, |power| 1.0 - added_power / power as f32);
        (multiplex.headroom() / self.headroom).max(0.0).min(power_scale.max(0.0).sqrt())
    }
}

/// The mean square that pilot and RDS leave for the audio.
fn power_left(dbr: f64, multiplex: &Multiplex) -> Result<f64, Error> {
    let reference = f64::from(share(REFERENCE_DEVIATION_HZ)).powi(2) / 2.0;
    let taken = f64::from(multiplex.power());
    let left = reference * 10f64.powf(dbr / 10.0) - taken;
    if left > 0.0 && left.is_finite() {
        return Ok(left);
    }
    let taken_dbr = 10.0 * (taken / reference).log10();
    Err(Error::Setting(format!(
        "a power of {dbr} dBr leaves nothing for the audio: pilot and RDS take {taken_dbr:.1} dBr"
    )))
}
