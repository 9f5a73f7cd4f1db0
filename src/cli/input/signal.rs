//! Samples from a file, standard input or a radio.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::defaults::Defaults;
use super::radio::RadioArgs;
use crate::cli::units;
use crate::io::format::SignalFormat;
use crate::io::input::{Recording, SignalInput};
use crate::io::source::{self, Request, notify_on_stderr};

#[derive(Clone, clap::Args)]
pub(crate) struct SourceArgs {
    /// The file to read; `-` is standard input [default: what is piped in, else a radio]
    #[arg(value_name = "IN")]
    pub(super) path: Option<PathBuf>,

    /// Sample rate, such as 171k or 2.4M [default: from the header or the file name]
    #[arg(short, long, visible_alias = "samplerate", value_parser = units::rate)]
    pub(super) rate: Option<f64>,

    /// Radio frequency at the middle of an IQ recording [default: from the header or the name]
    #[arg(long, alias = "centre", value_name = "FREQ", value_parser = units::radio_frequency)]
    pub(super) center: Option<f64>,

    #[command(flatten)]
    pub(super) radio: RadioArgs,
}

impl SourceArgs {
    /// `--freq` alone means the first radio. Beside a file or `--center`, it picks a station.
    pub(super) fn is_radio(&self) -> bool {
        self.radio.names_a_radio()
            || self.radio.freq.is_some() && self.path.is_none() && self.center.is_none()
    }

    pub(crate) fn settings(
        &self,
        format: Option<SignalFormat>,
        defaults: &Defaults,
    ) -> Result<SignalInput> {
        // A command that knows its frequency needs no flag for a radio.
        let knows_frequency = self.radio.freq.or(defaults.frequency_hz).is_some();
        let is_for_radio = self.radio.radio_only_flag().is_some() || source::stdin_is_unused();
        let falls_back = self.path.is_none() && format.is_none() && knows_frequency && is_for_radio;
        if self.is_radio() || falls_back {
            return self.radio_input(format.is_some(), defaults);
        }
        self.recording(format, defaults).map(SignalInput::Recording)
    }

    pub(super) fn radio_input(&self, has_format: bool, defaults: &Defaults) -> Result<SignalInput> {
        ensure!(self.path.is_none(), "name a file or a radio, not both");
        ensure!(!has_format, "a radio needs no input format; to read standard input, give - as IN");
        self.radio.settings(self.rate, self.center, defaults).map(SignalInput::Radio)
    }

    pub(super) fn recording(
        &self,
        format: Option<SignalFormat>,
        defaults: &Defaults,
    ) -> Result<Recording> {
        if let Some(flag) = self.radio.radio_only_flag() {
            bail!(
                "{flag} is for a radio: give --freq in place of an input, or --device or --rtl-tcp"
            );
        }
        let waits_for_typing = self.path.is_none() && std::io::stdin().is_terminal();
        ensure!(
            !waits_for_typing,
            "no input: name a file or a radio, or pipe a signal in (see --help)"
        );
        let path = self.path.clone().unwrap_or("-".into());
        Ok(Recording { path, request: self.request(format, defaults) })
    }

    fn request(&self, format: Option<SignalFormat>, defaults: &Defaults) -> Request {
        Request {
            format,
            rate_hz: self.rate,
            center_hz: self.center,
            station_hz: self.radio.freq,
            channels: None,
            default_format: defaults.format,
            default_iq_rate_hz: defaults.iq_rate_hz,
            iq_only: defaults.iq_only,
            notify: notify_on_stderr,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct SignalArgs {
    /// Format of the input [default: from the header or the extension]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<SignalFormat>,

    #[command(flatten)]
    source: SourceArgs,
}

impl SignalArgs {
    pub(crate) fn settings(&self, defaults: &Defaults) -> Result<SignalInput> {
        self.source.settings(self.format, defaults)
    }
}
