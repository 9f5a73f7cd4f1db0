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

/// Enough for four of the longest frames, after a part of one.
const MP3_SNIFF_BYTES: usize = 6000;

/// A stream may be joined anywhere, so it is known by four frames in a row.
fn holds_mp3(bytes: &[u8]) -> bool {
    let next = |at: &usize| Some(at + mp3_frame_bytes(bytes.get(*at..)?)?);
    (0..bytes.len()).any(|start| std::iter::successors(Some(start), next).nth(4).is_some())
}

/// The length of the layer III frame that starts here.
fn mp3_frame_bytes(bytes: &[u8]) -> Option<usize> {
    let [0xFF, kind, rates, ..] = *bytes else { return None };
    let (halvings, samples, kilobits) = match kind & 0xFE {
        0xFA => (0, 1152, [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320]),
        0xF2 | 0xE2 => {
            (2 - (kind >> 4 & 1), 576, [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160])
        }
        _ => return None,
    };
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
    let kilobits = kilobits.get(usize::from(rates >> 4).checked_sub(1)?)?;
    Some(samples * 125 * kilobits / rate_hz + usize::from(rates >> 1 & 1))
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
    if has_magic || !may_be_raw || (!is_named_raw && holds_mp3(input.peek(MP3_SNIFF_BYTES)?)) {
        return Ok(Box::new(Compressed::open(input, "WAV, FLAC, MP3 or Ogg Vorbis")?.changeable()));
    }
    let info =
        StreamInfo::new(Signal::Mpx { channels: raw.channels }, raw.rate_hz, input.is_live());
    Ok(Box::new(PcmSource::new(input, Encoding::S16, info)))
}
