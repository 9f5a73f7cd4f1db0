//! Knowing a format by its first bytes.

use std::io;
use std::path::Path;

use super::bytes::ByteInput;
use super::{sdriq, sigmf_archive, wav};
use crate::io::format::{SignalFormat, TextFormat};
use crate::rds::RawGroup;

/// Enough for the magic number of any container.
pub(super) const MAGIC_BYTES: usize = sigmf_archive::MAGIC_END;
/// The least that is looked at for text, so that samples show a control code.
const MIN_TEXT_BYTES: usize = 12;
/// How far into a text its first group may lie.
const TEXT_BYTES: usize = 4096;
/// A shorter run of digits could be the start of anything.
const MIN_BITS: usize = 26;

pub(super) fn container(head: &[u8]) -> Option<SignalFormat> {
    if head.starts_with(b"fLaC") {
        Some(SignalFormat::Flac)
    } else if wav::is_wav(head) {
        Some(SignalFormat::Wav)
    } else if sdriq::is_sdriq(head) {
        Some(SignalFormat::Sdriq)
    } else if sigmf_archive::is_tar(head) {
        Some(SignalFormat::Sigmf)
    } else {
        None
    }
}

/// Names a format that people try, and that would otherwise be read as raw samples.
pub(super) fn foreign(head: &[u8]) -> Option<&'static str> {
    Some(match head {
        [b'I', b'D', b'3', 2..=4, 0, ..] => "an MP3 file (lossy audio holds no RDS)",
        [b'O', b'g', b'g', b'S', ..] => "an Ogg file",
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => "an MP4 file",
        [b'F', b'O', b'R', b'M', _, _, _, _, b'A', b'I', b'F', ..] => "an AIFF file",
        [b'R', b'I', b'F', b'X', ..] => "a big-endian WAV",
        [0x1F, 0x8B, 8, 0 | 8, _, _, _, _, 0 | 2 | 4, 0..=13 | 255, ..] => "a gzip archive",
        [b'P', b'K', 3, 4, ..] => "a zip archive",
        [0xFD, b'7', b'z', b'X', b'Z', ..] => "an xz archive",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "a Zstandard archive",
        _ => return None,
    })
}

pub(crate) fn text_by_extension(path: &Path) -> Option<TextFormat> {
    match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "spy" | "rds" | "hex" => Some(TextFormat::Hex),
        "bits" => Some(TextFormat::Bits),
        "tef" => Some(TextFormat::Tef),
        _ => None,
    }
}

/// Waits for no more of a pipe than it takes to decide.
pub(crate) fn text_by_content(input: &mut ByteInput) -> io::Result<Option<TextFormat>> {
    let mut wanted = MIN_TEXT_BYTES;
    loop {
        let head = input.peek(wanted)?;
        let Some(text) = as_text(head) else { return Ok(None) };
        let format = text_format(&text);
        if format.is_some() || head.len() < wanted || head.len() >= TEXT_BYTES {
            return Ok(format);
        }
        wanted = head.len() + 1;
    }
}

/// The bytes as text, unless they hold control codes as samples do.
pub(super) fn as_text(head: &[u8]) -> Option<String> {
    let (text, _, _) = encoding_rs::WINDOWS_1252.decode(head);
    let is_binary = |c: char| c.is_ascii_control() && !c.is_ascii_whitespace();
    (!text.contains(is_binary)).then(|| text.into_owned())
}

fn text_format(text: &str) -> Option<TextFormat> {
    let is_hex = |word: &str| word.bytes().all(|byte| byte.is_ascii_hexdigit());
    // XDR-GTK and FM-DX Webserver send `G:` before each group.
    let is_group = |line: &str| line.parse::<RawGroup>().is_ok() || line.trim() == "G:";
    let is_tef = |line: &str| line.strip_prefix('R').is_some_and(|r| r.len() >= 14 && is_hex(r));
    if text.chars().all(|c| matches!(c, '0' | '1') || c.is_whitespace()) {
        (text.matches(['0', '1']).count() >= MIN_BITS).then_some(TextFormat::Bits)
    } else if text.split(['\r', '\n']).any(is_group) {
        Some(TextFormat::Hex)
    } else {
        text.lines().any(is_tef).then_some(TextFormat::Tef)
    }
}
