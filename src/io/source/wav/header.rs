//! The chunks that stand before the samples.

use std::io::{self, ErrorKind, Read};

use biphase_dsp::pcm::Encoding;

use super::auxi::{self, Auxi};
use super::container::{Container, MAGIC_BYTES, MAX_HEADER_BYTES};
use crate::io::source::bytes::little_endian;
use crate::io::source::error::Error;
use crate::io::source::stream::MAX_CHANNELS;

/// Of a chunk that is understood, no more than this matters.
const KEPT_CHUNK_BYTES: u64 = 64 << 10;

const TAG_PCM: u64 = 1;
const TAG_FLOAT: u64 = 3;
const TAG_EXTENSIBLE: u64 = 0xFFFE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Header {
    pub(crate) encoding: Encoding,
    pub(crate) channels: usize,
    pub(crate) rate_hz: f64,
    pub(super) auxi: Auxi,
    pub(super) container: Container,
    pub(crate) data_bytes: u64,
}

/// Reads up to the first sample.
pub(crate) fn read_header(reader: &mut impl Read) -> Result<Header, Error> {
    let container = Container::of(&read_bytes(reader, MAGIC_BYTES)?);
    let container = container.ok_or_else(|| bad("it does not start with RIFF or RF64"))?;
    read_bytes(reader, container.start_bytes() - MAGIC_BYTES)?;
    let mut format = None;
    let mut long_length = None;
    let mut auxi = Auxi::default();
    let mut header_bytes = 0u64;
    loop {
        let chunk = read_bytes(reader, container.chunk_header_bytes())?;
        let length = container.body_bytes(&chunk).unwrap_or_default();
        if chunk.starts_with(b"data") {
            let (encoding, channels, rate_hz) =
                format.ok_or_else(|| bad("no fmt chunk comes before the samples"))?;
            let data_bytes = long_length.unwrap_or(length);
            return Ok(Header { encoding, channels, rate_hz, auxi, container, data_bytes });
        }
        let padded = length.min(MAX_HEADER_BYTES) + container.padding(length) as u64;
        header_bytes += chunk.len() as u64 + padded;
        if header_bytes > MAX_HEADER_BYTES {
            return Err(bad(format!("it is longer than {} MiB", MAX_HEADER_BYTES >> 20)));
        }
        let mut body = Vec::new();
        reader.take(padded.min(KEPT_CHUNK_BYTES)).read_to_end(&mut body)?;
        io::copy(&mut reader.take(padded - body.len() as u64), &mut io::sink())?;
        match &chunk[..4] {
            b"fmt " => format = Some(parse_format(&body)?),
            b"ds64" => long_length = little_endian(&body, 8, 8),
            b"auxi" => auxi = auxi::parse(&body),
            _ => {}
        }
    }
}

/// With the channels and the rate.
fn parse_format(body: &[u8]) -> Result<(Encoding, usize, f64), Error> {
    let field =
        |at, size| little_endian(body, at, size).ok_or_else(|| bad("the fmt chunk is too short"));
    let channels = field(2, 2)?;
    if !(1..=MAX_CHANNELS as u64).contains(&channels) {
        return Err(bad(format!("{channels} channels, where 1 to {MAX_CHANNELS} can be read")));
    }
    let rate_hz = field(4, 4)?;
    if rate_hz == 0 {
        return Err(bad("the sample rate is 0"));
    }
    let tag = if field(0, 2)? == TAG_EXTENSIBLE { field(24, 2)? } else { field(0, 2)? };
    let frame_bytes = field(12, 2)?;
    let bits = field(14, 2)?;
    // 12 or 20 bits fill the top of a wider value, so the frame decides.
    let encoding = match (tag, (frame_bytes / channels).max(bits.div_ceil(8))) {
        (TAG_PCM, 1) => Encoding::U8,
        (TAG_PCM, 2) => Encoding::S16,
        (TAG_PCM, 3) => Encoding::S24,
        (TAG_PCM, 4) => Encoding::S32,
        (TAG_FLOAT, 4) => Encoding::F32,
        (TAG_FLOAT, 8) => Encoding::F64,
        (TAG_PCM | TAG_FLOAT, bytes) => return Err(bad(format!("samples of {bytes} bytes"))),
        _ => return Err(Error::Unsupported(format!("a compressed WAV (format {tag:#06x})"))),
    };
    Ok((encoding, channels as usize, rate_hz as f64))
}

fn read_bytes(reader: &mut impl Read, count: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = vec![0; count];
    match reader.read_exact(&mut bytes) {
        Ok(()) => Ok(bytes),
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Err(bad("it ends before the first sample"))
        }
        Err(error) => Err(error.into()),
    }
}

fn bad(reason: impl ToString) -> Error {
    Error::header("WAV", reason)
}
