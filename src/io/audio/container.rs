//! FLAC, Ogg, MP4 and Matroska, through `symphonia`.

use std::io::{self, ErrorKind, Read, Seek};

use symphonia::core::errors::Error;
use symphonia::core::formats::TrackType;
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::default::{get_codecs, get_probe};

use super::bytes::Bytes;
use super::listener::{Failure, Listener, Tags};
use super::signature::Kind;
use super::tags;

/// The header of Ogg or Matroska may hold a FLAC signature within this many bytes.
const OGG_HEADER_BYTES: u64 = 64;
const MATROSKA_HEADER_BYTES: u64 = 1024;
/// An MP4 with its index at the end is copied to a temporary file first, up to this size.
const MAX_SPOOLED_BYTES: u64 = 1 << 30;
/// The most that may stand before an MP4's index or its samples.
const MAX_PREAMBLE_BYTES: usize = 1 << 20;

/// Plays the file that starts here. `tags` are those that stood in front of it.
pub(super) fn play(
    bytes: &mut Bytes,
    kind: Kind,
    tags: Tags,
    listener: &mut dyn Listener,
) -> Result<(), Failure> {
    bytes.claim(match kind {
        Kind::Ogg => OGG_HEADER_BYTES,
        Kind::Matroska => MATROSKA_HEADER_BYTES,
        _ => 1,
    });
    let head = bytes.peek(MATROSKA_HEADER_BYTES as usize)?;
    let head = &head[..head.len().min(MATROSKA_HEADER_BYTES as usize)];
    if head.windows(8).any(|name| name == b"OpusHead") && kind != Kind::Flac {
        return Err(Failure::unplayable("it is Opus, which biphase cannot decode"));
    }
    if kind != Kind::Mp4 || has_index_first(bytes)? {
        return decode(Box::new(ReadOnlySource::new(bytes)), tags, listener);
    }
    let mut spool = tempfile::tempfile()?;
    if io::copy(&mut bytes.take(MAX_SPOOLED_BYTES), &mut spool)? == MAX_SPOOLED_BYTES {
        return Err(Failure::unplayable("it is an MP4 of over 1 GiB with its index at the end"));
    }
    spool.rewind()?;
    decode(Box::new(spool), tags, listener)
}

/// Whether an MP4's `moov` box comes before its `mdat`.
fn has_index_first(bytes: &mut Bytes) -> io::Result<bool> {
    let mut at = 0;
    while at < MAX_PREAMBLE_BYTES {
        let Some(header) = bytes.peek(at + 8)?.get(at..at + 8) else { break };
        let [length, name] = header.as_chunks().0 else { break };
        match name {
            b"moov" => return Ok(true),
            b"mdat" => break,
            _ => at = at.saturating_add(u32::from_be_bytes(*length).max(8) as usize),
        }
    }
    Ok(false)
}

fn decode(
    source: Box<dyn MediaSource + '_>,
    mut tags: Tags,
    listener: &mut dyn Listener,
) -> Result<(), Failure> {
    let stream = MediaSourceStream::new(source, Default::default());
    let probed =
        get_probe().probe(&Default::default(), stream, Default::default(), Default::default());
    let mut reader =
        probed.map_err(|error| Failure::Unplayable(format!("it is damaged ({error})")))?;
    tags::add(&mut tags, reader.metadata());
    let track = reader.default_track(TrackType::Audio);
    let parameters = track.and_then(|track| track.codec_params.as_ref()?.audio());
    let (Some(track), Some(parameters)) = (track, parameters) else {
        return Err(Failure::unplayable("it holds no audio that biphase knows"));
    };
    let track_id = track.id;
    let mut decoder =
        get_codecs().make_audio_decoder(parameters, &Default::default()).map_err(|error| {
            Failure::Unplayable(format!("biphase cannot decode its audio ({error})"))
        })?;
    listener.start_track(tags);
    let mut samples: Vec<f32> = Vec::new();
    loop {
        let packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == track_id => packet,
            Ok(Some(_)) => continue,
            Ok(None) => return Ok(()),
            // A file that was cut short is good up to the cut.
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => return Ok(()),
            Err(error) => {
                return Err(Failure::Unplayable(format!("its rest is damaged ({error})")));
            }
        };
        // A damaged packet is a short gap.
        if let Ok(audio) = decoder.decode(&packet) {
            audio.copy_to_vec_interleaved(&mut samples);
            listener.play(&samples, audio.num_planes(), audio.spec().rate().into())?;
        }
    }
}
