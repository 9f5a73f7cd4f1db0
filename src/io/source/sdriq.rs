//! SDRangel's recordings: a header of 32 bytes, then IQ. All is little-endian.
//!
//! | At | Bytes | Field |
//! |---|---|---|
//! | 0 | 4 | Sample rate in Hz |
//! | 4 | 8 | Centre frequency in Hz |
//! | 12 | 8 | Unix time, in milliseconds or, from older releases, in seconds |
//! | 20 | 4 | Bits in a value: 16, or 24 in the low bits of 32 |
//! | 28 | 4 | CRC-32 of the bytes before |

use std::io::{ErrorKind, Read};

use biphase_dsp::pcm::Encoding;
use jiff::Timestamp;

use super::bytes::{ByteInput, little_endian};
use super::error::Error;
use super::pcm::PcmSource;
use super::stream::{Notify, Source, StreamInfo};
use crate::io::format::{Signal, Storage};

const HEADER_BYTES: usize = 32;
const CHECKED_BYTES: usize = 28;
/// As seconds this is the year 5138, and as milliseconds 1973.
const MIN_MILLISECONDS: i64 = 100_000_000_000;

/// It has no magic number, but its checksum serves as one.
pub(super) fn is_sdriq(head: &[u8]) -> bool {
    let Some(checksum) = little_endian(head, CHECKED_BYTES, 4) else { return false };
    storage(head).is_some() && checksum == u64::from(crc32fast::hash(&head[..CHECKED_BYTES]))
}

fn storage(header: &[u8]) -> Option<Storage> {
    match little_endian(header, 20, 4)? {
        16 => Some(Encoding::S16.into()),
        24 => Some(Storage { unused_high_bits: 8, ..Encoding::S32.into() }),
        _ => None,
    }
}

pub(super) fn open(mut input: ByteInput, notify: Notify) -> Result<impl Source, Error> {
    let mut header = [0; HEADER_BYTES];
    match input.read_exact(&mut header) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
            return Err(Error::header("SDRangel", "it ends before the first sample"));
        }
        other => other?,
    }
    let storage = storage(&header).ok_or_else(|| {
        Error::header("SDRangel", "it gives neither 16 nor 24 bits; try -i cs16 with -r")
    })?;
    if !is_sdriq(&header) {
        notify("warning: the header fails its checksum, so its rate and frequency may be wrong");
    }
    let field = |at, size| little_endian(&header, at, size).unwrap_or_default();
    let mut info = StreamInfo::new(Signal::Iq, field(0, 4) as f64, input.is_live());
    info.center_hz = Some(field(4, 8) as f64).filter(|hz| *hz > 0.0);
    info.start_time = match field(12, 8) as i64 {
        ..=0 => None,
        milliseconds @ MIN_MILLISECONDS.. => Timestamp::from_millisecond(milliseconds).ok(),
        seconds => Timestamp::from_second(seconds).ok(),
    };
    Ok(PcmSource::new(input, storage, info))
}
