//! Writes groups as hex lines, JSON lines or text, and stations as summaries.

use std::io::{self, Write};

use super::details::{Details, Format};
use super::json;
use super::object::{Object, STATE_NAMES, set, set_list, tenths, write_json};
use super::summary::{write_row, write_summary};
use super::summary_json::summary_json;
use super::words::describe;
use crate::rds::group::SlowLabel;
use crate::rds::station::{CalendarTime, Decoded, Event, StationState};
use crate::rds::{RawGroup, Reception};
use crate::report::rds2;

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
        match self.format {
            Format::Json if self.details.summary => {
                let mut object = summary_json(station, &self.details);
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
                write_summary(&mut self.out, station, &self.details)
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
        if heard.reception.stream != 0 {
            write!(self.out, "#S{} ", heard.reception.stream)?;
        }
        write!(self.out, "{}", heard.reception.group)?;
        for stamp in self.stamps(heard) {
            write!(self.out, " {stamp}")?;
        }
        writeln!(self.out)
    }

    fn write_text(&mut self, heard: &Heard, decoded: &Decoded) -> io::Result<()> {
        let mut rows = Vec::new();
        let details = &self.details;
        for update in decoded.updates.iter().filter(|update| is_shown(&update.event, details)) {
            let row = describe(&update.event, details);
            // A row does not show every bit of its field.
            if row != update.previous.as_ref().and_then(|previous| describe(previous, details)) {
                rows.extend(row);
            }
        }
        rows.extend(decoded.rds2.as_ref().and_then(rds2::row));

        for (label, value) in rows {
            for stamp in self.stamps(heard) {
                write!(self.out, "{stamp} ")?;
            }
            if self.has_several_channels {
                write!(self.out, "[{}] ", heard.channel)?;
            }
            if let Some(pi) = decoded.pi_among_several {
                write!(self.out, "[{pi:04X}] ")?;
            }
            write_row(&mut self.out, &label, &value)?;
        }
        Ok(())
    }

    fn write_json(&mut self, heard: &Heard, decoded: &Decoded) -> io::Result<()> {
        if decoded.events.is_empty() && decoded.rds2.is_none() {
            return Ok(());
        }
        let details = &self.details;
        let reception = heard.reception;
        let mut object = Object::with_capacity(14);
        if details.streams {
            set(&mut object, "stream", reception.stream);
        }
        let mut events = decoded.events.iter();
        if let Some(pi) = events.next() {
            json::add(&mut object, pi, details);
        }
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
            json::add(&mut object, event, details);
        }
        if let Some(decoded) = &decoded.rds2 {
            rds2::add_json(&mut object, decoded);
        }
        if details.quality {
            let states = reception.states.map(|state| STATE_NAMES[state as usize]);
            set_list(&mut object, "blocks", states);
            if let Some(db) = reception.ebn0_db {
                set(&mut object, "ebn0_db", tenths(db.into()));
            }
        }
        if let Some(time_s) = self.time_from_start_s(heard) {
            set(&mut object, "time_from_start", (time_s * 1e6).round() / 1e6);
        }
        if let Some(time) = heard.recorded {
            set(&mut object, "recorded_at", time.to_string());
        }
        write_json(&mut self.out, &object)
    }
}

/// Whether text prints a field as it comes. The others would bury the name, and wait for the summary.
fn is_shown(event: &Event, details: &Details) -> bool {
    match event {
        Event::Tmc(_) => details.shows_traffic(),
        Event::Label(label) => label.variant == SlowLabel::LANGUAGE || details.all_fields,
        Event::Frequencies(list) => list.tuned().is_none() || details.all_fields,
        Event::Di(..) | Event::Eon(..) | Event::HasLinkage(_) => details.all_fields,
        _ => true,
    }
}
