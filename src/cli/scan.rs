//! `biphase scan`.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::default_format::by_reader;
use super::input::{Defaults, SignalArgs};
use super::reception::CorrectionArgs;
use super::units;
use super::web::WebArgs;
use crate::fm::stereo_decoder::usual_deemphasis_us;
use crate::io::format::Signal;
use crate::io::{interrupt, sink};
use crate::pipeline::Outcome;
use crate::pipeline::receive::{LogOutlet, Outlets};
use crate::pipeline::scan::{ScanSettings, scan, watch};
use crate::rds::scan::Raster;
use crate::report::scan::Format;

#[derive(Clone, Copy, clap::ValueEnum)]
enum FormatFlag {
    /// A table
    #[value(alias = "table")]
    Text,
    /// One object for each station
    Json,
    /// With a row of headings
    Csv,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase scan band.cu8 -r 2.4M --center 98M
  biphase scan --rtl-tcp localhost:1234 -o csv > stations.csv
  biphase scan --rtl-tcp localhost:1234 --watch --log catches.csv
  biphase scan --device driver=airspy -r 10M --seconds 8")]
pub(super) struct Args {
    #[command(flatten)]
    input: SignalArgs,

    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT", help_heading = None)]
    output: Option<FormatFlag>,

    /// Go on until stopped, and print each station as it appears or changes
    #[arg(long)]
    watch: bool,

    /// Keep a log of catches: CSV, or JSON lines if the name ends in .json or .jsonl
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,

    /// The distance between channels: 100k, or 50k as in Italy
    #[arg(long, visible_alias = "step", value_name = "HZ", default_value = "100k", value_parser = raster)]
    raster: f64,

    /// How long to listen: with a radio at each step [default: 3], else in all
    #[arg(long, visible_alias = "dwell", value_name = "N", value_parser = units::within(0.1..=1e6))]
    seconds: Option<f64>,

    /// The lowest frequency of a sweep
    #[arg(long, value_name = "FREQ", default_value = "87.5", value_parser = units::radio_frequency)]
    from: f64,

    /// The highest frequency of a sweep
    #[arg(long, value_name = "FREQ", default_value = "108", value_parser = units::radio_frequency)]
    to: f64,

    /// Also list FM carriers that have no RDS
    #[arg(long)]
    all: bool,

    /// North America: RBDS programme types, and call signs
    #[arg(short = 'u', long)]
    rbds: bool,

    #[command(flatten)]
    correction: CorrectionArgs,

    #[command(flatten, next_help_heading = "Page")]
    web: WebArgs,
}

fn raster(text: &str) -> Result<f64, String> {
    let number = units::rate(text)?;
    let hz = if number < 1e3 { number * 1e3 } else { number };
    if (50e3..=200e3).contains(&hz) { Ok(hz) } else { Err("expected 50k to 200k".into()) }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    ensure!(
        args.from <= args.to && args.to < 1e10,
        "--from must not lie above --to, nor --to above 10 GHz"
    );
    let defaults = Defaults {
        format: None,
        iq_only: true,
        radio_rate_hz: 2.4e6,
        frequency_hz: Some(args.from),
        tune_beside_hz: 0.0,
        ..Defaults::FM
    };
    let input = args.input.settings(&defaults)?;
    let outputs = [Some("-".into()), args.log.clone(), input.output()];
    sink::refuse_overwrite(outputs.into_iter().flatten(), input.path())?;
    let source = input.open()?;
    ensure!(
        source.info().signal == Signal::Iq,
        "scan takes IQ, and this is MPX: decode reads that"
    );
    ensure!(
        source.info().station_offset_hz == 0.0 || input.station_hz().is_none(),
        "scan lists every station: decode takes one by --freq"
    );
    interrupt::catch();
    let mut outlets = Outlets::new();
    if let Some(path) = &args.log {
        outlets.add(LogOutlet::open(path)?);
    }
    args.web.attach(&mut outlets, args.rbds, args.log.as_deref())?;
    let settings = args.settings(input.is_radio());
    if args.watch || args.web.is_given() {
        watch(source, &settings, outlets)
    } else {
        scan(source, &settings, outlets)
    }
}

impl Args {
    fn settings(&self, is_radio: bool) -> ScanSettings {
        ScanSettings {
            raster: Raster { spacing_hz: self.raster },
            sweep_hz: is_radio.then_some(self.from..=self.to),
            seconds: self.seconds,
            lists_carriers: self.all,
            options: self.correction.options(),
            format: self.format(),
            rbds: self.rbds,
            deemphasis_us: usual_deemphasis_us(self.rbds),
        }
    }

    fn format(&self) -> Format {
        match self.output {
            Some(FormatFlag::Text) => Format::Text,
            Some(FormatFlag::Json) => Format::Json,
            Some(FormatFlag::Csv) => Format::Csv,
            None => by_reader(Format::Text, Format::Json),
        }
    }
}
