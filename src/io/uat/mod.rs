//! UAT that has been demodulated already: logs of messages, and the packets of fisb-978.

mod attributes;
mod log;
mod packet_file;
mod packet_stream;

use std::io;
use std::time::Duration;

pub(crate) use attributes::Attributes;
pub(crate) use log::LogReader;
pub(crate) use packet_file::{packet_files, read_packet, save_failed_packet, save_raw_packet};
pub(crate) use packet_stream::{PacketReader, write_packet};

use super::source::ByteInput;
use crate::uat::PayloadError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("line {number}: {reason}")]
    Line { number: u64, reason: LineError },
    #[error("packet {0} does not start with a header of demod_978")]
    Header(u64),
    #[error("it ends in the middle of packet {0}")]
    CutShort(u64),
    #[error("a packet has 3084 bytes (ADS-B) or 35340 (FIS-B), and this has neither")]
    PacketSize,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LineError {
    #[error("a message starts with + or -")]
    NoSign,
    #[error("the message is not pairs of hex digits")]
    NotHex,
    #[error("it is too long for a message")]
    TooLong,
    #[error(transparent)]
    Payload(#[from] PayloadError),
}

/// Input that shows what it is in its first bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Log,
    PacketStream,
}

/// Waits for no more of a pipe than the shortest message.
pub(crate) fn sniff(input: &mut ByteInput) -> io::Result<Option<Content>> {
    let head = input.peek(attributes::LEN)?;
    let head = &head[..head.len().min(attributes::LEN)];
    let is_text = head.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    Ok(match head.trim_ascii_start() {
        [b'+' | b'-' | b'#' | b'!', ..] if is_text => Some(Content::Log),
        _ => Attributes::from_header(head).map(|_| Content::PacketStream),
    })
}

/// Seconds since 1970, as ten digits at most and a fraction.
fn parse_time(seconds: &str, fraction: &str) -> Option<Duration> {
    let is_number =
        |digits: &str, most| digits.len() <= most && digits.bytes().all(|b| b.is_ascii_digit());
    let nanoseconds = format!("{fraction:0<9}");
    (is_number(seconds, 10) && is_number(fraction, 9)).then_some(())?;
    Some(Duration::new(seconds.parse().ok()?, nanoseconds.parse().ok()?))
}

fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.abs() < 1e12)
}

/// Gives `bytes` to every parser of UAT input, none of which may panic.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    use crate::uat::{Aids, adsb::Adsb, uplink::Uplink};

    let _ = sniff(&mut ByteInput::new(io::Cursor::new(bytes.to_vec()), false));
    LogReader::new(bytes).for_each(drop);
    let aids = Aids { stations: vec![[1; 6]], ..Aids::default() };
    let saved = read_packet(bytes, String::from_utf8_lossy(bytes).as_ref().as_ref());
    for (arrival, packet) in PacketReader::new(bytes).map_while(Result::ok).chain(saved) {
        packet.decode(arrival, &aids);
    }
    Adsb::parse(bytes);
    for frame in Uplink::parse(bytes).frames {
        assert!(frame.reports().iter().all(|report| !report.contains(char::is_control)));
    }
}

#[cfg(test)]
mod tests;
