//! Samples into a file or a pipe.

use std::io::{self, ErrorKind, Write};
use std::path::Path;

use biphase_dsp::pcm::Encoding;

use super::{Output, wav};
use crate::io::format::SignalFormat;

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
        Ok(Self { output, encoding, wav, written: 0, bytes: Vec::new() })
    }

    pub(crate) fn is_stream(&self) -> bool {
        self.output.is_stream()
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
        self.output.commit()
    }
}
