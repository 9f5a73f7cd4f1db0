//! Samples stored one after another.

use std::io::{self, ErrorKind, Read};

use biphase_dsp::pcm::Encoding;

use super::stream::{Source, StreamInfo};

/// Values in one read: enough to make the system call cheap, few enough to stay in the cache.
const PIECE_VALUES: usize = 32 * 1024;

pub(crate) struct PcmSource<R> {
    reader: R,
    info: StreamInfo,
    encoding: Encoding,
    bytes: Vec<u8>,
    /// The start of `bytes` holds this much of a frame that a read cut in two.
    held: usize,
    samples: Vec<f32>,
}

impl<R: Read> PcmSource<R> {
    pub(crate) fn new(reader: R, encoding: Encoding, info: StreamInfo) -> Self {
        let bytes = vec![0; PIECE_VALUES * encoding.bytes()];
        Self { reader, info, encoding, bytes, held: 0, samples: Vec::new() }
    }
}

impl<R: Read + Send> Source for PcmSource<R> {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        let frame_bytes = self.info.frame_len() * self.encoding.bytes();
        while self.held < frame_bytes {
            match self.reader.read(&mut self.bytes[self.held..]) {
                Ok(0) => return Ok(None),
                Ok(count) => self.held += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let whole = self.held - self.held % frame_bytes;
        self.samples.clear();
        self.encoding.decode(&self.bytes[..whole], &mut self.samples);
        self.bytes.copy_within(whole..self.held, 0);
        self.held -= whole;
        Ok(Some(&self.samples))
    }
}
