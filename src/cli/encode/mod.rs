//! `biphase encode`.

mod audio;
mod destination;
mod live;
mod signal;
mod station;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use audio::AudioArgs;
use destination::DestinationArgs;
use live::LiveArgs;
use signal::SignalArgs;
use station::StationArgs;

use super::exit::Outcome;
use super::units;
use crate::pipeline::transmit::{self, Content, Format, Job};

const EXAMPLES: &str = "\
Examples:
  biphase encode rds.wav --pi 6204 --ps \"MY RADIO\" --rt \"Hello from biphase\"
  biphase encode show.wav --config station.toml --audio show.flac
  biphase encode - --config station.toml --control 7373 --audio music.mp3 --loop | aplay
  biphase encode test.cu8 -r 1.024M --pi 6204 --ebn0 3 --seconds 10";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    destination: DestinationArgs,

    /// Length, to the nearest whole group so that it loops [default: that of the audio or the log,
    /// else 30; to a pipe, for ever]
    #[arg(long, value_name = "N", value_parser = units::within(0.001..=1e9))]
    seconds: Option<f64>,

    /// Keep to --seconds to the sample, and let the last group break off
    #[arg(long, requires = "seconds")]
    exact: bool,

    /// Play this hex log back, in place of a station
    #[arg(long, value_name = "LOG", conflicts_with_all = ["StationArgs", "control", "rt_file"])]
    groups: Option<PathBuf>,

    #[command(flatten)]
    station: StationArgs,

    #[command(flatten)]
    audio: AudioArgs,

    #[command(flatten)]
    signal: SignalArgs,

    #[command(flatten)]
    live: LiveArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let args = station::with_station_file(args, |args| &mut args.station)?;
    transmit::run(&args.job()?)?;
    Ok(Outcome::Done)
}

impl Args {
    fn job(mut self) -> Result<Job> {
        let mut options = self.signal.options();
        let content = match &self.groups {
            Some(log) => Content::Log(log.clone()),
            None => {
                let mut station = self.station.station(&mut self.destination.out)?;
                if !self.audio.audio.is_empty() && options.levels.pilot_hz > 0.0 {
                    station.default_to_stereo();
                }
                options.logo = self.station.logo()?;
                options.start_time = self.station.start(&station);
                Content::Station(station.into(), self.live.settings())
            }
        };
        let is_american = matches!(&content, Content::Station(it, _) if it.is_north_american());
        self.audio.set_processing(&mut options, is_american);
        let (destination, format) = self.destination.settings()?;
        self.check(format)?;
        Ok(Job {
            content,
            audio: self.audio.settings()?,
            mix: self.signal.mix(),
            options,
            // Nothing paces a file, and commands would come after its end.
            is_realtime: self.live.realtime
                || (self.live.has_control() && !destination.is_stream()),
            destination,
            format,
            rate_hz: self.destination.rate,
            offset_hz: self.signal.offset.unwrap_or(0.0),
            seconds: self.seconds,
            is_exact: self.exact,
            repeats: self.audio.repeats,
            follows_system_clock: !self.station.has_start_time(),
            encoding: self.destination.encoding(format)?,
            other_inputs: [self.station.inputs(), self.live.inputs()].concat(),
        })
    }

    fn check(&self, format: Format) -> Result<()> {
        let can_repeat = self.audio.audio.iter().chain(&self.groups).any(|path| path != "-");
        ensure!(
            can_repeat || !self.audio.repeats,
            "--loop repeats a file that --audio or --groups names"
        );
        let needs_samples = self.signal.needs_samples() || !self.audio.audio.is_empty();
        ensure!(
            !needs_samples || matches!(format, Format::Signal(_)),
            "--audio, --mix, --ebn0 and --offset are for signals, not for bits or hex"
        );
        ensure!(
            self.signal.offset.is_none() || format.is_iq(),
            "--offset is for IQ, and this output is MPX"
        );
        Ok(())
    }
}
