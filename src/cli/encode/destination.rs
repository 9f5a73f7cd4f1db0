//! The flags that say where the signal goes, and in what form.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use biphase_dsp::pcm::Encoding;
use clap::ValueEnum;

use crate::cli::units;
use crate::io::format::{SignalFormat, TextFormat};
use crate::io::source::sniff;
use crate::pipeline::transmit::{Destination, Format};

const FORMATS: &str = "wav, mpx, f32, cu8, cs8, cs16, cf32, iq-wav, sigmf, bits and hex";

#[derive(clap::Args)]
pub(super) struct DestinationArgs {
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT", conflicts_with = "device")]
    pub(super) out: Option<PathBuf>,

    /// wav, mpx (raw 16-bit), f32; as FM: cu8, cs8, cs16, cf32, iq-wav, sigmf; bits; hex
    /// [default: from the extension, else wav]
    #[arg(short, long, value_name = "FORMAT", value_parser = format, conflicts_with = "device")]
    output: Option<Format>,

    /// Sample rate [default: 192k for MPX, 2.4M for IQ]
    #[arg(short, long, value_parser = units::rate)]
    pub(super) rate: Option<f64>,

    /// Bits in a WAV's samples; 32 is floating point [default: 16]
    #[arg(long, value_name = "16|24|32", value_parser = encoding)]
    bits: Option<Encoding>,

    /// Play the multiplex on this sound card, such as hw:1, or on the default one
    #[arg(long, value_name = "NAME", num_args = 0..=1, default_missing_value = "")]
    #[arg(conflicts_with_all = ["out", "output", "device"])]
    sound_card: Option<String>,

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
    pub(super) fn encoding(&self, format: Format) -> Result<Encoding> {
        let is_wav = matches!(format, Format::Signal(SignalFormat::Wav | SignalFormat::IqWav));
        ensure!(
            is_wav || self.bits.is_none(),
            "--bits is for wav and iq-wav: other outputs have a size of their own"
        );
        Ok(self.bits.unwrap_or(Encoding::S16))
    }

    pub(super) fn settings(&self) -> Result<(Destination, Format)> {
        if let Some((device, station_hz)) = self.device.clone().zip(self.freq) {
            let antenna = self.antenna.clone();
            let radio = Destination::Radio { device, station_hz, gain_db: self.gain, antenna };
            return Ok((radio, Format::Signal(SignalFormat::Cf32)));
        }
        let has_radio_flags = self.freq.is_some() || self.gain.is_some() || self.antenna.is_some();
        ensure!(
            !has_radio_flags,
            "--freq, --gain and --antenna go with --device, in place of a file"
        );
        if let Some(name) = self.sound_card.clone() {
            let card = Destination::SoundCard(Some(name).filter(|name| !name.is_empty()));
            return Ok((card, Format::Signal(SignalFormat::F32)));
        }
        let path = self
            .out
            .as_deref()
            .context("name the file to write, or - for standard output (see --help)")?;
        let by_name = SignalFormat::from_extension(path).map(Format::Signal);
        let by_name = by_name.or(sniff::text_by_extension(path).and_then(of_text));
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
        Ok((Destination::Path(path.into()), format))
    }
}

fn format(name: &str) -> Result<Format, String> {
    let text = TextFormat::from_str(name, true).ok().and_then(of_text);
    let signal = SignalFormat::from_str(name, true)
        .ok()
        .filter(|it| !matches!(it, SignalFormat::Flac | SignalFormat::Sdriq));
    text.or(signal.map(Format::Signal)).ok_or(format!("the formats are {FORMATS}"))
}

fn encoding(bits: &str) -> Result<Encoding, String> {
    match bits {
        "16" => Ok(Encoding::S16),
        "24" => Ok(Encoding::S24),
        "32" => Ok(Encoding::F32),
        _ => Err("expected 16, 24 or 32".into()),
    }
}

fn of_text(format: TextFormat) -> Option<Format> {
    match format {
        TextFormat::Bits => Some(Format::Bits),
        TextFormat::Hex => Some(Format::Hex),
        _ => None,
    }
}
