//! Cuts a file into the groups of one pass, to be sent over and over.

use super::file::{CrcMode, FileInfo, LOGO_AID, MAX_FILE_BYTES, SEGMENT_BYTES};
use super::group::{AssignmentData, GroupC};
use crate::fec::crc::crc16;
use crate::rds::waveform::GROUP_S;

/// The streams of RDS2, over which a pass is spread.
const STREAMS: usize = 3;

/// One pass of a logo, on pipe 0. `version` counts the changes of logo while on the air.
/// `None` if the file is empty, or longer than [`MAX_FILE_BYTES`].
pub(crate) fn logo_groups(bytes: &[u8], version: u8) -> Option<Vec<[u16; 4]>> {
    file_groups(0, LOGO_AID, version, bytes)
}

/// Each chunk is preceded by the file's description and followed by its CRC, which makes about a
/// tenth of the groups assignments, as the standard suggests. The toggle turns with the version.
pub(super) fn file_groups(pipe: u8, aid: u16, version: u8, bytes: &[u8]) -> Option<Vec<[u16; 4]>> {
    let size = bytes.len();
    if !(1..=MAX_FILE_BYTES).contains(&size) {
        return None;
    }
    let info = FileInfo { has_crc: true, version: version % 8, id: 0, size };
    let toggle = version % 2 == 1;
    let mode = CrcMode::finest_for(size);
    let assignment =
        |data| GroupC::Assignment { channel: pipe, aid: Some(aid), data: Some(data) }.build();

    let mut groups = Vec::new();
    let mut address = 0;
    for (chunk, chunk_bytes) in (0..).zip(bytes.chunks(mode.chunk_bytes(size)?)) {
        groups.push(assignment(AssignmentData::FileInfo(info)));
        for segment in chunk_bytes.chunks(SEGMENT_BYTES) {
            let bytes = std::array::from_fn(|index| segment.get(index).copied());
            groups.push(GroupC::FileData { pipe, toggle, address, bytes }.build());
            address += 1;
        }
        let crc = crc16(chunk_bytes.iter().copied());
        groups.push(assignment(AssignmentData::Crc { mode, chunk, crc }));
    }
    Some(groups)
}

/// How long one pass of a file of `size` bytes takes on all three streams, were it allowed.
pub(crate) fn pass_seconds(size: usize) -> f64 {
    let chunks = CrcMode::finest_for(size).chunk_bytes(size).map_or(0, |it| size.div_ceil(it));
    let groups = size.div_ceil(SEGMENT_BYTES) + 2 * chunks;
    groups.div_ceil(STREAMS) as f64 * GROUP_S
}
