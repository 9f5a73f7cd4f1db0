//! Writes groups as hex lines, JSON lines or text, and stations as summaries.

use std::io::{self, Write};

use super::json::{self, Object, STATE_NAMES, set, tenths, write_json};
use super::summary::{Summary, write_row};
use super::words::describe;
use crate::rds::station::{CalendarTime, Decoded, StationState};
use crate::rds::{RawGroup, Reception};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// Fields as they appear or change, then a summary.
    Text,
    /// One object for each group.
    Json,
    /// One line of four blocks for each group.
    Hex,
}

/// What is printed beside the fields.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Details {
    /// Only a summary of each station.
    pub(crate) summary: bool,
    /// North America's programme types, and call signs.
    pub(crate) rbds: bool,
    /// Texts and lists before they are whole.
    pub(crate) show_partial: bool,
    /// Each group's hex line.
    pub(crate) show_raw: bool,
    /// The recent block error rate.
    pub(crate) bler: bool,
    /// Each block's state, and Eb/N0.
    pub(crate) quality: bool,
    pub(crate) time_from_start: bool,
}

/// A group, with where and when it was heard.
#[derive(Clone, Copy)]
pub(crate) struct Heard<'a> {
    pub(crate) channel: usize,
    pub(crate) reception: &'a Reception,
    /// The time of decoding, as the user wants it written.
    pub(crate) stamp: Option<&'a str>,
    /// When it was on the air, if a recording or a log tells.
    pub(crate) recorded: Option<CalendarTime>,
}

pub(crate) struct Reporter<W> {
    pub(crate) out: W,
    format: Format,
    details: Details,
    has_several_channels: bool,
}

impl<W: Write> Reporter<W> {
    pub(crate) fn new(out: W, format: Format, details: Details, channels: usize) -> Self {
        Self { out, format, details, has_several_channels: channels > 1 }
    }

    /// Writes what a group gave. Hex output does not look at `decoded`.
    pub(crate) fn group(&mut self, heard: &Heard, decoded: &Decoded) -> io::Result<()> {
        if let Some(departed) = &decoded.departed {
            self.summary(heard.channel, departed)?;
        }
        match self.format {
            Format::Hex => self.write_hex(heard),
            _ if self.details.summary => Ok(()),
            Format::Json => self.write_json(heard, decoded),
            Format::Text => self.write_text(heard, decoded),
        }
    }

    /// Writes a summary of each station, in the formats that have summaries.
    pub(crate) fn summaries(
        &mut self,
        channel: usize,
        stations: &[StationState],
    ) -> io::Result<()> {
        for station in stations {
            self.summary(channel, station)?;
        }
        Ok(())
    }

    fn summary(&mut self, channel: usize, station: &StationState) -> io::Result<()> {
        let summary = Summary { station, rbds: self.details.rbds };
        match self.format {
            Format::Json if self.details.summary => {
                let mut object = summary.to_json();
                if self.has_several_channels {
                    set(&mut object, "channel", channel);
                }
                write_json(&mut self.out, &object)
            }
            Format::Text => {
                if !self.details.summary {
                    writeln!(self.out)?;
                }
                if self.has_several_channels {
                    writeln!(self.out, "Summary of channel {channel}")?;
                } else {
                    writeln!(self.out, "Summary")?;
                }
                summary.write_text(&mut self.out)
            }
            Format::Json | Format::Hex => Ok(()),
        }
    }

    fn time_from_start_s(&self, heard: &Heard) -> Option<f64> {
        heard.reception.time_s.filter(|_| self.details.time_from_start)
    }

    /// The times that the user wants on each line of hex or text.
    fn stamps(&self, heard: &Heard) -> Vec<String> {
        let mut stamps = Vec::new();
        stamps.extend(heard.stamp.map(String::from));
        stamps.extend(self.time_from_start_s(heard).map(|time_s| format!("{time_s:.6}")));
        stamps
    }

    fn write_hex(&mut self, heard: &Heard) -> io::Result<()> {
        if heard.reception.group == RawGroup::default() {
            return Ok(());
        }
        write!(self.out, "{}", heard.reception.group)?;
        for stamp in self.stamps(heard) {
            write!(self.out, " {stamp}")?;
        }
        writeln!(self.out)
    }

    fn write_text(&mut self, heard: &Heard, decoded: &Decoded) -> io::Result<()> {
        let rbds = self.details.rbds;
        for update in &decoded.updates {
            let row = describe(&update.event, rbds);
            // A row does not show every bit of its field.
            if row == update.previous.as_ref().and_then(|previous| describe(previous, rbds)) {
                continue;
            }
            let Some((label, value)) = row else { continue };
            for stamp in self.stamps(heard) {
                write!(self.out, "{stamp} ")?;
            }
            if self.has_several_channels {
                write!(self.out, "[{}] ", heard.channel)?;
            }
            write_row(&mut self.out, &label, &value)?;
        }
        Ok(())
    }

    fn write_json(&mut self, heard: &Heard, decoded: &Decoded) -> io::Result<()> {
        let Some((pi, events)) = decoded.events.split_first() else { return Ok(()) };
        let details = &self.details;
        let reception = heard.reception;
        let mut object = Object::with_capacity(14);
        json::add(&mut object, pi, details.rbds);
        if let Some(stamp) = heard.stamp {
            set(&mut object, "rx_time", stamp);
        }
        if details.bler {
            set(&mut object, "bler", decoded.error_percentage.round() as u8);
        }
        if self.has_several_channels {
            set(&mut object, "channel", heard.channel);
        }
        if details.show_raw {
            set(&mut object, "raw_data", reception.group.to_string());
        }
        for event in events {
            json::add(&mut object, event, details.rbds);
        }
        if details.quality {
            let states = reception.states.map(|state| STATE_NAMES[state as usize]);
            json::set_list(&mut object, "blocks", states);
            if let Some(db) = reception.ebn0_db {
                set(&mut object, "ebn0_db", tenths(db.into()));
            }
        }
        if let Some(time_s) = self.time_from_start_s(heard) {
            set(&mut object, "time_from_start", (time_s * 1e6).round() / 1e6);
        }
        write_json(&mut self.out, &object)
    }
}
