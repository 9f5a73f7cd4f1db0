//! The flags that describe the station.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use jiff::fmt::temporal::Pieces;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime, civil};

use crate::io::note::note;
use crate::pipeline::control::{read_logo, read_station_file};
use crate::rds::Station;
use crate::rds::control::{Command, Setting};
use crate::rds::group::Clock;
use crate::rds::tx::config::value::printable;

const DEFAULT_PI: u16 = 0x1234;

#[derive(clap::Args)]
#[command(next_help_heading = "Station")]
pub(crate) struct StationArgs {
    /// A station file, which can hold the whole station, with audio and output; flags override it
    #[arg(long, value_name = "FILE")]
    pub(super) config: Option<PathBuf>,

    /// What that file says of RDS. It may be a pipe, so it is read only once.
    #[arg(skip)]
    pub(super) from_file: Option<Station>,

    /// Programme identification, four hex digits
    #[arg(long, value_name = "HEX")]
    pi: Option<String>,

    /// A North American call sign, from which the PI follows
    #[arg(long, conflicts_with = "pi")]
    callsign: Option<String>,

    /// Station name, up to 8 characters
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    ps: Option<String>,

    /// A longer text, paged through the name by whole words
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    dynamic_ps: Option<String>,

    /// RadioText, up to 64 characters; repeat it for texts that take turns
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    rt: Vec<String>,

    /// How a song becomes the RadioText [default: "{artist} - {title}"]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    rt_template: Option<String>,

    /// Tagged as RadioText+, and without --rt put into the template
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

    /// Send this PNG or JPEG over RDS2; 3 kB take about 20 s
    #[arg(long, value_name = "FILE")]
    logo: Option<PathBuf>,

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
    /// Reads the station file, if there is one, and gives its keys for the other flags.
    pub(super) fn read_file(&mut self) -> Result<Vec<Setting>> {
        let Some(path) = self.config.as_ref().filter(|_| self.from_file.is_none()) else {
            return Ok(Vec::new());
        };
        let file = read_station_file(path, self.rbds || self.callsign.is_some())?;
        self.from_file = Some(file.station);
        Ok(file.settings)
    }

    pub(crate) fn station(&mut self, out: &mut Option<PathBuf>) -> Result<Station> {
        self.give_back(out);
        self.read_file()?;
        let mut station = self.from_file.clone().unwrap_or_default();
        let on = |flag: bool| flag.then(|| "1".to_owned());
        let flags = [
            ("rbds", &on(self.rbds)),
            ("clock", &on(self.clock || self.start_time.is_some())),
            ("pi", &self.pi),
            ("callsign", &self.callsign),
            ("ps", &self.ps),
            ("dynamic_ps", &self.dynamic_ps),
            ("rt", &self.rt.first().filter(|_| self.rt.len() == 1).cloned()),
            ("rt_template", &self.rt_template),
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
            let no_pair = || printable(&format!("--set takes KEY=VALUE, not {setting:?}"));
            changes.push(setting.split_once('=').with_context(no_pair)?);
        }
        station
            .override_with(&self.rt, &changes)
            .map_err(|error| anyhow!("cannot send {error}"))?;
        if station.pi().is_none() {
            ensure!(self.config.is_none(), "the station file has no pi: add one, or give --pi");
            note!("biphase: no --pi given; sending {DEFAULT_PI:04X}");
            station.apply(&Command::Pi(DEFAULT_PI))?;
        }
        Ok(station)
    }

    /// The files that are read, which no output may replace.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        self.config.iter().chain(&self.logo).cloned().collect()
    }

    /// The image, which has been checked.
    pub(crate) fn logo(&self) -> Result<Option<Vec<u8>>> {
        self.logo.as_deref().map(read_logo).transpose()
    }

    /// In `--tp out.wav` the switch has taken the file's name for its value.
    fn give_back(&mut self, out: &mut Option<PathBuf>) {
        for switch in [&mut self.tp, &mut self.ta, &mut self.ms] {
            if out.is_none() && switch.as_ref().is_some_and(|text| is_file_name(text)) {
                *out = switch.replace("1".into()).map(PathBuf::from);
            }
        }
    }

    pub(crate) fn has_start_time(&self) -> bool {
        self.start_time.is_some()
    }

    /// The time of the first bit, if the clock is to be sent.
    pub(crate) fn start(&self, station: &Station) -> Option<ZonedDateTime> {
        self.start_time.clone().or(station.sends_clock().then(ZonedDateTime::now))
    }
}

/// Whether the value of a switch is rather the name of the output.
pub(super) fn is_file_name(value: &str) -> bool {
    value.contains(['.', '/', '-'])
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
