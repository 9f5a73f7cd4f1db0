//! Receptions from any kind of input, and the flags of demod_978 that choose among them.

use std::fs::File;
use std::path::Path;

use anyhow::{Context, Result};

use super::signal::SignalFeed;
use crate::cli::exit::{Outcome, note};
use crate::cli::input::uat::{UatInput, UatInputArgs};
use crate::io::uat::{self, packet_files, read_packet};
use crate::uat::{Aids, Arrival, Link, Packet, Reception, Settings};

/// Bad lines of a log beyond this many are only counted.
const MAX_WARNINGS: u64 = 10;

#[derive(clap::Args)]
pub(super) struct BurstArgs {
    /// ADS-B only
    #[arg(short, long, conflicts_with = "fisb")]
    adsb: bool,

    /// FIS-B only
    #[arg(short, long)]
    fisb: bool,

    /// Leave out bursts below this level, as shown by ss= and --ll; noise needs none
    #[arg(short, long, default_value_t = 0.0, value_parser = level)]
    level: f64,

    /// The input is a recording, even on a pipe: time it by its samples, and no two bursts alike
    #[arg(short = 'x', long)]
    replayed: bool,
}

fn level(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|level| *level >= 0.0).ok_or("expected a number from 0 up")
}

impl BurstArgs {
    pub(super) fn settings(&self, aids: Aids, keep_packets: bool) -> Settings {
        let only = self.adsb.then_some(Link::Adsb).or(self.fisb.then_some(Link::Fisb));
        Settings { only, least_level: self.level, aids, keep_packets }
    }

    pub(super) fn open(&self, input: &UatInputArgs, settings: Settings) -> Result<Feed> {
        let cannot_read = input.cannot_read();
        let origin =
            match input.open()? {
                UatInput::Samples { source, offset_hz } => Origin::Signal(Box::new(
                    SignalFeed::new(source, offset_hz, settings.clone(), self.replayed)?,
                )),
                UatInput::Packets(packets) => Origin::Packets(Box::new(packets.map(|p| Ok(p?)))),
                UatInput::Log(lines) => Origin::Log(Box::new(lines)),
            };
        Ok(Feed { origin, settings, cannot_read, bad_lines: 0, ended: false })
    }
}

enum Origin {
    Signal(Box<SignalFeed>),
    Packets(Box<dyn Iterator<Item = Result<(Arrival, Packet)>>>),
    Log(Box<dyn Iterator<Item = Result<Reception, uat::Error>>>),
}

pub(super) struct Feed {
    origin: Origin,
    settings: Settings,
    cannot_read: String,
    bad_lines: u64,
    ended: bool,
}

impl Feed {
    /// The saved packets of a folder.
    pub(super) fn from_folder(folder: &Path, settings: Settings) -> Result<Self> {
        let cannot_read = format!("cannot read {}", folder.display());
        let paths = packet_files(folder).context(cannot_read.clone())?;
        let read = |path: &Path| anyhow::Ok(read_packet(File::open(path)?, path)?);
        let packets = paths.into_iter().map(move |path| {
            read(&path).with_context(|| path.file_name().unwrap_or_default().display().to_string())
        });
        let origin = Origin::Packets(Box::new(packets));
        Ok(Self { origin, settings, cannot_read, bad_lines: 0, ended: false })
    }

    pub(super) fn is_log(&self) -> bool {
        matches!(self.origin, Origin::Log(_))
    }

    /// What the next piece of the input holds, which may be nothing; `None` at the end.
    pub(super) fn read(&mut self) -> Result<Option<Vec<Reception>>> {
        if self.ended {
            return Ok(None);
        }
        let mut receptions = Vec::new();
        self.ended = !self.fill(&mut receptions).with_context(|| self.cannot_read.clone())?;
        receptions.retain(|reception| self.settings.wants(reception.link, &reception.arrival));
        Ok(Some(receptions))
    }

    /// Tells the user about an input that held no `wanted` thing.
    pub(super) fn nothing_found(&self, wanted: &str) -> Outcome {
        match &self.origin {
            Origin::Signal(signal) => note!("biphase: no {wanted} in {}", signal.describe()),
            _ => note!("biphase: no {wanted} in the input"),
        }
        Outcome::Invalid
    }

    /// Says if there is more.
    fn fill(&mut self, receptions: &mut Vec<Reception>) -> Result<bool> {
        match &mut self.origin {
            Origin::Signal(signal) => return Ok(signal.read(receptions)?),
            Origin::Packets(packets) => {
                let Some((arrival, packet)) = packets.next().transpose()? else { return Ok(false) };
                receptions.push(packet.decode(arrival, &self.settings.aids));
            }
            Origin::Log(lines) => match lines.next() {
                Some(Err(error @ uat::Error::Line { .. })) => {
                    self.bad_lines += 1;
                    if self.bad_lines <= MAX_WARNINGS {
                        note!("biphase: skipping {error}");
                    }
                }
                Some(reception) => receptions.push(reception?),
                None => {
                    if self.bad_lines > MAX_WARNINGS {
                        note!("biphase: skipped {} lines in all", self.bad_lines);
                    }
                    return Ok(false);
                }
            },
        }
        Ok(true)
    }
}
