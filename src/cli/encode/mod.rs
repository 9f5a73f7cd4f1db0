//! `biphase encode`.

mod audio;
mod destination;
mod feed;
mod live;
mod pace;
mod signal;
mod station;

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use audio::AudioArgs;
use destination::{DestinationArgs, Format};
use feed::{Feed, LogFeed, StationFeed};
use live::LiveArgs;
use pace::Pace;
use signal::{Length, SignalArgs};
use station::StationArgs;

use super::exit::Outcome;
use super::{interrupt, units};
use crate::io::format::SignalFormat;
use crate::io::sink::Output;
use crate::rds::waveform::GROUP_S;
use crate::rds::{RawGroup, Station, block};

const DEFAULT_SECONDS: f64 = 30.0;
const MPX_RATE_HZ: f64 = 192_000.0;
const IQ_RATE_HZ: f64 = 2_400_000.0;
/// Closing the circle rehearses every group first, which past this would delay the start.
const LONGEST_CIRCLE_S: f64 = 2.0 * 86_400.0;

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

enum Content {
    Station(Box<Station>),
    Log(PathBuf),
}

pub(super) fn run(mut args: Args) -> Result<Outcome> {
    let content = match &args.groups {
        Some(log) => Content::Log(log.clone()),
        None => Content::Station(args.station.station(&mut args.destination.out)?.into()),
    };
    let format = args.destination.format()?;
    let can_repeat =
        [&args.audio.audio, &args.groups].into_iter().flatten().any(|path| path != "-");
    ensure!(
        can_repeat || !args.audio.repeats,
        "--loop repeats a file that --audio or --groups names"
    );
    interrupt::catch();
    match format {
        Format::Signal(signal) => args.write_samples(content, signal, format.is_iq())?,
        Format::Bits | Format::Hex => args.write_text(content, matches!(format, Format::Hex))?,
    }
    Ok(Outcome::Done)
}

impl Args {
    fn feed(&self, content: Content) -> Result<Feed> {
        match content {
            Content::Log(log) => LogFeed::start(&log, self.audio.repeats || self.seconds.is_some()),
            Content::Station(station) => {
                let start = self.station.start(&station);
                Ok(StationFeed::start(self.live.start(*station)?, start))
            }
        }
    }

    /// Nothing paces a file, and commands would come after its end.
    fn is_realtime(&self) -> bool {
        self.live.realtime || (self.live.control.is_some() && !self.destination.is_stream())
    }

    fn is_on_air(&self) -> bool {
        self.is_realtime() || self.destination.is_stream()
    }

    fn length(&self, is_mixed: bool) -> Result<Length> {
        let is_from_input = is_mixed || self.groups.is_some() || self.audio.audio.is_some();
        let seconds = match self.seconds {
            Some(seconds) => seconds,
            None if self.is_on_air() => return Ok(Length::Endless),
            None if !is_from_input => DEFAULT_SECONDS,
            None => {
                ensure!(!self.audio.repeats, "--loop into a file needs --seconds");
                match self.audio.seconds()? {
                    // With room for the delay of the filters.
                    Some(seconds) => ((seconds + 0.05) / GROUP_S).ceil() * GROUP_S,
                    None => return Ok(Length::OfInput),
                }
            }
        };
        if self.exact || is_mixed || self.live.takes_changes() || seconds > LONGEST_CIRCLE_S {
            return Ok(Length::Exactly { seconds });
        }
        Ok(Length::Circle { groups: whole_groups(seconds) })
    }

    fn pace(&self, length: Length) -> Pace {
        Pace::new(self.is_realtime(), length.seconds().filter(|_| !self.destination.is_stream()))
    }

    fn write_samples(&self, content: Content, format: SignalFormat, is_iq: bool) -> Result<()> {
        let mix = self.signal.open_mix(self.destination.rate)?;
        let usual_hz = if is_iq { IQ_RATE_HZ } else { MPX_RATE_HZ };
        let rate_hz = mix
            .as_ref()
            .map(|mix| mix.info().rate_hz)
            .or(self.destination.rate)
            .unwrap_or(usual_hz);
        let length = self.length(mix.is_some())?;
        let mut chain = self.signal.chain(rate_hz, is_iq, mix)?;
        chain.audio = self.audio.start(rate_hz, chain.ceiling, self.is_on_air())?;
        let mut feed = self.feed(content)?;
        let mut sink = self.destination.open(format, rate_hz, self.signal.offset.unwrap_or(0.0))?;
        chain.run(&mut feed, length, &self.pace(length), &mut *sink)?;
        feed.finish()?;
        sink.finish().context("cannot write the output")
    }

    fn write_text(&self, content: Content, is_hex: bool) -> Result<()> {
        let needs_samples = self.signal.needs_samples() || self.audio.audio.is_some();
        ensure!(
            !needs_samples,
            "--audio, --mix, --ebn0 and --offset are for signals, not for bits or hex"
        );
        let (length, path) = (self.length(false)?, self.destination.path()?);
        let mut feed = self.feed(content)?;
        let output =
            Output::create(path).with_context(|| format!("cannot write {}", path.display()))?;
        let (mut output, pace) = (BufWriter::new(output), self.pace(length));
        for number in 1..=length.seconds().map_or(u64::MAX, whole_groups) {
            let Some(group) = feed.next().filter(|_| !interrupt::requested()) else { break };
            let bits = || block::group_bits(group).map(|bit| if bit { '1' } else { '0' }).collect();
            let line: String = if is_hex { RawGroup::from(group).to_string() } else { bits() };
            writeln!(output, "{line}").context("cannot write the output")?;
            if self.is_realtime() || self.live.takes_changes() {
                output.flush()?;
            }
            pace.reach(number as f64 * GROUP_S);
        }
        feed.finish()?;
        let output = output.into_inner().map_err(|error| error.into_error());
        output.and_then(Output::commit).context("cannot write the output")
    }
}

fn whole_groups(seconds: f64) -> u64 {
    (seconds / GROUP_S).round().max(1.0) as u64
}
