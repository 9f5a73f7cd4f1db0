//! Samples stored one after another.

use std::io::{self, ErrorKind, Read};

use super::stream::{Source, StreamInfo};
use crate::io::format::Storage;

/// Values in one read: enough to make the system call cheap, few enough to stay in the cache.
const PIECE_VALUES: usize = 32 * 1024;

pub(crate) struct PcmSource<R> {
    reader: R,
    info: StreamInfo,
    storage: Storage,
    bytes: Vec<u8>,
    /// The start of `bytes` holds this much of a frame that a read cut in two.
    held: usize,
    samples: Vec<f32>,
}

impl<R: Read> PcmSource<R> {
    pub(crate) fn new(reader: R, storage: impl Into<Storage>, info: StreamInfo) -> Self {
        let storage = storage.into();
        let bytes = vec![0; PIECE_VALUES * storage.encoding.bytes()];
        Self { reader, info, storage, bytes, held: 0, samples: Vec::new() }
    }
}

impl<R: Read + Send> Source for PcmSource<R> {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        let frame_bytes = self.info.frame_len() * self.storage.encoding.bytes();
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
        decode(self.storage, &mut self.bytes[..whole], &mut self.samples);
        self.bytes.copy_within(whole..self.held, 0);
        self.held -= whole;
        Ok(Some(&self.samples))
    }
}

/// Turns `bytes` into the plain encoding on the way.
fn decode(storage: Storage, bytes: &mut [u8], samples: &mut Vec<f32>) {
    let size = storage.encoding.bytes();
    if storage.is_big_endian {
        for value in bytes.chunks_exact_mut(size) {
            value.reverse();
        }
    }
    if storage.is_offset_binary {
        for value in bytes.chunks_exact_mut(size) {
            value[size - 1] ^= 0x80;
        }
    }
    storage.encoding.decode(bytes, samples);
    if storage.unused_high_bits > 0 {
        let gain = 2f32.powi(storage.unused_high_bits.into());
        for sample in samples {
            *sample *= gain;
        }
    }
}
