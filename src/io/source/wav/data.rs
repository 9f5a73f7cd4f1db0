//! The samples of a WAV, to their real end.

use std::io::{self, Read};

use super::container::Container;
use super::header::read_header;
use crate::io::format::Signal;
use crate::io::source::bytes::ByteInput;
use crate::io::source::error::Error;
use crate::io::source::pcm::PcmSource;
use crate::io::source::stream::{Source, StreamInfo};

const LENGTH_WRAP: u64 = 1 << 32;

/// Reads a WAV of any rate, as plain channels.
pub(crate) fn open(mut input: ByteInput) -> Result<impl Source, Error> {
    let header = read_header(&mut input)?;
    let signal = Signal::Mpx { channels: header.channels };
    let mut info = StreamInfo::new(signal, header.rate_hz, input.is_live());
    info.center_hz = header.auxi.center_hz;
    info.start_time = header.auxi.start_time;
    let container = header.container;
    let padding = container.padding(header.data_bytes);
    let data = Data { input, container, padding, left: header.data_bytes };
    Ok(PcmSource::new(data, header.encoding, info))
}

/// The stated length is believed only if another chunk or the end of the input follows it; else it
/// was a placeholder, or it wrapped.
struct Data {
    input: ByteInput,
    container: Container,
    padding: usize,
    left: u64,
}

impl Read for Data {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left == 0 {
            let next = self.input.peek(self.padding + self.container.chunk_header_bytes())?;
            // Some writers leave the padding out.
            let is_end = next.len() <= self.padding
                || self.container.is_trailer(next)
                || self.container.is_trailer(&next[self.padding..]);
            if is_end {
                return Ok(0);
            }
            self.left = LENGTH_WRAP;
        }
        let count = self.input.by_ref().take(self.left).read(buffer)?;
        self.left -= count as u64;
        Ok(count)
    }
}
