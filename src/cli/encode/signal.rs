//! Makes the samples: the multiplex, then noise and FM if asked for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;

use super::audio::Audio;
use super::feed::Feed;
use super::pace::Pace;
use crate::cli::exit::note;
use crate::cli::{input, interrupt, units};
use crate::io::format::{Signal, SignalFormat};
use crate::io::sink::Sink;
use crate::io::source::Source;
use crate::rds::block::GROUP_BITS;
use crate::rds::tx::{Levels, Multiplex};
use crate::rds::waveform::{FULL_DEVIATION_HZ, GROUP_S, IQ_RATES_HZ};

/// Long enough to be cheap, short enough for commands to act at once.
const BLOCK_S: f64 = 0.02;
const MIX_BLOCK_S: f64 = 0.01;
/// Leaves room for the filters of a radio.
const IQ_AMPLITUDE: f32 = 0.9;

#[derive(clap::Args)]
#[command(next_help_heading = "Signal")]
pub(super) struct SignalArgs {
    /// Deviation of the RDS subcarrier in kHz, or a level such as -6dBFS
    #[arg(long, visible_alias = "deviation", value_name = "KHZ", default_value = "2")]
    #[arg(value_parser = level, allow_hyphen_values = true)]
    rds_level: f64,

    /// Deviation of the pilot in kHz; 0 sends mono [default: 6.75]
    #[arg(long, visible_alias = "pilot", value_name = "KHZ", value_parser = level, allow_hyphen_values = true)]
    pilot_level: Option<f64>,

    /// Phase of the subcarrier against the pilot's third harmonic; the standard allows 0 and 90
    #[arg(long, visible_alias = "phase", value_name = "DEGREES", default_value_t = 0.0)]
    #[arg(value_parser = units::within(-360.0..=360.0), allow_negative_numbers = true)]
    rds_phase: f64,

    /// The subcarrier alone, for a transmitter's RDS input; --rds-level sets how strong
    #[arg(long, conflicts_with_all = ["pilot_level", "audio", "mix"])]
    rds_only: bool,

    /// Add RDS to this multiplex, locked to its pilot
    #[arg(long, value_name = "MPX", conflicts_with_all = ["pilot_level", "audio"])]
    mix: Option<PathBuf>,

    /// Add white noise to the multiplex, for this Eb/N0
    #[arg(long, value_name = "DB", value_parser = units::within(-30.0..=100.0), allow_negative_numbers = true)]
    ebn0: Option<f64>,

    /// Seed of the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// In IQ, put the station this far above the middle
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    pub(super) offset: Option<f64>,
}

/// In hertz of deviation.
fn level(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let hz = match (lower.strip_suffix("dbfs").or(lower.strip_suffix("db")), lower.parse::<f64>()) {
        (Some(db), _) => {
            db.trim().parse().ok().map(|db: f64| FULL_DEVIATION_HZ * 10f64.powf(db / 20.0))
        }
        (None, Ok(khz)) => Some(khz * 1e3),
        (None, Err(_)) => units::hertz(text).ok(),
    };
    hz.filter(|hz| (0.0..=FULL_DEVIATION_HZ).contains(hz))
        .ok_or("expected 0 to 75 kHz, or a level such as -6dBFS".into())
}

impl SignalArgs {
    pub(super) fn needs_samples(&self) -> bool {
        self.ebn0.is_some() || self.mix.is_some() || self.offset.is_some()
    }

    /// The multiplex of `--mix`. `rate_hz` is for one with no header.
    pub(super) fn open_mix(&self, rate_hz: Option<f64>) -> Result<Option<Box<dyn Source>>> {
        let open = |path: &Path| {
            let has_header =
                SignalFormat::from_extension(path).is_some_and(|it| it.raw_layout().is_none());
            let source = input::open_mpx(path, rate_hz.filter(|_| !has_header))?;
            let own_hz = source.info().rate_hz;
            ensure!(
                rate_hz.is_none_or(|hz| hz == own_hz),
                "--mix keeps the rate of its multiplex, {own_hz} Hz: leave -r out"
            );
            ensure!(
                source.info().signal == Signal::Mpx { channels: 1 },
                "--mix takes MPX with one channel"
            );
            Ok(source)
        };
        self.mix.as_deref().map(open).transpose()
    }

    pub(super) fn chain(
        &self,
        rate_hz: f64,
        is_iq: bool,
        mix: Option<Box<dyn Source>>,
    ) -> Result<Chain> {
        let usual_pilot_hz =
            if self.rds_only || mix.is_some() { 0.0 } else { Levels::default().pilot_hz };
        let pilot_hz = self.pilot_level.unwrap_or(usual_pilot_hz);
        let levels = Levels { pilot_hz, rds_hz: self.rds_level, rds_phase_degrees: self.rds_phase };
        ensure!(
            levels.headroom() > 0.0,
            "pilot and RDS together would peak above full scale (75 kHz)"
        );
        let offset_hz = self.offset.unwrap_or(0.0);
        if is_iq {
            crate::rds::Error::check_iq(rate_hz, offset_hz, IQ_RATES_HZ)?;
        } else if self.offset.is_some() {
            bail!("--offset is for IQ, and this output is MPX");
        }
        let noise = self.ebn0.map(|db| (Noise::new(self.seed), levels.noise_sigma(db, rate_hz)));
        // Clipped noise would no longer be the noise that was asked for.
        let noise_room = noise.as_ref().filter(|_| !is_iq).map_or(0.0, |(_, sigma)| 4.0 * sigma);
        Ok(Chain {
            multiplex: Multiplex::new(levels, rate_hz)?,
            ceiling: (levels.headroom() - noise_room).max(levels.headroom() / 4.0),
            fm: is_iq.then(|| Modulator::new(offset_hz, FULL_DEVIATION_HZ, rate_hz)),
            mix: mix.map(|source| (source, Vec::new())),
            audio: None,
            noise,
            rate_hz,
        })
    }
}

/// When the signal ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Exactly {
        seconds: f64,
    },
    /// A whole number of groups, which join up when repeated.
    Circle {
        groups: u64,
    },
    /// With the audio, the multiplex or the log that it is made from.
    OfInput,
    Endless,
}

impl Length {
    pub(super) fn seconds(self) -> Option<f64> {
        match self {
            Self::Exactly { seconds } => Some(seconds),
            Self::Circle { groups } => Some(groups as f64 * GROUP_S),
            Self::OfInput | Self::Endless => None,
        }
    }
}

pub(super) struct Chain {
    multiplex: Multiplex,
    /// For the audio.
    pub(super) ceiling: f32,
    pub(super) audio: Option<Audio>,
    /// With what has been read of it, and not yet used.
    mix: Option<(Box<dyn Source>, Vec<f32>)>,
    noise: Option<(Noise, f32)>,
    fm: Option<Modulator>,
    rate_hz: f64,
}

impl Chain {
    pub(super) fn run(
        mut self,
        feed: &mut Feed,
        length: Length,
        pace: &Pace,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let total =
            length.seconds().map_or(u64::MAX, |seconds| (seconds * self.rate_hz).round() as u64);
        if let Length::Circle { groups } = length
            && let Some(last) = feed.close_circle(groups)
        {
            self.multiplex.close_circle(groups * GROUP_BITS as u64, total, last);
        }
        let block = (self.rate_hz * if self.mix.is_some() { MIX_BLOCK_S } else { BLOCK_S }) as u64;
        let (mut mpx, mut stereo, mut iq) = (Vec::new(), Vec::new(), Vec::new());
        let (mut written, mut over) = (0, 0);
        while written < total && !interrupt::requested() && !self.has_ended(length) {
            mpx.resize(block.min(total - written) as usize, 0.0);
            self.render(feed, total - written, &mut stereo, &mut mpx)?;
            if mpx.is_empty() {
                break;
            }
            if let Some((noise, sigma)) = &mut self.noise {
                noise.add(*sigma, &mut mpx);
            }
            let volume = feed.volume();
            mpx.iter_mut().for_each(|sample| *sample *= volume);
            if let Some(fm) = &mut self.fm {
                iq.clear();
                fm.process(&mpx, IQ_AMPLITUDE, &mut iq);
            } else {
                over += mpx.iter().filter(|sample| sample.abs() > 1.0).count() as u64;
            }
            sink.write(if self.fm.is_some() { &iq } else { &mpx })
                .context("cannot write the output")?;
            written += mpx.len() as u64;
            pace.reach(written as f64 / self.rate_hz);
        }
        // The rarest peaks of added noise are no matter.
        if over > if self.noise.is_some() { written / 10_000 } else { 0 } {
            note!(
                "biphase: warning: {over} samples lie beyond full scale (75 kHz); only f32 holds them unclipped"
            );
        }
        if self.mix.is_some() && !self.multiplex.has_found_pilot() {
            ensure!(written > 0, "the multiplex of --mix holds no samples");
            note!("biphase: the multiplex has no pilot, so the subcarrier ran free");
        }
        Ok(())
    }

    fn has_ended(&self, length: Length) -> bool {
        let has_audio_ended =
            matches!(length, Length::OfInput) && self.audio.as_ref().is_some_and(Audio::has_ended);
        has_audio_ended
            || (self.multiplex.is_spent() && self.mix.is_none() && length.seconds().is_none())
    }

    /// Shortens `mpx` at the end of the multiplex that is mixed in.
    fn render(
        &mut self,
        feed: &mut Feed,
        left: u64,
        stereo: &mut Vec<f32>,
        mpx: &mut Vec<f32>,
    ) -> Result<()> {
        if let Some((source, waiting)) = &mut self.mix {
            while waiting.len() < mpx.len()
                && let Some(samples) = source.read().context("cannot read the multiplex")?
            {
                waiting.extend(samples);
            }
            let count = waiting.len().min(mpx.len());
            mpx.splice(.., waiting.drain(..count));
            self.multiplex.mix(&mut || feed.next(), mpx);
            return Ok(());
        }
        if let Some(audio) = &mut self.audio {
            stereo.resize(2 * mpx.len(), 0.0);
            audio.fill(stereo, left)?;
        }
        self.multiplex.render(stereo, &mut || feed.next(), mpx);
        Ok(())
    }
}
