//! Samples into a file or a pipe.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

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
        let refuse = |reason| Err(io::Error::new(ErrorKind::InvalidInput, reason));
        let (encoding, channels) = match (format.raw_layout(), format) {
            (Some((_, encoding)), _) => (encoding, None),
            (None, SignalFormat::Wav) => (Encoding::S16, Some(1)),
            (None, SignalFormat::IqWav) => (Encoding::S16, Some(2)),
            (None, SignalFormat::Sigmf) if path == Path::new("-") => {
                return refuse("SigMF is two files, and needs a name");
            }
            (None, SignalFormat::Sigmf) => {
                return Self::sigmf(
                    path,
                    Encoding::F32,
                    &StreamInfo::new(Signal::Iq, rate_hz, false),
                );
            }
            (None, _) => return refuse("this format can only be read"),
        };
        if channels.is_some() && rate_hz.fract() != 0.0 {
            return refuse("the sample rate of a WAV is a whole number");
        }
        let wav = channels.map(|channels| (channels, rate_hz as u32));
        let mut output = Output::create(path)?;
        if let Some((channels, rate_hz)) = wav {
            output.write_all(&wav::header(
                channels,
                rate_hz,
                (!output.is_stream()).then_some(0),
            ))?;
        }
        Ok(Self { output, encoding, wav, sigmf: None, written: 0, bytes: Vec::new() })
    }

    /// A SigMF recording of IQ. `path` is the name of either file, or the name that they share.
    pub(crate) fn sigmf(path: &Path, encoding: Encoding, info: &StreamInfo) -> io::Result<Self> {
        let paths = Paths::of(path);
        let sigmf = Some((Metadata::new(encoding, info), Output::create(&paths.meta)?));
        Ok(Self {
            output: Output::create(&paths.data)?,
            encoding,
            wav: None,
            sigmf,
            written: 0,
            bytes: Vec::new(),
        })
    }

    /// Notes in a SigMF recording that the radio has moved.
    pub(crate) fn mark_retune(&mut self, center_hz: f64) {
        if let Some((metadata, _)) = &mut self.sigmf {
            metadata.start_capture(
                self.written / (2 * self.encoding.bytes() as u64),
                Some(center_hz),
                true,
            );
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.written == 0
    }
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
            self.output.rewrite_start(&wav::header(channels, rate_hz, Some(self.written)))?;
        }
        let Some((metadata, mut beside)) = self.sigmf else { return self.output.commit() };
        beside.write_all((serde_json::to_string_pretty(&metadata)? + "\n").as_bytes())?;
        self.output.commit().and_then(|()| beside.commit())
    }
}
