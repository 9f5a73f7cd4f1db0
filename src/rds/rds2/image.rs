//! The two formats of a logo. Nothing here decodes an image.

const PNG_SIGNATURE: &[u8] = b"\x89PNG\r\n\x1A\n";
const JPEG_SIGNATURE: &[u8] = b"\xFF\xD8\xFF";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageType {
    Png,
    Jpeg,
}

impl ImageType {
    /// By the first bytes.
    pub(crate) fn of(bytes: &[u8]) -> Option<Self> {
        if bytes.starts_with(PNG_SIGNATURE) {
            Some(Self::Png)
        } else if bytes.starts_with(JPEG_SIGNATURE) {
            Some(Self::Jpeg)
        } else {
            None
        }
    }

    pub(crate) fn media_type(self) -> &'static str {
        match self {
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
        }
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Jpeg => "jpg",
        }
    }
}

/// Whether the file is PNG chunks from its signature to its last byte, each with the right CRC-32.
pub(super) fn is_intact_png(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(PNG_SIGNATURE) else { return false };
    while let Some((chunk_type, after)) = checked_chunk(rest) {
        if chunk_type == b"IEND" {
            return after.is_empty();
        }
        rest = after;
    }
    false
}

/// A chunk is its data's length, its type, its data, and the CRC of those two.
/// Returns the type and what follows.
fn checked_chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = bytes.split_first_chunk()?;
    let length = usize::try_from(u32::from_be_bytes(*length)).ok()?;
    let (type_and_data, rest) = rest.split_at_checked(length.checked_add(4)?)?;
    let (crc, rest) = rest.split_first_chunk()?;
    (crc32fast::hash(type_and_data) == u32::from_be_bytes(*crc))
        .then_some((&type_and_data[..4], rest))
}
