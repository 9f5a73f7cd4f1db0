//! MP2, MP3 and AAC, a frame at a time. `symphonia` decodes the frames; its own reader would stop
//! at the length in the first file's Xing header.

use symphonia::core::audio::Channels;
use symphonia::core::audio::layouts::{CHANNEL_LAYOUT_MONO, CHANNEL_LAYOUT_STEREO};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP2, CODEC_ID_MP3};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::bytes::Bytes;
use super::frame::{Codec, Frame, HEADER_BYTES};
use super::listener::{Failure, Listener};
use super::{signature, wide_mono};

const MIN_RATE_HZ: u32 = 8000;
/// The samples by which an MP3 decoder delays, which an encoder's header leaves out of its count.
const DECODER_DELAY: u64 = 529;
/// Where a Xing header may stand in its frame: behind the side information, of one of three sizes.
const XING_OFFSETS: [usize; 3] = [13, 21, 36];
const VBRI_OFFSET: usize = 36;
/// The fields that a Xing header may have, by their flags: frames, bytes, seek table, quality.
const XING_FIELD_BYTES: [usize; 4] = [4, 4, 100, 4];
/// In the LAME header behind them, where the delay and the padding stand.
const LAME_TRIM_OFFSET: usize = 21;

/// The silence that the encoder added, as ranges of the track's samples.
#[derive(Default)]
struct Padding {
    lead: u64,
    tail: std::ops::Range<u64>,
}

/// Whether the next frame is the header of a new file.
pub(super) fn starts_track(bytes: &mut Bytes) -> std::io::Result<bool> {
    let Some(frame) = Frame::parse(bytes.peek(HEADER_BYTES)?) else { return Ok(false) };
    Ok(read_header(frame, bytes.peek(frame.bytes)?).is_some())
}

/// Plays frames for as long as they follow each other, and are of one track.
pub(super) fn play(bytes: &mut Bytes, listener: &mut dyn Listener) -> Result<(), Failure> {
    let Some(first) = Frame::parse(bytes.peek(HEADER_BYTES)?) else { return Ok(()) };
    // Frames that cannot be played are still walked, or each would count as a new file.
    let mut decoder = decoder(first);
    let mut padding = Padding::default();
    let mut samples: Vec<f32> = Vec::new();
    let mut position = 0;
    let mut is_first = true;
    let mut has_decoded = false;
    while let Some(frame) = Frame::parse(bytes.peek(HEADER_BYTES)?)
        && frame.layout == first.layout
    {
        let next = bytes.peek(frame.bytes)?;
        // A file that was cut short must not take the start of the next with it.
        let length = frame.bytes.min(next.len());
        let length =
            (1..length).find(|at| signature::strong(&next[*at..]).is_some()).unwrap_or(length);
        if length < frame.bytes {
            bytes.consume(length);
            break;
        }
        if let Some(header) = read_header(frame, next) {
            if !is_first {
                break;
            }
            padding = header;
        } else if let Ok(decoder) = &mut decoder {
            let repacked = wide_mono::repack(frame, &next[..length]);
            let payload = repacked.as_deref().unwrap_or(&next[frame.payload_start..length]);
            // A damaged frame is a short gap.
            if let Ok(audio) =
                decoder.decode(&Packet::new(0, Timestamp::ZERO, Duration::ZERO, payload))
            {
                has_decoded = true;
                audio.copy_to_vec_interleaved(&mut samples);
                let mut channels = audio.num_planes();
                if repacked.is_some() {
                    samples = samples.iter().step_by(channels).copied().collect();
                    channels = 1;
                }
                let kept = padding.keep(position, audio.frames());
                let kept = &samples[kept.start * channels..kept.end * channels];
                listener.play(kept, channels, frame.layout.rate_hz.into())?;
            }
            position += u64::from(frame.samples);
        }
        bytes.consume(length);
        is_first = false;
    }
    decoder?;
    if position > 0 && !has_decoded {
        return Err(Failure::unplayable("none of its frames can be decoded"));
    }
    Ok(())
}

fn decoder(frame: Frame) -> Result<Box<dyn AudioDecoder>, Failure> {
    let channels: Channels = match frame.layout.channels {
        1 => CHANNEL_LAYOUT_MONO,
        2 => CHANNEL_LAYOUT_STEREO,
        _ => return Err(Failure::unplayable("it is AAC with more than two channels")),
    };
    if frame.layout.rate_hz < MIN_RATE_HZ {
        return Err(Failure::unplayable("its sample rate is below 8 kHz"));
    }
    let codec = match frame.layout.codec {
        Codec::Mp2 => CODEC_ID_MP2,
        Codec::Mp3 => CODEC_ID_MP3,
        Codec::Aac => CODEC_ID_AAC,
    };
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(codec).with_sample_rate(frame.layout.rate_hz).with_channels(channels);
    let codecs = symphonia::default::get_codecs();
    codecs.make_audio_decoder(&parameters, &Default::default()).map_err(Failure::unplayable)
}

/// The padding, if the frame holds a Xing, Info or VBRI header in place of audio.
fn read_header(frame: Frame, bytes: &[u8]) -> Option<Padding> {
    let bytes = bytes.get(..frame.bytes).filter(|_| frame.layout.codec == Codec::Mp3)?;
    let has = |at: usize, name: &[u8]| bytes.get(at..at + 4) == Some(name);
    if has(VBRI_OFFSET, b"VBRI") {
        return Some(Padding::default());
    }
    let start = XING_OFFSETS.into_iter().find(|at| has(*at, b"Xing") || has(*at, b"Info"))?;
    Some(Padding::of_xing(&bytes[start..], frame.samples).unwrap_or_default())
}

impl Padding {
    fn of_xing(header: &[u8], frame_samples: u32) -> Option<Self> {
        let word =
            |at: usize| Some(u64::from(u32::from_be_bytes(*header.get(at..)?.first_chunk()?)));
        let flags = word(4)?;
        let fields = XING_FIELD_BYTES.iter().enumerate().filter(|(bit, _)| flags >> bit & 1 == 1);
        let lame = 8 + fields.map(|(_, bytes)| bytes).sum::<usize>();
        if !matches!(header.get(lame..lame + 4)?, b"LAME" | b"Lavf" | b"Lavc") {
            return None;
        }
        let trim = word(lame + LAME_TRIM_OFFSET)? >> 8;
        let end = if flags & 1 == 1 { word(8)? * u64::from(frame_samples) } else { 0 };
        let tail = (trim & 0xFFF).saturating_sub(DECODER_DELAY);
        Some(Self { lead: (trim >> 12) + DECODER_DELAY, tail: end.saturating_sub(tail)..end })
    }

    /// Which of the `count` samples from `position` on are audio.
    fn keep(&self, position: u64, count: usize) -> std::ops::Range<usize> {
        let within = |sample: u64| sample.saturating_sub(position).min(count as u64) as usize;
        let end = if position < self.tail.end { within(self.tail.start) } else { count };
        within(self.lead).min(end)..end
    }
}
