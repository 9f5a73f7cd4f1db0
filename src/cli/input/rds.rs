//! RDS as a signal or as text, with the input flags of redsea.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::builder::RangedU64ValueParser;

use super::defaults::Defaults;
use super::format::RdsFormat;
use super::signal::SourceArgs;
use crate::io::format::TextFormat;
use crate::io::input::{RdsInput, SignalInput};
use crate::io::source::MAX_CHANNELS;

/// `-h` is `--input-hex` here, so a command that flattens these flags sets `disable_help_flag` and
/// declares `--help` itself.
#[derive(clap::Args)]
pub(crate) struct InputArgs {
    /// Format of the input [default: from the header, the extension or the content, else mpx]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<RdsFormat>,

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
    pub(crate) fn settings(&self) -> Result<RdsInput> {
        let path = self.file.clone().or(self.source.path.clone());
        let source = SourceArgs { path, ..self.source.clone() };
        let format = self.named_format()?;
        let signal = if source.is_radio() {
            ensure!(!self.feed_through, "--feed-through is for a file or a pipe; use --record");
            source.radio_input(format.is_some() || self.channels.is_some(), &Defaults::FM)?
        } else {
            let mut recording = source.recording(None, &Defaults::FM)?;
            recording.request.channels = self.channels;
            if let Some(RdsFormat::Signal(format)) = format {
                recording.request.format = Some(format);
            }
            SignalInput::Recording(recording)
        };
        let text_format = match format {
            Some(RdsFormat::Text(format)) => Some(format),
            _ => None,
        };
        Ok(RdsInput { signal, text_format, feed_through: self.feed_through })
    }

    fn named_format(&self) -> Result<Option<RdsFormat>> {
        let bits = self.input_bits.then_some(TextFormat::Bits);
        let hex = self.input_hex.then_some(TextFormat::Hex);
        let short = bits.or(hex).map(RdsFormat::Text);
        let agree = self.format.zip(short).is_none_or(|(named, short)| named == short);
        ensure!(agree, "-i names another format than --input-bits (-b) or --input-hex (-h)");
        Ok(self.format.or(short))
    }
}
