//! `biphase decode`.

mod output;

use std::io::{self, Write};

use anyhow::{Result, ensure};
use output::OutputArgs;

use super::exit::Outcome;
use super::input::InputArgs;
use super::reception::{CorrectionArgs, OffsetArgs};
use crate::io::input::Input;
use crate::io::interrupt;
use crate::pipeline::receive::{self, GroupStream, PrintSettings, TimestampFormat};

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

    #[command(flatten, next_help_heading = "Output")]
    output: OutputArgs,

    /// A live view of fields, group mix and signal quality
    #[arg(long, conflicts_with_all = ["output", "output_hex", "summary", "feed_through"])]
    monitor: bool,

    /// redsea's flag for RDS2, to refuse it by name.
    #[arg(short, long, hide = true)]
    streams: bool,

    /// Print the version
    #[arg(short = 'v', long, help_heading = None)]
    version: bool,

    /// Print help
    #[arg(long, action = clap::ArgAction::Help, help_heading = None)]
    help: Option<bool>,
}

impl Args {
    fn open(&self) -> Result<GroupStream> {
        let options = self.correction.options();
        match self.input.settings()?.open()? {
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
    ensure!(!args.streams, "--streams (-s) is not supported: biphase does not decode RDS2 streams");
    let settings = PrintSettings {
        format: args.output.format(args.input.feed_through)?,
        details: args.output.details(),
        timestamp: args.output.timestamp().map(TimestampFormat::new).transpose()?,
        to_stderr: args.input.feed_through,
    };
    let stream = args.open()?;
    interrupt::catch();
    if args.monitor {
        receive::monitor(stream, &settings.details)
    } else {
        receive::print(stream, &settings)
    }
}
