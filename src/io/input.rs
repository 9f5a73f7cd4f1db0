//! Where a command's input comes from, as plain settings, and the opening of it.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::format::{SignalFormat, TextFormat};
use super::sigmf::Paths;
use super::sink::refuse_overwrite;
use super::source::{self, ByteInput, Request, Source, sniff};
use super::{interrupt, radio};

/// Samples from a file, a pipe or a radio.
#[derive(Clone, Debug)]
pub(crate) enum SignalInput {
    Recording(Recording),
    Radio(radio::Settings),
}

impl SignalInput {
    pub(crate) fn open(&self) -> Result<Box<dyn Source>> {
        match self {
            Self::Recording(recording) => recording.open(),
            Self::Radio(settings) => {
                refuse_overwrite(self.output(), ["-"])?;
                // Ctrl-C is how the stream of a radio ends.
                interrupt::catch();
                Ok(radio::open(settings.clone())?)
            }
        }
    }

    pub(crate) fn is_radio(&self) -> bool {
        matches!(self, Self::Radio(_))
    }

    /// Of a recording; `-` is standard input.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Recording(recording) => Some(&recording.path),
            Self::Radio(_) => None,
        }
    }

    /// What reading it writes, for [`refuse_overwrite`](super::sink::refuse_overwrite).
    pub(crate) fn output(&self) -> Option<PathBuf> {
        match self {
            Self::Recording(_) => None,
            Self::Radio(settings) => Some(Paths::of(settings.record.as_deref()?).meta),
        }
    }

    /// The station that is picked out of a recording, or that a radio is tuned for.
    pub(crate) fn station_hz(&self) -> Option<f64> {
        match self {
            Self::Recording(recording) => recording.request.station_hz,
            Self::Radio(settings) => Some(settings.station_hz),
        }
    }

    /// How an error in reading starts.
    pub(crate) fn cannot_read(&self) -> String {
        match self {
            Self::Recording(recording) => recording.cannot_read(),
            Self::Radio(_) => "the radio failed".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Recording {
    /// `-` is standard input.
    pub(crate) path: PathBuf,
    pub(crate) request: Request,
}

impl Recording {
    /// A multiplex, of which the user has said no more than the rate.
    pub(crate) fn mpx(path: &Path, rate_hz: Option<f64>) -> Self {
        Self { path: path.into(), request: Request { rate_hz, ..Request::new(SignalFormat::Mpx) } }
    }

    pub(crate) fn open(&self) -> Result<Box<dyn Source>> {
        self.open_samples(self.open_bytes()?)
    }

    /// For a caller that first looks whether the bytes are samples at all.
    pub(crate) fn open_bytes(&self) -> Result<ByteInput> {
        ByteInput::open(&source::complete_name(&self.path)).with_context(|| self.cannot_read())
    }

    pub(crate) fn open_samples(&self, bytes: ByteInput) -> Result<Box<dyn Source>> {
        let path = source::complete_name(&self.path);
        source::open(bytes, &path, &self.request).with_context(|| self.cannot_read())
    }

    /// How an error in reading starts.
    pub(crate) fn cannot_read(&self) -> String {
        if self.path == Path::new("-") {
            "cannot read standard input".into()
        } else {
            format!("cannot read {}", self.path.display())
        }
    }
}

/// RDS as a signal or as text.
#[derive(Clone, Debug)]
pub(crate) struct RdsInput {
    pub(crate) signal: SignalInput,
    /// As the user named it. If no format is named, the content decides.
    pub(crate) text_format: Option<TextFormat>,
    /// Copy every byte that is read to standard output.
    pub(crate) feed_through: bool,
}

/// An [`RdsInput`] that is open.
pub(crate) enum Input {
    Samples(Box<dyn Source>),
    Text { format: TextFormat, reader: Box<dyn BufRead + Send>, live: bool },
}

impl RdsInput {
    pub(crate) fn open(&self) -> Result<Input> {
        let SignalInput::Recording(recording) = &self.signal else {
            return self.signal.open().map(Input::Samples);
        };
        let mut bytes = recording.open_bytes()?;
        if self.feed_through {
            bytes = bytes.feeding_through();
        }
        let request = &recording.request;
        let mut format = self.text_format;
        if format.is_none() && request.format.is_none() {
            format = sniff::text_by_content(&mut bytes).with_context(|| recording.cannot_read())?;
            format = format.or(sniff::text_by_extension(&recording.path));
        }
        let Some(format) = format else {
            return recording.open_samples(bytes).map(Input::Samples);
        };
        ensure!(request.channels.unwrap_or(1) == 1, "--channels is for MPX, and this is text");
        ensure!(request.station_hz.is_none(), "--freq is for IQ or a radio, and this is text");
        let live = bytes.is_live();
        Ok(Input::Text { format, reader: Box::new(BufReader::new(bytes)), live })
    }
}
