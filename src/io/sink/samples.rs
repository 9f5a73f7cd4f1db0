//! Samples into a file or a pipe.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use biphase_dsp::pcm::Encoding;

use super::{Output, wav};
use crate::io::format::{Signal, SignalFormat};
use crate::io::sigmf::{Metadata, Paths};
use crate::io::source::StreamInfo;

/// Takes samples as a [`Source`](crate::io::source::Source) gives them.
pub(crate) trait Sink {
    /// Waits while the reader or the radio is behind.
    fn write(&mut self, samples: &[f32]) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

pub(crate) struct SampleFile {
    output: Output,
    encoding: Encoding,
    /// Channels and rate.
    wav: Option<(u16, u32)>,
    sigmf: Option<(Metadata, Output)>,
    written: u64,
    bytes: Vec<u8>,
}

impl SampleFile {
    pub(crate) fn create(path: &Path, format: SignalFormat, rate_hz: f64) -> io::Result<Self> {
        match (format.raw_layout(), format) {
            (Some((_, encoding)), _) => Ok(Self::new(Output::create(path)?, encoding)),
            (None, SignalFormat::Wav) => Self::wav(path, 1, rate_hz, Encoding::S16),
            (None, SignalFormat::IqWav) => Self::wav(path, 2, rate_hz, Encoding::S16),
            (None, SignalFormat::Sigmf) if path == Path::new("-") => {
                Err(refusal("SigMF is two files, and needs a name"))
            }
            (None, SignalFormat::Sigmf) => {
                Self::sigmf(path, Encoding::F32, &StreamInfo::new(Signal::Iq, rate_hz, false))
            }
            (None, _) => Err(refusal("this format can only be read")),
        }
    }

    fn new(output: Output, encoding: Encoding) -> Self {
        Self { output, encoding, wav: None, sigmf: None, written: 0, bytes: Vec::new() }
    }

    pub(crate) fn wav(
        path: &Path,
        channels: u16,
        rate_hz: f64,
        encoding: Encoding,
    ) -> io::Result<Self> {
        if rate_hz.fract() != 0.0 {
            return Err(refusal("the sample rate of a WAV is a whole number"));
        }
        let mut output = Output::create(path)?;
        let data_bytes = (!output.is_stream()).then_some(0);
        output.write_all(&wav::header(channels, rate_hz as u32, encoding, data_bytes))?;
        Ok(Self { wav: Some((channels, rate_hz as u32)), ..Self::new(output, encoding) })
    }

    /// Where the samples of a SigMF recording of this name go.
    pub(crate) fn sigmf_data_path(path: &Path) -> PathBuf {
        Paths::of(path).data
    }

    /// A SigMF recording of IQ. `path` is the name of either file, or the name that they share.
    pub(crate) fn sigmf(path: &Path, encoding: Encoding, info: &StreamInfo) -> io::Result<Self> {
        let paths = Paths::of(path);
        let sigmf = Some((Metadata::new(encoding, info), Output::create(&paths.meta)?));
        Ok(Self { sigmf, ..Self::new(Output::create(&paths.data)?, encoding) })
    }
}

fn refusal(reason: &str) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, reason)
}

impl Sink for SampleFile {
    fn write(&mut self, samples: &[f32]) -> io::Result<()> {
        self.bytes.clear();
        self.encoding.encode(samples, &mut self.bytes);
        self.written += self.bytes.len() as u64;
        self.output.write_all(&self.bytes)?;
        self.output.flush()
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        if let Some((channels, rate_hz)) = self.wav {
            // A chunk has an even length.
            if self.written % 2 == 1 && !self.output.is_stream() {
                self.output.write_all(&[0])?;
            }
            let header = wav::header(channels, rate_hz, self.encoding, Some(self.written));
            self.output.rewrite_start(&header)?;
        }
        let Some((metadata, mut beside)) = self.sigmf else { return self.output.commit() };
        beside.write_all(metadata.to_json()?.as_bytes())?;
        self.output.commit().and_then(|()| beside.commit())
    }
}
