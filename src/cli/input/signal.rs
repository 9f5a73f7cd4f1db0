//! Samples from a file, standard input or a radio.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::notify;
use super::radio::RadioArgs;
use crate::cli::units;
use crate::io::format::SignalFormat;
use crate::io::source::{self, ByteInput, Request, Source};

/// The rate of `rtl_fm` in the pipelines that people have.
const USUAL_MPX_RATE_HZ: f64 = 171_000.0;

/// What a command assumes where the user and the recording are silent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Defaults {
    /// Of input with no header and no known extension.
    pub(crate) format: Option<SignalFormat>,
    /// Of raw IQ.
    pub(crate) iq_rate_hz: Option<f64>,
    /// The command has no use for MPX.
    pub(crate) iq_only: bool,
    pub(crate) radio_rate_hz: f64,
    /// What a radio receives without `--freq`.
    pub(crate) frequency_hz: Option<f64>,
    /// How far beside the station a radio is tuned, to keep its DC spike out of the channel.
    pub(crate) tune_beside_hz: f64,
}

impl Defaults {
    /// One FM station, as MPX or IQ.
    pub(crate) const FM: Self = Self {
        format: Some(SignalFormat::Mpx),
        iq_rate_hz: None,
        iq_only: false,
        radio_rate_hz: 1_024_000.0,
        frequency_hz: None,
        tune_beside_hz: 250_000.0,
    };

    /// UAT at two samples a bit.
    pub(crate) const UAT: Self = Self {
        format: Some(SignalFormat::Cs16),
        iq_rate_hz: Some(2_083_334.0),
        iq_only: true,
        radio_rate_hz: 2_083_334.0,
        frequency_hz: Some(978e6),
        tune_beside_hz: 0.0,
    };
}

#[derive(Clone, clap::Args)]
pub(crate) struct SourceArgs {
    /// The file to read; standard input if it is `-` or absent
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
    /// The file to read, or `-`.
    pub(crate) fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new("-"))
    }

    /// `--freq` alone means the first radio. Beside a file or `--center`, it picks a station.
    pub(crate) fn is_radio(&self) -> bool {
        self.radio.names_a_radio()
            || self.radio.freq.is_some() && self.path.is_none() && self.center.is_none()
    }

    pub(crate) fn open(
        &self,
        format: Option<SignalFormat>,
        defaults: &Defaults,
    ) -> Result<Box<dyn Source>> {
        if self.is_radio() {
            return self.open_radio(format.is_some(), defaults);
        }
        self.open_recording(self.open_bytes()?, self.request(format, defaults))
    }

    pub(super) fn open_radio(
        &self,
        has_format: bool,
        defaults: &Defaults,
    ) -> Result<Box<dyn Source>> {
        ensure!(self.path.is_none(), "name a file or a radio, not both");
        ensure!(!has_format, "a radio needs no input format; to read standard input, give - as IN");
        self.radio.open(self.rate, self.center, defaults)
    }

    pub(super) fn open_bytes(&self) -> Result<ByteInput> {
        if let Some(flag) = self.radio.radio_only_flag() {
            bail!("{flag} is for a radio: name one with --device or --rtl-tcp");
        }
        let waits_for_typing = self.path.is_none() && std::io::stdin().is_terminal();
        ensure!(
            !waits_for_typing,
            "no input: name a file or a radio, or pipe a signal in (see --help)"
        );
        ByteInput::open(&source::complete_name(self.path())).with_context(|| self.cannot_read())
    }

    pub(super) fn request(&self, format: Option<SignalFormat>, defaults: &Defaults) -> Request {
        Request {
            format,
            rate_hz: self.rate,
            center_hz: self.center,
            station_hz: self.radio.freq,
            channels: None,
            default_format: defaults.format,
            default_mpx_rate_hz: Some(USUAL_MPX_RATE_HZ),
            default_iq_rate_hz: defaults.iq_rate_hz,
            iq_only: defaults.iq_only,
            notify,
        }
    }

    pub(super) fn open_recording(
        &self,
        bytes: ByteInput,
        request: Request,
    ) -> Result<Box<dyn Source>> {
        source::open(bytes, &source::complete_name(self.path()), &request)
            .with_context(|| self.cannot_read())
    }

    pub(super) fn cannot_read(&self) -> String {
        match self.path() {
            path if path == Path::new("-") => "cannot read standard input".into(),
            path => format!("cannot read {}", path.display()),
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct SignalArgs {
    /// Format of the input [default: from the header or the extension]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<SignalFormat>,

    #[command(flatten)]
    pub(crate) source: SourceArgs,
}

impl SignalArgs {
    pub(crate) fn open(&self, defaults: &Defaults) -> Result<Box<dyn Source>> {
        self.source.open(self.format, defaults)
    }
}

/// Opens a multiplex that is named by some other flag than IN.
pub(crate) fn open_mpx(path: &Path, rate: Option<f64>) -> Result<Box<dyn Source>> {
    let source =
        SourceArgs { path: Some(path.into()), rate, center: None, radio: RadioArgs::default() };
    source.open(None, &Defaults::FM)
}
