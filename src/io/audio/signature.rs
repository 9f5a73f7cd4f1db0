//! Knowing where a file starts, and of what kind it is.

use super::frame;

/// Enough for any signature.
pub(super) const SIGNATURE_BYTES: usize = 16;
/// Enough for the weak signs of [`foreign`].
pub(super) const FOREIGN_BYTES: usize = 1024;
const TRANSPORT_PACKET_BYTES: usize = 188;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Id3,
    Wav,
    Aiff,
    Au,
    Flac,
    Ogg,
    Mp4,
    Matroska,
    /// MP2, MP3 or AAC.
    Frames,
    /// Known by this name, and not playable.
    Foreign(&'static str),
}

/// The signatures that are long enough to be looked for at every byte of a stream.
pub(super) fn strong(bytes: &[u8]) -> Option<Kind> {
    let head: &[u8; SIGNATURE_BYTES] = bytes.first_chunk()?;
    let (form, rest) = (&head[8..12], &head[4..]);
    Some(match &head[..4] {
        b"RIFF" | b"RF64" | b"BW64" if form == b"WAVE" => Kind::Wav,
        b"RIFF" if form == b"AVI " => Kind::Foreign("an AVI file"),
        b"RIFX" if form == b"WAVE" => Kind::Foreign("a big-endian WAV"),
        b"riff" if rest.starts_with(b"\x2E\x91\xCF\x11") => Kind::Wav,
        b"FORM" if form == b"AIFF" || form == b"AIFC" => Kind::Aiff,
        b".snd" if matches!(rest, [0, 0, _, _, _, _, _, _, 0, 0, 0, 1..=27]) => Kind::Au,
        b"fLaC" if matches!(rest, [0 | 0x80, 0, 0, 34, ..]) => Kind::Flac,
        b"OggS" if matches!(rest, [0, 2, 0, 0, 0, 0, 0, 0, 0, 0, ..]) => Kind::Ogg,
        b"caff" if form == b"desc" => Kind::Foreign("a CAF file"),
        b"\x30\x26\xB2\x75" if rest.starts_with(b"\x8E\x66\xCF\x11") => Kind::Foreign("a WMA file"),
        b"\x1A\x45\xDF\xA3" if rest.windows(4).any(|it| it == b"\x42\x86\x81\x01") => {
            Kind::Matroska
        }
        [0, 0, 0, _] if rest.starts_with(b"ftyp") => Kind::Mp4,
        [b'I', b'D', b'3', 2..=4] if is_id3(rest) => Kind::Id3,
        _ => return None,
    })
}

/// After the version: a revision of 0, flags, a size in bytes of 7 bits, then a frame or padding.
fn is_id3(rest: &[u8]) -> bool {
    let is_name = |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || *byte == 0;
    rest[0] == 0
        && rest[1] & 0x0F == 0
        && rest[2..6].iter().all(|byte| *byte < 0x80)
        && rest[6..9].iter().all(is_name)
}

/// Whether a file starts here; `None` if that takes more bytes to tell.
pub(super) fn starts_file(bytes: &[u8]) -> Option<bool> {
    match bytes.first_chunk::<SIGNATURE_BYTES>()? {
        [0xFF, 0xE0..=0xFF, ..] => frame::starts_chain(bytes),
        [b'R' | b'B' | b'r' | b'F' | b'.' | b'f' | b'O' | b'c' | b'I' | 0x30 | 0x1A, ..]
        | [0, _, _, _, b'f', ..] => Some(strong(bytes).is_some()),
        _ => Some(false),
    }
}

/// Names what is no raw audio, by signs that only count where a file is expected.
pub(super) fn foreign(head: &[u8]) -> Option<&'static str> {
    let head = &head[..head.len().min(FOREIGN_BYTES)];
    let mut packet_starts = head.iter().step_by(TRANSPORT_PACKET_BYTES);
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    Some(match head {
        [b'O', b'g', b'g', b'S', ..] => "an Ogg stream without its start",
        [b'F', b'L', b'V', 1, ..] => "an FLV file",
        [b'M', b'A', b'C', b' ', ..] => "a Monkey's Audio file",
        [b'w', b'v', b'p', b'k', ..] => "a WavPack file",
        [b'T', b'T', b'A', b'1', ..] => "a True Audio file",
        [b'M', b'P', b'C', b'K', ..] => "a Musepack file",
        [b'D', b'S', b'D', b' ', ..] => "a DSD file",
        [b'n', b'u', b't', b'/', ..] => "a NUT file",
        [b'.', b'R', b'M', b'F', ..] => "a RealMedia file",
        [b'.', b'S', b'o', b'X', ..] => "a SoX file",
        [b'C', b'r', b'e', b'a', b't', b'i', b'v', b'e', ..] => "a Creative Voice file",
        [0x64, 0xA3, 1..=4, 0, ..] => "an IRCAM file",
        [b'M', b'T', b'h', b'd', ..] => "a MIDI file",
        [b'#', b'!', b'A', b'M', b'R', ..] => "an AMR file",
        [0x7F, 0xFE, 0x80, 0x01, ..] => "a DTS stream",
        [0, 0, 1, 0xBA, ..] => "an MPEG programme stream",
        [0xFF, 0xD8, 0xFF, 0xDB | 0xE0..=0xE2, ..] | [0x89, b'P', b'N', b'G', ..] => "a picture",
        [b'%', b'P', b'D', b'F', ..] => "a PDF file",
        [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, 8, 0 | 8, ..] => "an archive",
        [0x0B, 0x77, rest @ ..] if rest.len() > 3 && matches!(rest[3] >> 3, 6 | 8 | 16) => {
            "an AC-3 stream"
        }
        [0x56, 0xE0..=0xE7, _, 0x20, 0, ..] => "an AAC stream in LATM",
        [0x47, ..] if head.len() == FOREIGN_BYTES && packet_starts.all(|byte| *byte == 0x47) => {
            "an MPEG transport stream"
        }
        _ if head.iter().all(is_text) && head.iter().any(|byte| b" \n".contains(byte)) => "text",
        _ => return None,
    })
}
