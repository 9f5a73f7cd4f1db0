//! Joins the segments of long TWGO products, which may come in any order and from any station.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use super::apdu::{Apdu, ProductTime, Segment};
use super::report::TWGO_HEADER_BYTES;

/// About 2 MB. Past this, the files that were added to longest ago make room.
const MAX_SEGMENTS: usize = 4096;
/// Longer gives a weak signal more repeats to complete a file from, and a file ID more time to be
/// used again for another report.
const FILE_TIMEOUT: Duration = Duration::from_secs(3600);

/// What all the segments of a file have in common. A file ID alone is unique only within a region.
#[derive(Clone, Copy, PartialEq, Eq)]
struct FileKey {
    product: u16,
    time: ProductTime,
    file_id: u16,
    count: u16,
    header: [u8; TWGO_HEADER_BYTES],
}

struct PartialFile {
    key: FileKey,
    last_heard: Option<Duration>,
    /// By their numbers, and without the header that each repeats.
    segments: BTreeMap<u16, Vec<u8>>,
}

#[derive(Default)]
pub(super) struct Reassembler {
    /// The one that was added to last is at the back.
    files: VecDeque<PartialFile>,
}

impl Reassembler {
    /// The whole payload, if this segment completes it.
    pub(super) fn process(
        &mut self,
        apdu: &Apdu,
        segment: Segment,
        heard: Option<Duration>,
    ) -> Option<Vec<u8>> {
        let Segment { file_id, count, number } = segment;
        let (&header, body) = apdu.payload.split_first_chunk()?;
        if !(1..=count).contains(&number) {
            return None;
        }
        let key = FileKey { product: apdu.product, time: apdu.time, file_id, count, header };
        let mut segments = BTreeMap::new();
        if let Some(file) = self.take(key) {
            let age = file.last_heard.zip(heard).map(|(last, now)| last.abs_diff(now));
            let is_stale = age.is_some_and(|age| age > FILE_TIMEOUT);
            let has_changed = file.segments.get(&number).is_some_and(|known| known != body);
            if !is_stale && !has_changed {
                segments = file.segments;
            }
        }
        segments.insert(number, body.to_vec());
        if segments.len() == usize::from(count) {
            return Some(header.into_iter().chain(segments.into_values().flatten()).collect());
        }
        self.files.push_back(PartialFile { key, last_heard: heard, segments });
        while self.segment_count() > MAX_SEGMENTS {
            self.files.pop_front();
        }
        None
    }

    pub(super) fn segment_count(&self) -> usize {
        self.files.iter().map(|file| file.segments.len()).sum()
    }

    fn take(&mut self, key: FileKey) -> Option<PartialFile> {
        let index = self.files.iter().position(|file| file.key == key)?;
        self.files.remove(index)
    }
}
