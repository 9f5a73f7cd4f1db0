//! `biphase decode`.

mod monitor;

use std::io::{self, BufWriter, Write};

use anyhow::{Context, Result, ensure};
use jiff::ZonedDateTime;
use jiff::fmt::strtime::{BrokenDownTime, Config, PosixCustom};

use super::exit::{Outcome, note};
use super::input::InputArgs;
use super::listen::Listener;
use super::reception::{CorrectionArgs, OffsetArgs};
use super::{by_reader, interrupt};
use crate::report::rds::{Details, Format, Printer};

const EXAMPLES: &str = "\
Examples:
  biphase decode recording.wav
  biphase decode capture.cu8 -r 2.4M --offset 400k --summary
  rtl_fm -M fm -l 0 -A std -s 171k -f 98.5M | biphase decode -r 171k
  biphase decode --rtl-tcp localhost:1234 --freq 98.5 --monitor";

const NO_PI: &str = "groups came, but none with a PI to say whose they are; -o hex shows them";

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

    fn stamp(&self) -> Result<Option<String>> {
        let stamp = |format: &String| {
            let style = Config::new().custom(PosixCustom::new());
            BrokenDownTime::from(&ZonedDateTime::now())
                .to_string_with_config(&style, plain_strftime(format))
        };
        self.timestamp.as_ref().map(stamp).transpose().context("--timestamp has a bad format")
    }
}

/// Drops the modifiers for other locales, and gives `%f` the two digits that it has in redsea.
fn plain_strftime(format: &str) -> String {
    let plain = |part: &str| part.replace("%E", "%").replace("%O", "%").replace("%f", "%2f");
    format.split("%%").map(plain).collect::<Vec<_>>().join("%%")
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    if args.version {
        writeln!(io::stdout(), "biphase {}", env!("CARGO_PKG_VERSION"))?;
        return Ok(Outcome::Done);
    }
    let format = args.format()?;
    args.stamp()?;
    let mut listener = Listener::new(args.input.open()?, args.correction.options(), &args.offset)?;
    interrupt::catch();
    if args.monitor {
        return monitor::run(listener, args.details);
    }
    let has_station = print(&mut listener, format, &args)?;
    listener.complaint().inspect(|complaint| note!("biphase: {complaint}"));
    let nameless = (!has_station && format != Format::Hex).then(|| NO_PI.to_owned());
    let silence =
        listener.diagnosis().or(nameless).inspect(|reason| note!("biphase: no RDS: {reason}"));
    Ok(if silence.is_some() { Outcome::Invalid } else { Outcome::Done })
}

/// Returns whether any group was read as a station's.
fn print(listener: &mut Listener, format: Format, args: &Args) -> Result<bool> {
    let out: Box<dyn Write> =
        if args.input.feed_through { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut printer = Printer::new(BufWriter::new(out), format, args.details, listener.channels());
    while let Some(heard) = listener.next(interrupt::requested())? {
        for (channel, reception) in &heard {
            printer.print(*channel, reception, args.stamp()?.as_deref())?;
        }
        if listener.is_live || format == Format::Text {
            printer.out.flush()?;
        }
        listener.explain_if_quiet();
    }
    printer.finish()?;
    Ok(printer.has_station)
}
