//! The flags that describe the station.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime, civil};

use crate::io::note::note;
use crate::io::text;
use crate::rds::Station;
use crate::rds::control::Command;
use crate::rds::group::Clock;

const DEFAULT_PI: u16 = 0x1234;

#[derive(clap::Args)]
#[command(next_help_heading = "Station")]
pub(super) struct StationArgs {
    /// A station file, which can describe every feature; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Programme identification, four hex digits
    #[arg(long, value_name = "HEX")]
    pi: Option<String>,

    /// A North American call sign, from which the PI follows
    #[arg(long, conflicts_with = "pi")]
    callsign: Option<String>,

    /// Station name, up to 8 characters
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    ps: Option<String>,

    /// RadioText, up to 64 characters
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    rt: Option<String>,

    /// Tagged as RadioText+, and without --rt the RadioText "Artist - Title"
    #[arg(long, value_name = "TEXT")]
    artist: Option<String>,

    /// Tagged as RadioText+
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,

    /// Programme type: 0 to 31, or its name
    #[arg(long)]
    pty: Option<String>,

    /// Read programme type names as North American ones
    #[arg(short = 'u', long)]
    rbds: bool,

    /// The station carries traffic announcements
    #[arg(long, value_name = "0|1", num_args = 0..=1, default_missing_value = "1")]
    tp: Option<String>,

    /// A traffic announcement is on
    #[arg(long, value_name = "0|1", num_args = 0..=1, default_missing_value = "1")]
    ta: Option<String>,

    /// Music (1) or speech (0) [default: music]
    #[arg(long, value_name = "KIND", num_args = 0..=1, default_missing_value = "1")]
    ms: Option<String>,

    /// Decoder identification: 0 to 15, or some of stereo, artificial_head, compressed, dynamic_pty
    #[arg(long, value_name = "FLAGS")]
    di: Option<String>,

    /// Alternative frequencies, such as 98.5,104.1; LF and MF in kHz
    #[arg(long, value_name = "LIST")]
    af: Vec<String>,

    /// Any other plain key of the station file, such as ptyn=Football
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,

    /// The order of group types, repeated, such as 0A,0A,2A
    #[arg(long, value_name = "LIST")]
    sequence: Option<String>,

    /// Send the time each minute, starting from the system's clock and time zone
    #[arg(long)]
    clock: bool,

    /// Send the time each minute, starting from this one, such as 2026-12-21T18:59:30+01:00
    #[arg(long, value_name = "TIME", value_parser = start_time)]
    start_time: Option<ZonedDateTime>,
}

impl StationArgs {
    pub(super) fn station(&mut self, out: &mut Option<PathBuf>) -> Result<Station> {
        self.give_back(out);
        let mut station = match &self.config {
            Some(path) => {
                let source = text::read_small_file(path)
                    .with_context(|| format!("cannot read {}", path.display()))?;
                let rbds = self.rbds || self.callsign.is_some();
                let (station, warnings) = Station::from_file(&source, rbds)
                    .with_context(|| path.display().to_string())?;
                for warning in warnings {
                    note!("biphase: {}: {warning}", path.display());
                }
                station
            }
            None => Station::default(),
        };
        let on = |flag: bool| flag.then(|| "1".to_owned());
        let flags = [
            ("rbds", &on(self.rbds)),
            ("clock", &on(self.clock)),
            ("pi", &self.pi),
            ("callsign", &self.callsign),
            ("ps", &self.ps),
            ("rt", &self.rt),
            ("artist", &self.artist),
            ("title", &self.title),
            ("pty", &self.pty),
            ("tp", &self.tp),
            ("ta", &self.ta),
            ("ms", &self.ms),
            ("di", &self.di),
            ("af", &(!self.af.is_empty()).then(|| self.af.join(","))),
            ("sequence", &self.sequence),
        ];
        let mut changes: Vec<_> =
            flags.iter().filter_map(|(key, text)| Some((*key, text.as_deref()?))).collect();
        for setting in &self.set {
            changes.push(
                setting
                    .split_once('=')
                    .with_context(|| format!("--set takes KEY=VALUE, not {setting:?}"))?,
            );
        }
        station.set_all(&changes).map_err(|error| anyhow!("cannot send {error}"))?;
        if station.pi().is_none() {
            ensure!(self.config.is_none(), "the station file has no pi: add one, or give --pi");
            note!("biphase: no --pi given; sending {DEFAULT_PI:04X}");
            station.apply(&Command::Pi(DEFAULT_PI))?;
        }
        Ok(station)
    }

    /// The files that are read, which no output may replace.
    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        self.config.iter().cloned().collect()
    }

    /// In `--tp out.wav` the switch has taken the file's name for its value.
    fn give_back(&mut self, out: &mut Option<PathBuf>) {
        for switch in [&mut self.tp, &mut self.ta, &mut self.ms] {
            if out.is_none() && switch.as_ref().is_some_and(|text| text.contains(['.', '/', '-'])) {
                *out = switch.replace("1".into()).map(PathBuf::from);
            }
        }
    }

    /// The time of the first bit, if the clock is to be sent.
    pub(super) fn start(&self, station: &Station) -> Option<ZonedDateTime> {
        self.start_time.clone().or(station.sends_clock().then(ZonedDateTime::now))
    }
}

/// A time with a zone, with an offset, or with neither and then local.
fn start_time(text: &str) -> Result<ZonedDateTime> {
    let pieces =
        Pieces::parse(text).context("expected a time such as 2026-12-21T18:59:30+01:00")?;
    let time = match (pieces.time_zone_annotation(), pieces.to_numeric_offset()) {
        (Some(_), _) => text.parse()?,
        (None, Some(offset)) => text.parse::<Timestamp>()?.to_zoned_datetime(offset.to_time_zone()),
        (None, None) => text.parse::<civil::DateTime>()?.to_zoned_datetime(TimeZone::system())?,
    };
    ensure!(
        Clock::at(time.timestamp(), time.offset()).is_some(),
        "RDS has dates from 1900 to 2217"
    );
    ensure!(time.offset().seconds().abs() <= 14 * 3600, "RDS has offsets of up to 14 hours");
    Ok(time)
}
