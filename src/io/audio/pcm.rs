//! Uncompressed audio: WAV, AIFF, AU and raw samples. Written into a pipe, their headers have
//! lengths of zero or lengths without end, so a length is believed only if a file could end there.

use std::io::{self, Read};

use biphase_dsp::pcm::Encoding;

use super::bytes::Bytes;
use super::listener::{Failure, Listener, Tags};
use super::signature::{FOREIGN_BYTES, foreign};
use super::tags;
use crate::io::source::{MAX_CHANNELS, wav};

/// The most that may stand in one chunk besides the samples.
const MAX_CHUNK_BYTES: u64 = 64 << 20;
/// From here up, a length is a placeholder.
const MIN_ENDLESS_BYTES: u64 = 0x7F00_0000;
/// A name and a length.
const CHUNK_HEADER_BYTES: usize = 8;
const AU_HEADER_BYTES: usize = 24;

/// The layout of audio that has no header: signed 16-bit, little-endian.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawAudio {
    pub(crate) rate_hz: f64,
    pub(crate) channels: usize,
}

pub(super) struct Header {
    encoding: Encoding,
    is_big_endian: bool,
    channels: usize,
    rate_hz: f64,
    data_bytes: u64,
    pub(super) tags: Tags,
}

impl Header {
    pub(super) fn raw(RawAudio { rate_hz, channels }: RawAudio) -> Self {
        let tags = Tags::default();
        Self {
            encoding: Encoding::S16,
            is_big_endian: false,
            channels,
            rate_hz,
            data_bytes: u64::MAX,
            tags,
        }
    }

    pub(super) fn wav(bytes: &mut Bytes) -> Result<Self, Failure> {
        // Its chunks may hold an ID3 tag, which starts no file.
        bytes.claim(MAX_CHUNK_BYTES);
        let mut recorder = Recorder { reader: bytes, seen: Vec::new() };
        let header = wav::read_header(&mut recorder).map_err(Failure::unplayable)?;
        Ok(Self {
            encoding: header.encoding,
            is_big_endian: false,
            channels: header.channels,
            rate_hz: header.rate_hz,
            data_bytes: header.data_bytes,
            tags: tags::of_riff_header(&recorder.seen),
        })
    }

    pub(super) fn aiff(bytes: &mut Bytes) -> Result<Self, Failure> {
        let damaged = || Failure::unplayable("its AIFF header is damaged");
        bytes.skip(12)?;
        let mut format = None;
        loop {
            let chunk = bytes.peek(40)?;
            let field = |at, size| big_endian(chunk, at, size).ok_or_else(damaged);
            let length = field(4, 4)?;
            if chunk.starts_with(b"SSND") {
                let offset = field(8, 4)?.min(MAX_CHUNK_BYTES);
                bytes.skip(16 + offset)?;
                let data_bytes = length.saturating_sub(8 + offset);
                return Ok(Self { data_bytes, ..format.ok_or_else(damaged)? });
            }
            if length > MAX_CHUNK_BYTES {
                return Err(damaged());
            }
            if chunk.starts_with(b"COMM") {
                let compression = chunk.get(26..30).filter(|_| length >= 22).unwrap_or(b"NONE");
                let encoding = match (compression, field(14, 2)?.div_ceil(8)) {
                    (b"NONE" | b"twos" | b"sowt", size @ 1..=4) => integers(size),
                    (b"fl32" | b"FL32", _) => Encoding::F32,
                    (b"fl64" | b"FL64", _) => Encoding::F64,
                    _ => return Err(Failure::unplayable("it is a compressed AIFF")),
                };
                // The rate is a float of 80 bits: an exponent, then a mantissa with its leading 1.
                let rate_hz = field(18, 4)? as f64 * 2f64.powi(field(16, 2)? as i32 - 16_383 - 31);
                let layout = Self::raw(RawAudio { rate_hz, channels: field(8, 2)? as usize });
                format = Some(Self { encoding, is_big_endian: compression != b"sowt", ..layout });
            }
            bytes.skip(CHUNK_HEADER_BYTES as u64 + length.next_multiple_of(2))?;
        }
    }

    pub(super) fn au(bytes: &mut Bytes) -> Result<Self, Failure> {
        let header = bytes.peek(AU_HEADER_BYTES)?;
        let [offset, data_bytes, code, rate_hz, channels] =
            [4, 8, 12, 16, 20].map(|at| big_endian(header, at, 4).unwrap_or(0));
        bytes.skip(offset.max(AU_HEADER_BYTES as u64))?;
        let encoding = match code {
            2..=5 => integers(code - 1),
            6 => Encoding::F32,
            7 => Encoding::F64,
            _ => return Err(Failure::unplayable("it is a compressed AU file")),
        };
        let layout = Self::raw(RawAudio { rate_hz: rate_hz as f64, channels: channels as usize });
        Ok(Self { encoding, is_big_endian: true, data_bytes, ..layout })
    }

    /// In a pipe, a file may break off where the next one starts.
    pub(super) fn play(
        &self,
        bytes: &mut Bytes,
        is_pipe: bool,
        listener: &mut dyn Listener,
    ) -> Result<(), Failure> {
        let has_length = self.data_bytes < MIN_ENDLESS_BYTES;
        bytes.claim(if has_length && !is_pipe { self.data_bytes } else { 0 });
        if !(1..=MAX_CHANNELS).contains(&self.channels) {
            return Err(Failure::Unplayable(format!("it has {} channels", self.channels)));
        }
        if has_length {
            self.play_bytes(bytes, self.data_bytes, listener)?;
            if self.data_bytes % 2 == 1 && bytes.peek(1)?.first() == Some(&0) {
                bytes.consume(1);
            }
            if self.skip_trailer(bytes)? {
                return Ok(());
            }
        }
        self.play_bytes(bytes, u64::MAX, listener)
    }

    pub(super) fn play_bytes(
        &self,
        bytes: &mut Bytes,
        mut left: u64,
        listener: &mut dyn Listener,
    ) -> Result<(), Failure> {
        let frame_bytes = self.channels * self.encoding.bytes();
        let (mut held, mut samples) = (Vec::new(), Vec::new());
        while left > 0 {
            let next = bytes.within_file()?;
            let count = left.min(next.len() as u64) as usize;
            if count == 0 {
                break;
            }
            held.extend_from_slice(&next[..count]);
            bytes.consume(count);
            left -= count as u64;
            let whole = held.len() - held.len() % frame_bytes;
            if self.is_big_endian {
                for sample in held[..whole].chunks_exact_mut(self.encoding.bytes()) {
                    sample.reverse();
                }
            }
            samples.clear();
            self.encoding.decode(&held[..whole], &mut samples);
            held.drain(..whole);
            listener.play(&samples, self.channels, self.rate_hz)?;
        }
        Ok(())
    }

    /// Passes over the chunks behind the samples. False if more samples seem to follow.
    fn skip_trailer(&self, bytes: &mut Bytes) -> io::Result<bool> {
        let mut has_trailer = false;
        while !bytes.is_at_file()? {
            let next = bytes.peek(CHUNK_HEADER_BYTES)?;
            let Some(([name, length], _)) = next.as_chunks::<4>().0.split_first_chunk() else {
                return Ok(true);
            };
            let read = if self.is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            let length = u64::from(read(*length));
            let is_name =
                name.iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
            if !is_name || length > MAX_CHUNK_BYTES {
                let is_tag = name.starts_with(b"TAG") || name == b"APET";
                let is_foreign = foreign(bytes.peek(FOREIGN_BYTES)?).is_some();
                return Ok(has_trailer || is_tag || is_foreign);
            }
            bytes.skip(CHUNK_HEADER_BYTES as u64 + length)?;
            if length % 2 == 1 && bytes.peek(1)?.first() == Some(&0) {
                bytes.consume(1);
            }
            has_trailer = true;
        }
        Ok(true)
    }
}

fn integers(bytes: u64) -> Encoding {
    [Encoding::S8, Encoding::S16, Encoding::S24, Encoding::S32][bytes as usize - 1]
}

fn big_endian(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(bytes.get(at..at + size)?.iter().fold(0, |value, byte| value << 8 | u64::from(*byte)))
}

/// Keeps what is read through it.
struct Recorder<R> {
    reader: R,
    seen: Vec<u8>,
}

impl<R: Read> Read for Recorder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.seen.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}
