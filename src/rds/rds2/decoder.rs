//! Follows the groups of type C of one station, from all three streams together.

use std::collections::BTreeMap;

use super::file::{File, PIPES};
use super::file_assembler::FileAssembler;
use super::group::{AssignmentData, GroupC};
use super::link::{LINK_AID, Link, LinkAssembler};
use super::state::{FileNote, Rds2State};
use crate::rds::rx::{BlockState, Reception};

/// What one group gave.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rds2Decoded {
    /// `None` if too much of it was lost.
    pub(crate) group: Option<GroupC>,
    /// The application on the group's channel or pipe, if that is known.
    pub(crate) aid: Option<u16>,
    /// A file that it completed. One that is sent over and over is completed over and over.
    pub(crate) file: Option<File>,
    /// Likewise.
    pub(crate) link: Option<Link>,
    /// The file or the link differs from the last.
    pub(crate) is_news: bool,
}

/// Its memory is bounded by 16 files of the greatest size.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rds2Decoder {
    /// The last assignment of each channel, which may be a wrong block.
    last_aids: BTreeMap<u8, u16>,
    files: BTreeMap<u8, FileAssembler>,
    links: BTreeMap<u8, LinkAssembler>,
}

impl Rds2Decoder {
    /// `reception` is of stream 1, 2 or 3.
    pub(crate) fn read(&mut self, reception: &Reception, state: &mut Rds2State) -> Rds2Decoded {
        state.note_streams(reception);
        state.groups += 1;
        let Some(group) = GroupC::parse(&reception.group) else { return Rds2Decoded::default() };
        for (channel, aid) in group.assignments() {
            if self.last_aids.insert(channel, aid) == Some(aid) {
                state.applications.insert(channel, aid);
            }
        }
        let mut decoded = Rds2Decoded { group: Some(group), ..Rds2Decoded::default() };
        let channel = match group {
            GroupC::FileData { pipe: channel, .. }
            | GroupC::ChannelData { channel, .. }
            | GroupC::Assignment { channel, .. } => channel,
            _ => return decoded,
        };
        decoded.aid = state.applications.get(&channel).or(self.last_aids.get(&channel)).copied();

        let is_clean = reception
            .states
            .iter()
            .all(|state| matches!(state, BlockState::Clean | BlockState::Lost));
        if let GroupC::ChannelData { bytes, .. } = group {
            if decoded.aid == Some(LINK_AID) {
                decoded.link = self.links.entry(channel).or_default().add(bytes, is_clean);
            }
        } else if channel < PIPES {
            decoded.file = self.add_to_file(channel, decoded.aid, group, is_clean);
        }

        if let Some(file) = &decoded.file {
            let note = FileNote::from(file);
            let last = state.files.insert(channel, note);
            decoded.is_news = last.map(|last| FileNote { check: note.check, ..last }) != Some(note);
        }
        if let Some(link) = &decoded.link {
            decoded.is_news = state.links.insert(link.purpose, link.clone()).as_ref() != Some(link);
        }
        decoded
    }

    fn add_to_file(
        &mut self,
        pipe: u8,
        aid: Option<u16>,
        group: GroupC,
        is_clean: bool,
    ) -> Option<File> {
        let assembler = self.files.entry(pipe).or_default();
        match group {
            GroupC::FileData { toggle, address, bytes, .. } => {
                assembler.add_segment(toggle, address, bytes, is_clean);
            }
            GroupC::Assignment { data: Some(AssignmentData::FileInfo(info)), .. } => {
                assembler.add_info(info, is_clean);
            }
            GroupC::Assignment { data: Some(AssignmentData::Crc { mode, chunk, crc }), .. } => {
                assembler.add_crc(mode, chunk, crc, is_clean);
            }
            _ => {}
        }
        let (info, check, bytes) = assembler.take_file()?;
        Some(File { pipe, aid, info, check, bytes })
    }
}
