//! The flags that say what `decode` prints.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};

use crate::cli::by_reader;
use crate::io::tmc;
use crate::report::rds::{Details, Format};

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatArg {
    /// Fields as they appear or change, then a summary
    Text,
    /// One object for each group
    Json,
    /// One line of four blocks for each group
    Hex,
}

#[derive(Clone, clap::Args)]
pub(super) struct OutputArgs {
    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<FormatArg>,

    /// The same as -o hex
    #[arg(short = 'x', long, overrides_with = "output")]
    output_hex: bool,

    /// Print only a summary of each station, at the end
    #[arg(long)]
    summary: bool,

    /// North America: RBDS programme types, and call signs
    #[arg(short = 'u', long)]
    rbds: bool,

    /// Also print texts and frequency lists before they are whole
    #[arg(short = 'p', long)]
    show_partial: bool,

    /// In text, also print DI, EON, TMC and method B frequency lists as they come
    #[arg(long)]
    all_fields: bool,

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

    /// Add the time of decoding, in this strftime format; %f is hundredths of a second
    #[arg(short, long, value_name = "FORMAT")]
    timestamp: Option<String>,

    /// Add roads, places and coordinates to TMC messages, from the location table in this folder
    #[arg(short, long, value_name = "DIR", help_heading = "Traffic messages")]
    loctable: Vec<PathBuf>,

    /// Add descriptions to TMC messages, from this event list (EL.DAT, or the OpenStreetMap wiki's)
    #[arg(long, value_name = "FILE", help_heading = "Traffic messages")]
    events: Vec<PathBuf>,
}

impl OutputArgs {
    /// With `feed_through`, standard output carries the samples, so it says nothing of the reader.
    pub(super) fn format(&self, feed_through: bool) -> Result<Format> {
        let format = match self.output {
            _ if self.output_hex => Format::Hex,
            Some(FormatArg::Hex) => Format::Hex,
            Some(FormatArg::Json) => Format::Json,
            Some(FormatArg::Text) => Format::Text,
            None if feed_through => Format::Json,
            None => by_reader(Format::Text, Format::Json),
        };
        ensure!(format != Format::Hex || !self.summary, "--summary is text or json, not hex");
        Ok(format)
    }

    /// The files and folders that [`Self::load_details`] reads.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.loctable.iter().chain(&self.events).map(PathBuf::as_path)
    }

    pub(super) fn load_details(&self) -> Result<Details> {
        let mut dictionary = None;
        if self.inputs().next().is_some() {
            dictionary = Some(Arc::new(tmc::load(&self.loctable, &self.events)?));
        }
        Ok(Details {
            dictionary,
            summary: self.summary,
            rbds: self.rbds,
            show_partial: self.show_partial,
            all_fields: self.all_fields,
            show_raw: self.show_raw,
            bler: self.bler,
            quality: self.quality,
            time_from_start: self.time_from_start,
            ..Details::default()
        })
    }

    /// The strftime format of the time on each line, if one is wanted.
    pub(super) fn timestamp(&self) -> Option<&str> {
        self.timestamp.as_deref()
    }
}
