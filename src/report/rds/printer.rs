//! Writes receptions as hex lines, JSON lines or text.

use std::io::{self, Write};

use super::{Heard, Reporter};
use crate::rds::Reception;
use crate::rds::station::StationDecoder;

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
    pub(crate) show_raw: bool,

    /// Add the percentage of damaged blocks in the last 12 groups to the JSON
    #[arg(short = 'E', long)]
    pub(crate) bler: bool,

    /// Add each block's state, and the estimated Eb/N0, to the JSON
    #[arg(long)]
    pub(crate) quality: bool,

    /// Add the seconds from the start of the input to each group's first bit
    #[arg(long)]
    pub(crate) time_from_start: bool,
}

pub(crate) struct Printer<W> {
    pub(crate) out: W,
    /// Some group has been read as a station's. Hex output reads none.
    pub(crate) has_station: bool,
    format: Format,
    details: Details,
    channels: Vec<StationDecoder>,
}

impl<W: Write> Printer<W> {
    pub(crate) fn new(out: W, format: Format, details: Details, channels: usize) -> Self {
        let channels = vec![StationDecoder::new().with_partial(details.show_partial); channels];
        Self { out, has_station: false, format, details, channels }
    }

    pub(crate) fn print(
        &mut self,
        channel: usize,
        reception: &Reception,
        stamp: Option<&str>,
    ) -> io::Result<()> {
        let decoded = self.channels[channel].read(reception);
        self.has_station |= !decoded.events.is_empty();
        self.reporter().group(&Heard { channel, reception, stamp, recorded: None }, &decoded)
    }

    pub(crate) fn finish(&mut self) -> io::Result<()> {
        for channel in 0..self.channels.len() {
            let stations = self.channels[channel].take_stations();
            self.reporter().summaries(channel, &stations)?;
        }
        self.out.flush()
    }

    fn reporter(&mut self) -> Reporter<&mut W> {
        Reporter::new(&mut self.out, self.format, self.details, self.channels.len())
    }
}
