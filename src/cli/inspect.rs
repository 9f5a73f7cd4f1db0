//! `biphase inspect`.

use std::path::Path;

use anyhow::Result;

use super::input::{Defaults, SignalArgs};
use super::reception::{FrontEndArgs, OffsetArgs};
use super::{by_reader, units};
use crate::io::sink::refuse_overwrite;
use crate::pipeline::Outcome;
use crate::pipeline::inspect::{self, Settings};
use crate::report::inspect::Format;
use crate::report::plot::PlotFile;

const RADIO_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatFlag {
    Text,
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase inspect rds.wav --full-scale 75 --plot rds.png
  biphase inspect capture.cu8 -r 2.4M --offset 400k -o json
  biphase inspect --rtl-tcp localhost:1234 --freq 98.5")]
pub(super) struct Args {
    #[command(flatten)]
    input: SignalArgs,

    #[command(flatten, next_help_heading = "Measurement")]
    offset: OffsetArgs,

    #[command(flatten)]
    front_end: FrontEndArgs,

    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<FormatFlag>,

    /// Draw the spectra, constellation and eye, as PNG or SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PlotFile>,

    /// The deviation that full scale stands for in MPX; 75 in files from biphase encode
    #[arg(long, value_name = "KHZ", value_parser = units::within(0.001..=1e6))]
    full_scale: Option<f64>,

    /// Stop after this long [default: 10 with a radio]
    #[arg(long, value_name = "N", value_parser = units::within(0.1..=1e9))]
    seconds: Option<f64>,

    /// The channel of the MPX to measure, from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    channel: usize,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let input = args.input.settings(&Defaults::FM)?;
    let outputs = args.plot.iter().map(PlotFile::path).chain([Path::new("-")]);
    refuse_overwrite(outputs, input.path())?;
    let source = input.open()?;
    let default_seconds = if input.is_radio() { RADIO_SECONDS } else { f64::INFINITY };
    let settings = Settings {
        offset_hz: args.offset.hertz(&*source)?,
        full_scale_hz: args.full_scale.map(|khz| khz * 1e3),
        channel: args.channel,
        front_end: args.front_end.mode(),
        max_seconds: args.seconds.unwrap_or(default_seconds),
        format: match args.output {
            Some(FormatFlag::Text) => Format::Text,
            Some(FormatFlag::Json) => Format::Json,
            None => by_reader(Format::Text, Format::Json),
        },
        plot: args.plot,
    };
    inspect::run(source, &settings)
}
