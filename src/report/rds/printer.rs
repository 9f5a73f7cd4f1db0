//! Writes receptions as hex lines, JSON lines or text.

use std::io::{self, Write};

use super::json::{self, Object, set};
use super::summary::write_row;
use super::{Follower, STATE_NAMES, Summary, tenths};
use crate::rds::station::Event;
use crate::rds::{RawGroup, Reception};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Fields as they appear or change, then a summary
    Text,
    /// One object for each group
    Json,
    /// One line of four blocks for each group
    Hex,
}

/// What is printed beside the fields.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub(crate) struct Details {
    /// Print only a summary of the station, at the end
    #[arg(long)]
    pub(crate) summary: bool,

    /// North America: RBDS programme types, and call signs
    #[arg(short = 'u', long)]
    pub(crate) rbds: bool,

    /// Also print texts and frequency lists before they are whole
    #[arg(short = 'p', long)]
    pub(crate) show_partial: bool,

    /// Add each group's hex line to its JSON
    #[arg(short = 'R', long)]
    show_raw: bool,

    /// Add the percentage of damaged blocks in the last 12 groups to the JSON
    #[arg(short = 'E', long)]
    bler: bool,

    /// Add each block's state, and the estimated Eb/N0, to the JSON
    #[arg(long)]
    quality: bool,

    /// Add the seconds from the start of the input to each group's first bit
    #[arg(long)]
    time_from_start: bool,
}

pub(crate) struct Printer<W> {
    pub(crate) out: W,
    /// Some group has been read as a station's. Hex output reads none.
    pub(crate) has_station: bool,
    format: Format,
    details: Details,
    channels: Vec<Follower>,
}

impl<W: Write> Printer<W> {
    pub(crate) fn new(out: W, format: Format, details: Details, channels: usize) -> Self {
        let channels =
            (0..channels).map(|_| Follower::new(details.rbds, details.show_partial)).collect();
        Self { out, has_station: false, format, details, channels }
    }

    pub(crate) fn print(
        &mut self,
        channel: usize,
        reception: &Reception,
        stamp: Option<&str>,
    ) -> io::Result<()> {
        let time_s = reception.time_s.filter(|_| self.details.time_from_start);
        let stamps =
            || stamp.map(String::from).into_iter().chain(time_s.map(|time| format!("{time:.6}")));
        if self.format == Format::Hex {
            if reception.group == RawGroup::default() {
                return Ok(());
            }
            write!(self.out, "{}", reception.group)?;
            stamps().try_for_each(|stamp| write!(self.out, " {stamp}"))?;
            return writeln!(self.out);
        }
        let fields = self.channels[channel].read(reception);
        self.has_station |= !fields.is_empty();
        if self.format == Format::Json && !self.details.summary {
            return self.print_json(channel, reception, &fields, stamp);
        }
        if let Some(departed) = self.channels[channel].take_departed(&fields) {
            self.print_summary(channel, &departed)?;
        }
        let changes = self.channels[channel].summarise(reception, &fields);
        for entry in changes.iter().filter(|_| !self.details.summary) {
            let channel = (self.channels.len() > 1).then(|| format!("[{channel}]"));
            stamps().chain(channel).try_for_each(|stamp| write!(self.out, "{stamp} "))?;
            write_row(&mut self.out, &entry.label, &entry.value)?;
        }
        Ok(())
    }

    pub(crate) fn finish(&mut self) -> io::Result<()> {
        for channel in 0..self.channels.len() {
            let summary = std::mem::take(&mut self.channels[channel].summary);
            if summary.pi().is_some() {
                self.print_summary(channel, &summary)?;
            }
        }
        self.out.flush()
    }

    fn print_json(
        &mut self,
        channel: usize,
        reception: &Reception,
        fields: &[Event],
        stamp: Option<&str>,
    ) -> io::Result<()> {
        let Some((pi, fields)) = fields.split_first() else { return Ok(()) };
        let (mut object, details) = (Object::with_capacity(14), self.details);
        json::add(&mut object, pi, details.rbds);
        stamp.into_iter().for_each(|stamp| set(&mut object, "rx_time", stamp));
        if details.bler {
            set(&mut object, "bler", self.channels[channel].error_percentage().round() as u8);
        }
        if self.channels.len() > 1 {
            set(&mut object, "channel", channel);
        }
        if details.show_raw {
            set(&mut object, "raw_data", reception.group.to_string());
        }
        fields.iter().for_each(|field| json::add(&mut object, field, details.rbds));
        if details.quality {
            json::set_list(
                &mut object,
                "blocks",
                reception.states.map(|state| STATE_NAMES[state as usize]),
            );
            reception
                .ebn0_db
                .into_iter()
                .for_each(|db| set(&mut object, "ebn0_db", tenths(db.into())));
        }
        if let Some(time_s) = reception.time_s.filter(|_| details.time_from_start) {
            set(&mut object, "time_from_start", (time_s * 1e6).round() / 1e6);
        }
        super::write_json(&mut self.out, &object)
    }

    fn print_summary(&mut self, channel: usize, summary: &Summary) -> io::Result<()> {
        let channel = (self.channels.len() > 1).then_some(channel);
        if self.format == Format::Json {
            let mut object = summary.to_json();
            channel.into_iter().for_each(|channel| set(&mut object, "channel", channel));
            return super::write_json(&mut self.out, &object);
        }
        let lead = if self.details.summary { "" } else { "\n" };
        let of = channel.map_or(String::new(), |channel| format!(" of channel {channel}"));
        writeln!(self.out, "{lead}Summary{of}")?;
        summary.write_text(&mut self.out)
    }
}
