//! UAT that has been demodulated already: logs of messages, and the packets of fisb-978.

mod attributes;
mod error;
mod log;
mod numbers;
mod packet_file;
mod packet_stream;

use std::io::{self, Read};

pub(crate) use attributes::Attributes;
pub(crate) use error::Error;
pub(crate) use log::read_log;
pub(crate) use packet_file::{packet_files, read_packet, save_failed_packet, save_raw_packet};
pub(crate) use packet_stream::{PacketReader, write_packet};

use super::source::ByteInput;
use super::text;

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
    let mut letters = Vec::new();
    text::decoded(head).read_to_end(&mut letters)?;
    let is_text = letters.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    // A comment may be in any language, and its last letter may be cut.
    let is_text = is_text && str::from_utf8(&letters).err().is_none_or(|e| e.error_len().is_none());
    Ok(match letters.trim_ascii_start() {
        [b'+' | b'-' | b'#' | b'!', ..] if is_text => Some(Content::Log),
        _ => Attributes::from_header(head).map(|_| Content::PacketStream),
    })
}

/// Gives `bytes` to every parser of UAT input, none of which may panic.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    use crate::uat::{Aids, adsb::Adsb, fisb::ReportDecoder, uplink::Uplink};

    let _ = sniff(&mut ByteInput::new(io::Cursor::new(bytes.to_vec()), false));
    let _ = read_log(bytes).count();
    let aids = Aids { stations: vec![[1; 6]], ..Aids::default() };
    let saved = read_packet(bytes, String::from_utf8_lossy(bytes).as_ref().as_ref());
    for (arrival, packet) in PacketReader::new(bytes).map_while(Result::ok).chain(saved) {
        crate::uat::decode_packet(packet, arrival, &aids);
    }
    Adsb::parse(bytes);
    let mut decoder = ReportDecoder::default();
    for uplink in bytes.chunks(432) {
        for report in decoder.process(&Uplink::parse(uplink), None) {
            assert!(!report.text.contains(|c: char| c.is_control() && c != '\n'));
        }
    }
}

#[cfg(test)]
mod tests;
