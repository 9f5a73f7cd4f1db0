//! Programme audio from a file or a pipe.

use std::path::Path;

use biphase_dsp::pcm::Encoding;

use super::format::Signal;
use super::source::{ByteInput, Compressed, Error, PcmSource, Source, StreamInfo, wav};

/// The layout of audio that has no header: signed 16-bit, little-endian.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RawAudio {
    pub(crate) rate_hz: f64,
    pub(crate) channels: usize,
}

/// A pipe with no known header is raw, and so is a file that is named as such.
pub(crate) fn open(path: &Path, raw: RawAudio) -> Result<Box<dyn Source>, Error> {
    let mut input = ByteInput::open(path)?;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let is_named_raw = ["raw", "pcm", "s16"].iter().any(|name| extension == *name);
    let may_be_raw = is_named_raw || input.is_live() || path == Path::new("-");
    let head = input.peek(12)?;
    if wav::is_wav(head) {
        return Ok(Box::new(wav::open(input)?));
    }
    let has_magic = [&b"fLaC"[..], b"OggS", b"ID3"].iter().any(|magic| head.starts_with(magic));
    // The sync word of an MPEG-1 or MPEG-2 layer III frame.
    let is_mp3 = matches!(head, [0xFF, 0xFB | 0xF3, 0x10..0xF0, ..]) && !is_named_raw;
    if has_magic || is_mp3 || !may_be_raw {
        return Ok(Box::new(Compressed::open(input, "WAV, FLAC, MP3 or Ogg Vorbis")?));
    }
    let info =
        StreamInfo::new(Signal::Mpx { channels: raw.channels }, raw.rate_hz, input.is_live());
    Ok(Box::new(PcmSource::new(input, Encoding::S16, info)))
}
