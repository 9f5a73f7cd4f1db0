//! The artist and the title of a track.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use symphonia::core::io::MediaSourceStream;
use symphonia::core::meta::{Metadata, MetadataReader, MetadataRevision, StandardTag};
use symphonia::default::get_probe;
use symphonia::default::meta::Id3v2Reader;

use super::bytes::Bytes;
use super::listener::Tags;

const ID3_HEADER_BYTES: usize = 10;
const ID3_FOOTER_FLAG: u8 = 0x10;
/// A larger tag is passed over unread.
const MAX_ID3_BYTES: u64 = 32 << 20;

/// Reads the ID3v2 tag that starts here, pictures and all.
pub(super) fn read_id3(bytes: &mut Bytes) -> io::Result<Tags> {
    let header = &bytes.peek(ID3_HEADER_BYTES)?[..ID3_HEADER_BYTES];
    let body = header[6..].iter().fold(0, |size, byte| size << 7 | u64::from(*byte));
    let frames = if header[5] & ID3_FOOTER_FLAG == 0 { 1 } else { 2 };
    let length = body + frames * ID3_HEADER_BYTES as u64;
    let mut tags = Tags::default();
    if length > MAX_ID3_BYTES {
        return bytes.skip(length).map(|()| tags);
    }
    let mut whole = Vec::new();
    bytes.claim(length);
    bytes.take(length).read_to_end(&mut whole)?;
    let stream = MediaSourceStream::new(Box::new(Cursor::new(whole)), Default::default());
    let read = Id3v2Reader::try_new(stream, Default::default()).and_then(|mut it| it.read_all());
    if let Ok(buffer) = read {
        add_revision(&mut tags, &buffer.revision);
    }
    Ok(tags)
}

/// From the `INFO` list in front of a WAV's samples.
pub(super) fn of_riff_header(header: &[u8]) -> Tags {
    let field = |name: &[u8]| {
        let at = header.windows(4).position(|window| window == name)?;
        let (length, rest) = header[at + 4..].split_first_chunk()?;
        let text = rest.get(..u32::from_le_bytes(*length) as usize)?;
        Some(legacy_text(text).trim_end_matches('\0').trim().to_owned())
    };
    Tags { artist: field(b"IART").unwrap_or_default(), title: field(b"INAM").unwrap_or_default() }
}

/// UTF-8 or what a byte-order mark says, else Windows-1252.
pub(super) fn legacy_text(bytes: &[u8]) -> String {
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    encoding.decode(bytes).0.into_owned()
}

/// Also finds tags at the end of a file, such as ID3v1 and APE.
pub(crate) fn of_file(path: &Path) -> Option<Tags> {
    let stream = MediaSourceStream::new(Box::new(File::open(path).ok()?), Default::default());
    let probed =
        get_probe().probe(&Default::default(), stream, Default::default(), Default::default());
    let mut tags = Tags::default();
    add(&mut tags, probed.ok()?.metadata());
    (!tags.is_empty()).then_some(tags)
}

/// Fills in what `tags` lacks.
pub(super) fn add(tags: &mut Tags, mut metadata: Metadata) {
    while let Some(older) = metadata.pop() {
        add_revision(tags, &older);
    }
    if let Some(latest) = metadata.current() {
        add_revision(tags, latest);
    }
}

fn add_revision(tags: &mut Tags, revision: &MetadataRevision) {
    let per_track = revision.per_track.iter().flat_map(|track| &track.metadata.tags);
    for tag in revision.media.tags.iter().chain(per_track) {
        let (field, text) = match &tag.std {
            Some(StandardTag::Artist(text)) => (&mut tags.artist, text),
            Some(StandardTag::TrackTitle(text)) => (&mut tags.title, text),
            _ => continue,
        };
        if field.is_empty() {
            *field = text.trim().into();
        }
    }
}
