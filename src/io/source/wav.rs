//! WAV and RF64 as recorders leave them.
//!
//! `hound` refuses much of what they leave: RF64, lengths that are zero, wrapped or endless,
//! chunks of odd size, 64-bit floats, a byte rate that overflowed. So the chunks are walked here.

use std::io::{self, ErrorKind, Read};

use biphase_dsp::pcm::Encoding;

use super::bytes::ByteInput;
use super::error::Error;
use super::pcm::PcmSource;
use super::stream::{MAX_CHANNELS, Source, StreamInfo};
use crate::io::format::Signal;

/// The most that may stand before the samples, or in one chunk behind them.
const MAX_HEADER_BYTES: u64 = 16 << 20;
/// Of a chunk that is understood, no more than this matters.
const KEPT_CHUNK_BYTES: u64 = 64;
const LENGTH_WRAP: u64 = 1 << 32;

const TAG_PCM: u64 = 1;
const TAG_FLOAT: u64 = 3;
const TAG_EXTENSIBLE: u64 = 0xFFFE;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Header {
    pub(crate) encoding: Encoding,
    pub(crate) channels: usize,
    pub(crate) rate_hz: f64,
    /// From the `auxi` chunk of SpectraVue, HDSDR, SDRuno and SDR#.
    pub(crate) center_hz: Option<f64>,
    data_bytes: u64,
}

pub(crate) fn is_wav(head: &[u8]) -> bool {
    matches!(head.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && head.get(8..12) == Some(b"WAVE")
}

/// Reads a WAV of any rate, as plain channels.
pub(crate) fn open(mut input: ByteInput) -> Result<impl Source, Error> {
    let header = read_header(&mut input)?;
    let signal = Signal::Mpx { channels: header.channels };
    let info = StreamInfo::new(signal, header.rate_hz, input.is_live());
    let data = Data { input, declared: header.data_bytes, left: header.data_bytes };
    Ok(PcmSource::new(data, header.encoding, StreamInfo { center_hz: header.center_hz, ..info }))
}

/// Reads up to the first sample.
pub(crate) fn read_header(reader: &mut impl Read) -> Result<Header, Error> {
    if !is_wav(&read_array::<12>(reader)?) {
        return Err(bad("it does not start with RIFF or RF64"));
    }
    let (mut format, mut long_length, mut center_hz) = (None, None, None);
    let mut header_bytes = 0;
    loop {
        let chunk = read_array::<8>(reader)?;
        let length = field(&chunk, 4, 4).unwrap_or_default();
        if chunk.starts_with(b"data") {
            let format = format.ok_or_else(|| bad("no fmt chunk comes before the samples"))?;
            return Ok(Header { center_hz, data_bytes: long_length.unwrap_or(length), ..format });
        }
        let padded = length.next_multiple_of(2);
        header_bytes += 8 + padded;
        if header_bytes > MAX_HEADER_BYTES {
            return Err(bad(format!("it is longer than {} MiB", MAX_HEADER_BYTES >> 20)));
        }
        let mut body = Vec::new();
        reader.take(padded.min(KEPT_CHUNK_BYTES)).read_to_end(&mut body)?;
        io::copy(&mut reader.take(padded - body.len() as u64), &mut io::sink())?;
        match &chunk[..4] {
            b"fmt " => format = Some(parse_format(&body)?),
            b"ds64" => long_length = field(&body, 8, 8),
            // SDR Console puts XML in a chunk of the same name.
            b"auxi" if !body.starts_with(b"<") => {
                center_hz = field(&body, 32, 4).filter(|hz| *hz > 0).map(|hz| hz as f64);
            }
            _ => {}
        }
    }
}

fn parse_format(body: &[u8]) -> Result<Header, Error> {
    let field = |at, size| field(body, at, size).ok_or_else(|| bad("the fmt chunk is too short"));
    let (channels, rate_hz, frame_bytes) = (field(2, 2)?, field(4, 4)?, field(12, 2)?);
    if !(1..=MAX_CHANNELS as u64).contains(&channels) {
        return Err(bad(format!("{channels} channels, where 1 to {MAX_CHANNELS} can be read")));
    }
    if rate_hz == 0 {
        return Err(bad("the sample rate is 0"));
    }
    let tag = if field(0, 2)? == TAG_EXTENSIBLE { field(24, 2)? } else { field(0, 2)? };
    // 12 or 20 bits fill the top of a wider container, so the container decides.
    let container_bytes = (frame_bytes / channels).max(field(14, 2)?.div_ceil(8));
    let encoding = match (tag, container_bytes) {
        (TAG_PCM, 1) => Encoding::U8,
        (TAG_PCM, 2) => Encoding::S16,
        (TAG_PCM, 3) => Encoding::S24,
        (TAG_PCM, 4) => Encoding::S32,
        (TAG_FLOAT, 4) => Encoding::F32,
        (TAG_FLOAT, 8) => Encoding::F64,
        (TAG_PCM | TAG_FLOAT, bytes) => return Err(bad(format!("samples of {bytes} bytes"))),
        _ => return Err(Error::Unsupported(format!("a compressed WAV (format {tag:#06x})"))),
    };
    let (channels, rate_hz) = (channels as usize, rate_hz as f64);
    Ok(Header { encoding, channels, rate_hz, center_hz: None, data_bytes: 0 })
}

/// The little-endian number of `size` bytes at `at`.
fn field(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(bytes.get(at..at + size)?.iter().rfold(0, |value, byte| value << 8 | u64::from(*byte)))
}

fn read_array<const N: usize>(reader: &mut impl Read) -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    match reader.read_exact(&mut bytes) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
            Err(bad("it ends before the first sample"))
        }
        other => Ok(other.map(|()| bytes)?),
    }
}

fn bad(reason: impl ToString) -> Error {
    Error::header("WAV", reason)
}

/// The bytes of the samples, to their real end. The stated length is believed only if another
/// chunk or the end of the input follows it; else it was a placeholder, or it wrapped.
struct Data {
    input: ByteInput,
    declared: u64,
    left: u64,
}

impl Read for Data {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            let padding = (self.declared % 2) as usize;
            let next = self.input.peek(padding + 8)?;
            if next.len() <= padding || is_trailer(next) || is_trailer(&next[padding..]) {
                return Ok(0);
            }
            self.left = LENGTH_WRAP;
        }
        let count = self.input.by_ref().take(self.left).read(buffer)?;
        self.left -= count as u64;
        Ok(count)
    }
}

fn is_trailer(bytes: &[u8]) -> bool {
    let is_chunk = field(bytes, 4, 4).is_some_and(|length| length < MAX_HEADER_BYTES)
        && bytes[..4].iter().all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
    is_chunk || bytes.starts_with(b"ID3") || bytes.starts_with(b"TAG")
}
