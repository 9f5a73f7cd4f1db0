//! Receptions from any kind of input.

use anyhow::{Context, Result, ensure};

use super::input::{Input, UatInput};
use super::signal::SignalFeed;
use crate::io::note::note;
use crate::io::uat;
use crate::uat::{Arrival, Packet, Reception, Settings, decode_packet};

/// Bad lines of a log beyond this many are only counted.
const MAX_WARNINGS: u64 = 10;

enum Origin {
    Signal(Box<SignalFeed>),
    Packets(Box<dyn Iterator<Item = Result<(Arrival, Packet)>>>),
    Log(Box<dyn Iterator<Item = Result<Reception, uat::Error>>>),
}

pub(crate) struct Feed {
    origin: Origin,
    settings: Settings,
    /// How an error in reading starts.
    cannot_read: String,
    bad_lines: u64,
    ended: bool,
}

impl Feed {
    /// With `replayed`, even a pipe is a recording, and no two bursts get the same time.
    pub(crate) fn open(input: &UatInput, settings: Settings, replayed: bool) -> Result<Self> {
        let origin = match input.open()? {
            Input::Samples { source, offset_hz } => {
                let signal = SignalFeed::new(source, offset_hz, settings.clone(), replayed)?;
                Origin::Signal(Box::new(signal))
            }
            Input::Packets(packets) => Origin::Packets(packets),
            Input::Log(lines) => Origin::Log(lines),
        };
        Ok(Self { origin, settings, cannot_read: input.cannot_read(), bad_lines: 0, ended: false })
    }

    pub(super) fn require_signal(&self) -> Result<()> {
        let is_log = matches!(self.origin, Origin::Log(_));
        ensure!(!is_log, "this is a log of messages, which holds no signal");
        Ok(())
    }

    /// Makes a file of IQ stand in for a radio.
    pub(super) fn play_in_real_time(&mut self) {
        if let Origin::Signal(signal) = &mut self.origin {
            signal.play_in_real_time();
        }
    }

    pub(super) fn is_dated_recording(&self) -> bool {
        matches!(&self.origin, Origin::Signal(signal) if signal.is_dated())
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
    pub(super) fn note_absence(&self, wanted: &str) {
        match &self.origin {
            Origin::Signal(signal) => note!("biphase: no {wanted} in {}", signal.describe()),
            _ => note!("biphase: no {wanted} in the input"),
        }
    }

    /// Says if there is more.
    fn fill(&mut self, receptions: &mut Vec<Reception>) -> Result<bool> {
        match &mut self.origin {
            Origin::Signal(signal) => return Ok(signal.read(receptions)?),
            Origin::Packets(packets) => {
                let Some((arrival, packet)) = packets.next().transpose()? else { return Ok(false) };
                receptions.push(decode_packet(packet, arrival, &self.settings.aids));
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
