//! What the sender and the receiver of the RDS2 file transfer (RFT) agree on.

use std::ops::Range;

use super::image::ImageType;

/// The application that sends a station's logo.
pub(crate) const LOGO_AID: u16 = 0xFF7F;
/// Channels below this have a pipe of the same number for files.
pub(super) const PIPES: u8 = 16;
/// The bytes of a file in one group.
pub(super) const SEGMENT_BYTES: usize = 5;
/// Segments have 15 bits of address.
pub(crate) const MAX_FILE_BYTES: usize = SEGMENT_BYTES << 15;
/// Chunks have 9 bits of address.
pub(super) const MAX_CHUNKS: usize = 1 << 9;

/// Which file a pipe is carrying.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileInfo {
    pub(crate) has_crc: bool,
    /// 0 to 7.
    pub(crate) version: u8,
    /// 0 to 63.
    pub(crate) id: u8,
    pub(crate) size: usize,
}

/// How a file is cut into the chunks that CRCs cover: 0 to 7.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CrcMode(pub(crate) u8);

impl CrcMode {
    pub(crate) const WHOLE_FILE: Self = Self(0);

    /// The mode with the shortest chunks that can number all of a file of `size` bytes.
    pub(super) fn finest_for(size: usize) -> Self {
        match size.div_ceil(MAX_CHUNKS * SEGMENT_BYTES) {
            ..=16 => Self(1),
            17..=32 => Self(2),
            _ => Self(3),
        }
    }

    /// `None` in the reserved mode.
    pub(super) fn chunk_bytes(self, size: usize) -> Option<usize> {
        match self.0 {
            0 => Some(size),
            1..=5 => Some((8 * SEGMENT_BYTES) << self.0),
            7 => Self::finest_for(size).chunk_bytes(size),
            _ => None,
        }
    }

    /// The bytes of a chunk; `None` past the file's end. The last may be short.
    pub(super) fn chunk(self, number: u16, size: usize) -> Option<Range<usize>> {
        let length = self.chunk_bytes(size)?;
        let start = usize::from(number) * length;
        (start < size).then(|| start..size.min(start + length))
    }
}

/// What shows that a file is whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileCheck {
    /// The CRC of every chunk.
    Crc,
    /// It is a PNG image, and its own checksums hold.
    Png,
    /// It is sent without CRCs, and every byte came twice.
    Repetition,
}

/// A file that has come whole. Its bytes are from the air, and may be anything.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct File {
    pub(crate) pipe: u8,
    pub(crate) aid: Option<u16>,
    pub(crate) info: FileInfo,
    pub(crate) check: FileCheck,
    pub(crate) bytes: Vec<u8>,
}

impl File {
    /// If it is a station's logo, in a format that may be shown.
    pub(crate) fn logo_type(&self) -> Option<ImageType> {
        ImageType::of(&self.bytes).filter(|_| self.aid == Some(LOGO_AID))
    }
}
