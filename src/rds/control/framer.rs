//! Splits a stream of bytes into lines of text and UECP frames, which may come mixed.
//!
//! A frame runs from FE to FF. Neither byte occurs in UTF-8, and both are letters in Windows-1252,
//! so they count as text only within a line that has begun as a command does.

use super::uecp::frame::{MAX_STUFFED_BYTES, START, STOP};

pub(crate) const MAX_LINE_BYTES: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Message {
    /// Without its ending.
    Line(Vec<u8>),
    /// The start of a line that is longer than [`MAX_LINE_BYTES`].
    LongLine(Vec<u8>),
    /// What lay between FE and FF.
    Frame(Vec<u8>),
    /// What followed an FE that no FF closed.
    BrokenFrame(Vec<u8>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Framer {
    bytes: Vec<u8>,
    is_in_frame: bool,
}

impl Framer {
    /// The message that this byte ends, if any.
    pub(crate) fn push(&mut self, byte: u8) -> Option<Message> {
        if self.is_in_frame {
            return self.push_in_frame(byte);
        }
        match byte {
            // Programs written in C may send the end of their string too.
            b'\r' | b'\n' | 0 => return self.finish(),
            START | STOP if !self.is_in_command() => {
                self.bytes.clear();
                self.is_in_frame = byte == START;
            }
            _ if self.bytes.len() <= MAX_LINE_BYTES => self.bytes.push(byte),
            _ => {}
        }
        None
    }

    /// The sender has ended, so what it left is whole or never will be.
    pub(crate) fn finish(&mut self) -> Option<Message> {
        let bytes = std::mem::take(&mut self.bytes);
        if std::mem::take(&mut self.is_in_frame) {
            return Some(Message::BrokenFrame(bytes));
        }
        match bytes.len() {
            0 => None,
            1..=MAX_LINE_BYTES => Some(Message::Line(bytes)),
            _ => Some(Message::LongLine(bytes)),
        }
    }

    /// The sender is silent. A person may go on typing a line, but no frame goes on.
    pub(crate) fn pause(&mut self) -> Option<Message> {
        if self.is_in_frame { self.finish() } else { None }
    }

    fn push_in_frame(&mut self, byte: u8) -> Option<Message> {
        match byte {
            STOP => {
                self.is_in_frame = false;
                Some(Message::Frame(std::mem::take(&mut self.bytes)))
            }
            START => Some(Message::BrokenFrame(std::mem::take(&mut self.bytes))),
            _ if self.bytes.len() == MAX_STUFFED_BYTES => self.finish(),
            _ => {
                self.bytes.push(byte);
                None
            }
        }
    }

    /// Whether the line so far is a name, then a space or `=`.
    fn is_in_command(&self) -> bool {
        let line = self.bytes.trim_ascii_start();
        let name = line.iter().take_while(|byte| is_name_byte(**byte)).count();
        name > 0 && matches!(line.get(name), Some(b' ' | b'\t' | b'='))
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'+')
}

#[cfg(test)]
mod tests {
    use super::Message::*;
    use super::*;

    fn messages(bytes: &[u8]) -> Vec<Message> {
        let mut framer = Framer::default();
        let mut messages: Vec<_> = bytes.iter().filter_map(|byte| framer.push(*byte)).collect();
        messages.extend(framer.finish());
        messages
    }

    #[test]
    fn lines_and_frames_come_apart() {
        assert_eq!(
            messages(b"PS A\r\n\xFE\x0D\x00\xFFRT=\xFEorn\0\x01\x02\xFE\x01\xFE\x02\xFFend"),
            [
                Line(b"PS A".into()),
                Frame(vec![0x0D, 0]),
                Line(b"RT=\xFEorn".into()),
                BrokenFrame(vec![1]),
                Frame(vec![2]),
                Line(b"end".into()),
            ]
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn a_frame_is_found_after_any_line(noise in proptest::collection::vec(0..=255u8, 0..900)) {
            let found = messages(&[&noise[..], b"\n\xFEabc\xFF"].concat());
            assert_eq!(found.last(), Some(&Frame(b"abc".into())));
        }
    }
}
