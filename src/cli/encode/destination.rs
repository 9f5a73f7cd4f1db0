//! Where the signal goes, and in what form.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;

use crate::cli::units;
use crate::io::format::{Signal, SignalFormat, TextFormat};
use crate::io::radio;
use crate::io::sink::{SampleFile, Sink};
use crate::io::source::sniff;

const FORMATS: &str = "wav, mpx, f32, cu8, cs8, cs16, cf32, iq-wav, sigmf, bits and hex";

#[derive(Clone, Copy, Debug)]
pub(super) enum Format {
    Signal(SignalFormat),
    Bits,
    Hex,
}

impl Format {
    fn parse(name: &str) -> Result<Self, String> {
        let text = TextFormat::from_str(name, true).ok().and_then(Self::of_text);
        let signal =
            SignalFormat::from_str(name, true).ok().filter(|format| *format != SignalFormat::Flac);
        text.or(signal.map(Self::Signal)).ok_or(format!("the formats are {FORMATS}"))
    }

    fn of_text(format: TextFormat) -> Option<Self> {
        match format {
            TextFormat::Bits => Some(Self::Bits),
            TextFormat::Hex => Some(Self::Hex),
            TextFormat::Tef => None,
        }
    }

    pub(super) fn is_iq(self) -> bool {
        let Self::Signal(format) = self else { return false };
        matches!(format, SignalFormat::IqWav | SignalFormat::Sigmf)
            || matches!(format.raw_layout(), Some((Signal::Iq, _)))
    }
}

#[derive(clap::Args)]
pub(super) struct DestinationArgs {
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT", conflicts_with = "device")]
    pub(super) out: Option<PathBuf>,

    /// wav, mpx (raw 16-bit), f32; as FM: cu8, cs8, cs16, cf32, iq-wav, sigmf; bits; hex
    /// [default: from the extension, else wav]
    #[arg(short, long, value_name = "FORMAT", value_parser = Format::parse, conflicts_with = "device")]
    output: Option<Format>,

    /// Sample rate [default: 192k for MPX, 2.4M for IQ]
    #[arg(short, long, value_parser = units::rate)]
    pub(super) rate: Option<f64>,

    /// Transmit with this SoapySDR device, such as driver=hackrf. That needs a licence, or a cable
    #[arg(long, value_name = "ARGS", requires = "freq", help_heading = "Radio")]
    device: Option<String>,

    /// The frequency to transmit on
    #[arg(long, value_parser = units::radio_frequency, requires = "device", help_heading = "Radio")]
    freq: Option<f64>,

    /// Transmit gain
    #[arg(
        long,
        value_name = "DB",
        requires = "device",
        allow_negative_numbers = true,
        help_heading = "Radio"
    )]
    gain: Option<f64>,

    /// The antenna port to transmit on
    #[arg(long, value_name = "NAME", requires = "device", help_heading = "Radio")]
    antenna: Option<String>,
}

impl DestinationArgs {
    pub(super) fn path(&self) -> Result<&Path> {
        self.out.as_deref().context("name the file to write, or - for standard output (see --help)")
    }

    pub(super) fn is_radio(&self) -> bool {
        self.device.is_some()
    }

    /// A pipe, a device or a radio, which takes a signal for as long as it comes.
    pub(super) fn is_stream(&self) -> bool {
        let is_special = |path: &PathBuf| path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let is_redirected = std::fs::metadata("/dev/stdout").is_ok_and(|stdout| stdout.is_file());
        self.out.as_ref().is_none_or(|path| {
            if path == Path::new("-") { !is_redirected } else { is_special(path) }
        })
    }

    pub(super) fn format(&self) -> Result<Format> {
        if self.is_radio() {
            return Ok(Format::Signal(SignalFormat::Cf32));
        }
        let has_radio_flags = self.freq.is_some() || self.gain.is_some() || self.antenna.is_some();
        ensure!(
            !has_radio_flags,
            "--freq, --gain and --antenna go with --device, in place of a file"
        );
        let path = self.path()?;
        let by_name = SignalFormat::from_extension(path).map(Format::Signal);
        let by_name = by_name.or(sniff::text_by_extension(path).and_then(Format::of_text));
        let format = match (self.output.or(by_name), path.extension()) {
            (Some(format), _) => format,
            (None, None) => Format::Signal(SignalFormat::Wav),
            (None, Some(other)) => {
                bail!("the extension {other:?} names no format: give one of {FORMATS} with -o")
            }
        };
        let is_on_screen = path == Path::new("-") && io::stdout().is_terminal();
        ensure!(
            !is_on_screen || !matches!(format, Format::Signal(_)),
            "samples do not belong on a terminal: pipe them on"
        );
        Ok(format)
    }

    /// `offset_hz` is how far above the middle the station lies.
    pub(super) fn open(
        &self,
        format: SignalFormat,
        rate_hz: f64,
        offset_hz: f64,
    ) -> Result<Box<dyn Sink>> {
        if let Some((device, station_hz)) = self.device.as_ref().zip(self.freq) {
            return Ok(radio::transmit(
                device,
                station_hz - offset_hz,
                rate_hz,
                self.gain,
                self.antenna.as_deref(),
            )?);
        }
        let path = self.path()?;
        let file = SampleFile::create(path, format, rate_hz)
            .with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Box::new(file))
    }
}
