//! The two ways in which a WAV's chunks are framed.

use crate::io::source::bytes::little_endian;

/// The most that may stand before the samples, or in one chunk behind them.
pub(super) const MAX_HEADER_BYTES: u64 = 16 << 20;
/// Enough to tell the containers apart.
pub(super) const MAGIC_BYTES: usize = 12;
/// The start of the GUID that stands for `RIFF`.
const WAVE64_MAGIC: &[u8; MAGIC_BYTES] = b"riff\x2E\x91\xCF\x11\xA5\xD6\x28\xDB";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Container {
    /// Also RF64. A chunk has a name of four letters and a length of 32 bits.
    Riff,
    /// A chunk has a GUID that starts with its name, and a length of 64 bits that counts both.
    Wave64,
}

pub(crate) fn is_wav(head: &[u8]) -> bool {
    Container::of(head).is_some()
}

impl Container {
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        let magic = head.get(..MAGIC_BYTES)?;
        if matches!(&magic[..4], b"RIFF" | b"RF64" | b"BW64") && magic.ends_with(b"WAVE") {
            return Some(Self::Riff);
        }
        (magic == WAVE64_MAGIC).then_some(Self::Wave64)
    }

    /// What stands before the first chunk.
    pub(super) fn start_bytes(self) -> usize {
        match self {
            Self::Riff => 12,
            Self::Wave64 => 40,
        }
    }

    pub(super) fn chunk_header_bytes(self) -> usize {
        match self {
            Self::Riff => 8,
            Self::Wave64 => 24,
        }
    }

    /// As a chunk's header states it.
    pub(super) fn body_bytes(self, header: &[u8]) -> Option<u64> {
        match self {
            Self::Riff => little_endian(header, 4, 4),
            Self::Wave64 => little_endian(header, 16, 8)?.checked_sub(24),
        }
    }

    /// What follows a body of this length, before the next chunk.
    pub(super) fn padding(self, body_bytes: u64) -> usize {
        let alignment = if self == Self::Riff { 2 } else { 8 };
        (body_bytes.wrapping_neg() % alignment) as usize
    }

    /// Whether these bytes look like a chunk or a tag, and not like more samples.
    pub(super) fn is_trailer(self, bytes: &[u8]) -> bool {
        let is_named = |byte: &u8| byte.is_ascii_alphanumeric() || b" _".contains(byte);
        let is_chunk = self.body_bytes(bytes).is_some_and(|length| length < MAX_HEADER_BYTES)
            && (self == Self::Wave64 || bytes[..4].iter().all(is_named));
        is_chunk || bytes.starts_with(b"ID3") || bytes.starts_with(b"TAG")
    }
}
