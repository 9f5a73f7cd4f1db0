//! RDS as a signal or as text, with the input flags of redsea.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::sync::LazyLock;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use clap::builder::{PossibleValue, RangedU64ValueParser};

use super::{Defaults, SourceArgs};
use crate::io::format::{SignalFormat, TextFormat};
use crate::io::source::{ByteInput, MAX_CHANNELS, Request, Source, sniff};

pub(crate) enum Input {
    Samples(Box<dyn Source>),
    Text { format: TextFormat, reader: Box<dyn BufRead + Send>, live: bool },
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Signal(SignalFormat),
    Text(TextFormat),
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Format>> = LazyLock::new(|| {
            let signals = SignalFormat::value_variants().iter().copied().map(Format::Signal);
            signals.chain(TextFormat::value_variants().iter().copied().map(Format::Text)).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Signal(format) => format.to_possible_value(),
            Self::Text(format) => format.to_possible_value(),
        }
    }
}

/// `-h` is `--input-hex` here, so a command that flattens these flags sets `disable_help_flag` and
/// declares `--help` itself.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// Format of the input [default: from the header, the extension or the content, else mpx]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<Format>,

    /// The same as IN
    #[arg(short, long, conflicts_with = "path")]
    file: Option<PathBuf>,

    /// Number of interleaved channels of MPX, each with its own station
    #[arg(short, long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::from(1..=MAX_CHANNELS as u64))]
    channels: Option<usize>,

    /// The same as -i bits
    #[arg(short = 'b', long, conflicts_with = "input_hex")]
    input_bits: bool,

    /// The same as -i hex
    #[arg(short = 'h', long)]
    input_hex: bool,

    /// Copy the input to standard output, and print what is decoded on standard error
    #[arg(short = 'e', long)]
    pub(crate) feed_through: bool,

    #[command(flatten)]
    source: SourceArgs,
}

impl InputArgs {
    pub(crate) fn open(&self) -> Result<Input> {
        let source = SourceArgs {
            path: self.file.clone().or(self.source.path.clone()),
            ..self.source.clone()
        };
        if source.is_radio() {
            ensure!(!self.feed_through, "--feed-through is for a file or a pipe; use --record");
            let has_format = self.named_format()?.is_some() || self.channels.is_some();
            return source.open_radio(has_format, &Defaults::FM).map(Input::Samples);
        }
        let mut bytes = source.open_bytes()?;
        if self.feed_through {
            bytes = bytes.feeding_through();
        }
        let format = match self.named_format()? {
            None => detect_text(&source, &mut bytes).with_context(|| source.cannot_read())?,
            named => named,
        };
        let signal_format = match format {
            Some(Format::Text(format)) => {
                ensure!(self.channels.unwrap_or(1) == 1, "--channels is for MPX, and this is text");
                ensure!(
                    source.radio.freq.is_none(),
                    "--freq is for IQ or a radio, and this is text"
                );
                let live = bytes.is_live();
                return Ok(Input::Text { format, reader: Box::new(BufReader::new(bytes)), live });
            }
            Some(Format::Signal(format)) => Some(format),
            None => None,
        };
        let request =
            Request { channels: self.channels, ..source.request(signal_format, &Defaults::FM) };
        source.open_recording(bytes, request).map(Input::Samples)
    }

    fn named_format(&self) -> Result<Option<Format>> {
        let bits = self.input_bits.then_some(TextFormat::Bits);
        let hex = self.input_hex.then_some(TextFormat::Hex);
        let short = bits.or(hex).map(Format::Text);
        let agree = self.format.zip(short).is_none_or(|(named, short)| named == short);
        ensure!(agree, "-i names another format than --input-bits (-b) or --input-hex (-h)");
        Ok(self.format.or(short))
    }
}

fn detect_text(source: &SourceArgs, bytes: &mut ByteInput) -> std::io::Result<Option<Format>> {
    Ok(sniff::text_by_content(bytes)?.or(sniff::text_by_extension(source.path())).map(Format::Text))
}
