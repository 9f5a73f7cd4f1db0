//! Fuzz targets for RDS2.

use crate::rds::rds2::{Rds2Decoder, Rds2State, logo_groups};
use crate::rds::{RawGroup, Reception};
use crate::report::rds2::{add_json, add_summary_json, row, summary_rows};

/// Reads groups and writes all that is said of them. Returns the files that came.
fn read(groups: impl Iterator<Item = RawGroup>) -> Vec<Vec<u8>> {
    let mut decoder = Rds2Decoder::default();
    let mut state = Rds2State::default();
    let mut object = serde_json::Map::new();
    let mut files = Vec::new();
    for group in groups {
        let decoded = decoder.read(&Reception { stream: 1, ..group.into() }, &mut state);
        add_json(&mut object, &decoded);
        row(&decoded);
        files.extend(decoded.file.map(|file| file.bytes));
    }
    add_summary_json(&mut object, &state);
    summary_rows(&state);
    files
}

/// Nine bytes a group: which blocks are lost, then the blocks.
pub(super) fn groups(bytes: &[u8]) {
    read(bytes.as_chunks::<9>().0.iter().map(|[lost, words @ ..]| {
        RawGroup(std::array::from_fn(|block| {
            let word = u16::from_be_bytes([words[2 * block], words[2 * block + 1]]);
            (lost & (1 << block) == 0).then_some(word)
        }))
    }));
}

/// Any file, which may pass for an image, must come back as it was sent.
pub(super) fn file(bytes: &[u8]) {
    if let Some(groups) = logo_groups(bytes, 0) {
        assert_eq!(read(groups.into_iter().map(RawGroup::from)), [bytes]);
    }
}
