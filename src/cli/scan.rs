//! `biphase scan`.

use std::io;

use anyhow::{Context, Result, ensure};
use indicatif::ProgressBar;

use super::exit::{Outcome, note};
use super::input::{Defaults, SignalArgs};
use super::reception::CorrectionArgs;
use super::{by_reader, interrupt, units};
use crate::io::format::Signal;
use crate::io::source::Source;
use crate::rds::scan::{Band, ScanResult, without_ghosts};
use crate::report::scan::{self, Format};

/// A station's centre must lie this far inside a recording.
const EDGE_HZ: f64 = 85e3;
/// The share of a radio's bandwidth that its own filter leaves flat.
const USABLE_SHARE: f64 = 0.8;
const DWELL_S: f64 = 3.0;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase scan band.cu8 -r 2.4M --center 98M
  biphase scan --rtl-tcp localhost:1234 -o csv > stations.csv
  biphase scan --device driver=airspy -r 10M --seconds 8")]
pub(super) struct Args {
    #[command(flatten)]
    input: SignalArgs,

    /// Format of the output [default: text on a terminal, else json]
    #[arg(short, long, value_name = "FORMAT", help_heading = None)]
    output: Option<Format>,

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
}

fn raster(text: &str) -> Result<f64, String> {
    let hz = units::rate(text).map(|number| if number < 1e3 { number * 1e3 } else { number })?;
    (50e3..=200e3).contains(&hz).then_some(hz).ok_or("expected 50k to 200k".into())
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
    let mut source = args.input.open(&defaults)?;
    ensure!(
        source.info().signal == Signal::Iq,
        "scan takes IQ, and this is MPX: decode reads that"
    );
    ensure!(
        source.info().station_offset_hz == 0.0,
        "scan lists every station: decode takes one by --freq"
    );
    interrupt::catch();
    let findings = if args.input.source.is_radio() {
        args.sweep(&mut *source)?
    } else {
        args.recording(&mut *source)?
    };
    let findings = without_ghosts(findings);
    if findings.is_empty() {
        note!(
            "biphase: no station with RDS was found; check the rate (-r), the format (-i) and --center"
        );
        return Ok(Outcome::Invalid);
    }
    let format = args.output.unwrap_or(by_reader(Format::Text, Format::Json));
    scan::write(&mut io::stdout().lock(), &findings, format, args.rbds)?;
    Ok(Outcome::Done)
}

impl Args {
    fn channels(&self, lowest_hz: f64, highest_hz: f64) -> Vec<f64> {
        let steps =
            (lowest_hz / self.raster).ceil() as i64..=(highest_hz / self.raster).floor() as i64;
        steps.map(|step| step as f64 * self.raster).collect()
    }

    fn recording(&self, source: &mut dyn Source) -> Result<Vec<ScanResult>> {
        let center_hz = source.info().center_hz.unwrap_or_else(|| {
            note!(
                "biphase: no --center given, so frequencies count from the middle of the recording"
            );
            0.0
        });
        let reach_hz = source.info().rate_hz.min(1e8) / 2.0 - EDGE_HZ;
        let channels = self.channels(center_hz - reach_hz, center_hz + reach_hz);
        self.listen(source, center_hz, &channels, self.seconds.unwrap_or(f64::INFINITY))
    }

    fn sweep(&self, radio: &mut dyn Source) -> Result<Vec<ScanResult>> {
        let span_hz = radio.info().rate_hz * USABLE_SHARE - 2.0 * EDGE_HZ;
        let channels = self.channels(self.from, self.to);
        // An even number of channels puts the radio's DC spike between two of them.
        let steps = channels.chunks((((span_hz / self.raster) as usize + 1) & !1).max(1));
        let (bar, mut findings) = (ProgressBar::new(steps.len() as u64), Vec::new());
        for channels in steps.take_while(|_| !interrupt::requested()) {
            let center_hz = channels[0] + ((channels.len() - 1) | 1) as f64 * self.raster / 2.0;
            radio
                .retune(center_hz)
                .with_context(|| format!("cannot tune to {} MHz", center_hz / 1e6))?;
            findings.extend(self.listen(
                radio,
                center_hz,
                channels,
                self.seconds.unwrap_or(DWELL_S),
            )?);
            bar.inc(1);
        }
        bar.finish_and_clear();
        Ok(findings)
    }

    fn listen(
        &self,
        source: &mut dyn Source,
        center_hz: f64,
        channels: &[f64],
        seconds: f64,
    ) -> Result<Vec<ScanResult>> {
        let rate_hz = source.info().rate_hz;
        let mut band = Band::new(rate_hz, center_hz, channels, self.correction.options())?;
        let mut values_left = 2.0 * seconds * rate_hz;
        while values_left > 0.0
            && !interrupt::requested()
            && let Some(iq) = source.read().context("cannot read the input")?
        {
            band.process(iq);
            values_left -= iq.len() as f64;
        }
        Ok(band.finish(self.all))
    }
}
