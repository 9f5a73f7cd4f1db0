//! `biphase decode`.

use std::io::{self, Write};

use anyhow::{Result, ensure};

use super::exit::Outcome;
use super::input::{Input, InputArgs};
use super::reception::{CorrectionArgs, OffsetArgs};
use super::{by_reader, interrupt};
use crate::pipeline::receive::{self, GroupStream, PrintSettings, TimestampFormat};
use crate::report::rds::{Details, Format};

const EXAMPLES: &str = "\
Examples:
  biphase decode recording.wav
  biphase decode capture.cu8 -r 2.4M --offset 400k --summary
  rtl_fm -M fm -l 0 -A std -s 171k -f 98.5M | biphase decode -r 171k
  biphase decode --rtl-tcp localhost:1234 --freq 98.5 --monitor";

#[derive(clap::Args)]
#[command(disable_help_flag = true, args_override_self = true, after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten, next_help_heading = "Reception")]
    offset: OffsetArgs,

    #[command(flatten)]
    correction: CorrectionArgs,

    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT", help_heading = "Output")]
    output: Option<Format>,

    /// The same as -o hex
    #[arg(short = 'x', long, overrides_with = "output", help_heading = "Output")]
    output_hex: bool,

    #[command(flatten, next_help_heading = "Output")]
    details: Details,

    /// Add the time of decoding, in this strftime format; %f is hundredths of a second
    #[arg(short, long, value_name = "FORMAT")]
    timestamp: Option<String>,

    /// A live view of fields, group mix and signal quality
    #[arg(long, conflicts_with_all = ["output", "output_hex", "summary", "feed_through"])]
    monitor: bool,

    /// redsea's flag for RDS2, to refuse it by name.
    #[arg(short, long, hide = true)]
    streams: bool,

    /// redsea's flag for TMC location tables, to refuse it by name.
    #[arg(short, long, hide = true)]
    loctable: Vec<String>,

    /// Print the version
    #[arg(short = 'v', long, help_heading = None)]
    version: bool,

    /// Print help
    #[arg(long, action = clap::ArgAction::Help, help_heading = None)]
    help: Option<bool>,
}

impl Args {
    fn format(&self) -> Result<Format> {
        ensure!(
            !self.streams,
            "--streams (-s) is not supported: biphase does not decode RDS2 streams"
        );
        ensure!(
            self.loctable.is_empty(),
            "--loctable (-l) is not supported: biphase gives TMC locations as numbers, without tables"
        );
        let usual = if self.input.feed_through {
            Format::Json
        } else {
            by_reader(Format::Text, Format::Json)
        };
        let format = if self.output_hex { Format::Hex } else { self.output.unwrap_or(usual) };
        ensure!(
            format != Format::Hex || !self.details.summary,
            "--summary is text or json, not hex"
        );
        Ok(format)
    }

    fn open(&self) -> Result<GroupStream> {
        let options = self.correction.options();
        match self.input.open()? {
            Input::Samples(source) => {
                let offset_hz = self.offset.hertz(&*source)?;
                GroupStream::samples(source, offset_hz, options)
            }
            Input::Text { format, reader, live } => {
                Ok(GroupStream::text(format, reader, live, options))
            }
        }
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    if args.version {
        writeln!(io::stdout(), "biphase {}", env!("CARGO_PKG_VERSION"))?;
        return Ok(Outcome::Done);
    }
    let settings = PrintSettings {
        format: args.format()?,
        details: args.details,
        timestamp: args.timestamp.as_deref().map(TimestampFormat::new).transpose()?,
        to_stderr: args.input.feed_through,
    };
    let stream = args.open()?;
    interrupt::catch();
    let has_rds = if args.monitor {
        receive::monitor(stream, settings.details)?
    } else {
        receive::print(stream, &settings)?
    };
    Ok(if has_rds { Outcome::Done } else { Outcome::Invalid })
}
