//! What is known of a station's RDS2, for its summary.

use std::collections::BTreeMap;

use super::file::{File, FileCheck};
use super::image::ImageType;
use super::link::Link;
use crate::rds::rx::Reception;

/// A file that has come whole, without its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileNote {
    pub(crate) aid: Option<u16>,
    pub(crate) version: u8,
    pub(crate) size: usize,
    pub(crate) image_type: Option<ImageType>,
    pub(crate) check: FileCheck,
}

impl From<&File> for FileNote {
    fn from(file: &File) -> Self {
        Self {
            aid: file.aid,
            version: file.info.version,
            size: file.bytes.len(),
            image_type: ImageType::of(&file.bytes),
            check: file.check,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rds2State {
    /// Bit n is set if stream n is on the air.
    stream_mask: u8,
    /// How many groups of streams 1 to 3 have been read.
    pub(crate) groups: u64,
    /// The application on each channel, once it has been assigned twice.
    pub(crate) applications: BTreeMap<u8, u16>,
    /// The last on each pipe.
    pub(crate) files: BTreeMap<u8, FileNote>,
    /// The last for each purpose.
    pub(crate) links: BTreeMap<u8, Link>,
}

impl Rds2State {
    /// Takes note of the streams that a group, of any stream, shows to be on the air.
    pub(crate) fn note_streams(&mut self, reception: &Reception) {
        self.stream_mask |= reception.other_streams;
        if (1..=3).contains(&reception.stream) {
            self.stream_mask |= 1 << reception.stream;
        }
    }

    /// Those of streams 1 to 3 that are on the air, decoded or not.
    pub(crate) fn streams(&self) -> Vec<u8> {
        (1..=3).filter(|stream| self.stream_mask & (1 << stream) != 0).collect()
    }
}
