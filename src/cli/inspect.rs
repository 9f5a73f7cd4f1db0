//! `biphase inspect`.

use std::io;

use anyhow::{Context, Result, ensure};

use super::exit::{Outcome, note};
use super::input::{Defaults, SignalArgs};
use super::reception::OffsetArgs;
use super::{by_reader, interrupt, units};
use crate::io::format::Signal;
use crate::rds::measure::Meter;
use crate::rds::waveform::FULL_DEVIATION_HZ;
use crate::report::inspect::Inspection;
use crate::report::plot::PlotFile;

const RADIO_SECONDS: f64 = 10.0;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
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

    #[command(flatten)]
    offset: OffsetArgs,

    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT")]
    output: Option<Format>,

    /// Draw the spectrum, constellation and eye, as PNG or SVG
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
    let mut source = args.input.open(&Defaults::FM)?;
    let (info, offset_hz) = (source.info().clone(), args.offset.hertz(&*source)?);
    let (is_iq, channels) = match info.signal {
        Signal::Iq => (true, 1),
        Signal::Mpx { channels } => (false, channels),
    };
    ensure!(args.channel < channels, "--channel counts from 0, and the input has {channels}");
    ensure!(
        !is_iq || args.full_scale.is_none(),
        "--full-scale is for MPX: IQ shows its own deviation"
    );
    let mut meter = Meter::new(info.rate_hz, is_iq.then_some(offset_hz))?;
    let seconds = args.seconds.unwrap_or(if args.input.source.is_radio() {
        RADIO_SECONDS
    } else {
        f64::INFINITY
    });
    interrupt::catch();
    while meter.seconds() < seconds
        && !interrupt::requested()
        && let Some(samples) = source.read().context("cannot read the input")?
    {
        meter.process(
            &samples.iter().skip(args.channel).step_by(channels).copied().collect::<Vec<f32>>(),
        );
    }

    let full_scale_hz =
        if is_iq { Some(FULL_DEVIATION_HZ) } else { args.full_scale.map(|khz| khz * 1e3) };
    let inspection = Inspection { measurement: meter.finish(), full_scale_hz, is_iq };
    let measurement = &inspection.measurement;
    if measurement.seconds > 0.0 {
        if let Some(file) = &args.plot {
            file.save(&measurement.pictures)
                .with_context(|| format!("cannot write {}", file.path().display()))?;
        }
        match args.output.unwrap_or(by_reader(Format::Text, Format::Json)) {
            Format::Text => inspection.write_text(&mut io::stdout())?,
            Format::Json => inspection.write_json(&mut io::stdout())?,
        }
    }
    let silence = measurement.silence.as_ref().inspect(|reason| note!("biphase: no RDS: {reason}"));
    Ok(if silence.is_some() { Outcome::Invalid } else { Outcome::Done })
}
