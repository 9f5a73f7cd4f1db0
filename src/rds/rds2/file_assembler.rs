//! Gathers the file on one pipe over as many passes as it takes, and gives it out only when whole.
//!
//! Each byte and each CRC is kept by a running majority vote (Boyer and Moore), so a wrong block is
//! outvoted by the next passes.
//!
//! The toggle should turn only when the file changes, but some senders turn it on every pass. So a
//! turn clears nothing. It holds the file back until its description has come again, unchanged, and
//! until some of every part of it has, with no undamaged block against it.

use std::collections::BTreeMap;
use std::ops::Range;

use super::file::{CrcMode, FileCheck, FileInfo, MAX_FILE_BYTES, SEGMENT_BYTES};
use super::image::is_intact_png;
use crate::fec::crc::crc16;

/// The lead that a value can have. Higher bears more wrong blocks in a row, and takes more passes
/// to follow a file that changes under the same description.
const MAX_LEAD: u8 = 3;
/// Those parts: the shortest chunk. Shorter sees a smaller change, and needs a better signal.
const PART_BYTES: usize = 80;

#[derive(Clone, Debug, Default)]
pub(super) struct FileAssembler {
    current: Draft,
    /// Under another description that has come once, and may be a wrong block.
    challenger: Option<Draft>,
    toggle: Option<bool>,
}

impl FileAssembler {
    /// `is_clean` says, here and below, that no block of the group needed repair.
    pub(super) fn add_info(&mut self, info: FileInfo, is_clean: bool) {
        let challenger = self.challenger.take().filter(|draft| draft.info == Some(info));
        if let Some(challenger) = challenger {
            self.current = challenger;
        }
        match self.current.info {
            Some(current) if current != info => {
                self.current.is_info_current = false;
                let mut challenger = Draft::default();
                challenger.describe(info, is_clean);
                self.challenger = Some(challenger);
            }
            _ => self.current.describe(info, is_clean),
        }
    }

    pub(super) fn add_crc(&mut self, mode: CrcMode, chunk: u16, crc: u16, is_clean: bool) {
        // The CRC of a whole file has no number.
        let chunk = if mode == CrcMode::WHOLE_FILE { 0 } else { chunk };
        for draft in self.drafts() {
            draft.add_crc(mode, chunk, crc, is_clean);
        }
    }

    pub(super) fn add_segment(
        &mut self,
        toggle: bool,
        address: u16,
        bytes: [Option<u8>; SEGMENT_BYTES],
        is_clean: bool,
    ) {
        let has_turned = self.toggle.replace(toggle).is_some_and(|last| last != toggle);
        for draft in self.drafts() {
            if has_turned {
                draft.turn_toggle();
            }
            draft.add_segment(usize::from(address) * SEGMENT_BYTES, bytes, is_clean);
        }
    }

    /// The file, if it has become whole. Gathering then starts again.
    pub(super) fn take_file(&mut self) -> Option<(FileInfo, FileCheck, Vec<u8>)> {
        let draft = &mut self.current;
        let info = draft.info.filter(|_| draft.is_info_current)?;
        if !std::mem::take(&mut draft.has_changed) {
            return None;
        }
        let bytes = draft.bytes(0..info.size)?;
        let check = draft.check(info, &bytes)?;
        draft.votes.clear();
        draft.crcs.clear();
        draft.spans_a_turn = false;
        Some((info, check, bytes))
    }

    fn drafts(&mut self) -> impl Iterator<Item = &mut Draft> {
        std::iter::once(&mut self.current).chain(&mut self.challenger)
    }
}

/// What has come of one file.
#[derive(Clone, Debug, Default)]
struct Draft {
    info: Option<FileInfo>,
    /// A wrong size would cut the file short, so it must have come undamaged, or twice.
    is_info_sure: bool,
    /// The description has come since the toggle last turned.
    is_info_current: bool,
    /// Bytes from before a turn may be those of another file.
    spans_a_turn: bool,
    /// Something has happened that may have made the file whole.
    has_changed: bool,
    votes: Vec<Vote<u8>>,
    crcs: BTreeMap<(CrcMode, u16), Vote<u16>>,
}

impl Draft {
    fn describe(&mut self, info: FileInfo, is_clean: bool) {
        let is_sure = is_clean || self.info.is_some();
        self.has_changed |= !self.is_info_current || is_sure != self.is_info_sure;
        self.info = Some(info);
        self.is_info_sure = is_sure;
        self.is_info_current = true;
    }

    fn turn_toggle(&mut self) {
        self.spans_a_turn = true;
        self.is_info_current = false;
        for vote in &mut self.votes {
            vote.is_current = false;
        }
    }

    fn add_crc(&mut self, mode: CrcMode, chunk: u16, crc: u16, is_clean: bool) {
        let vote = self.crcs.entry((mode, chunk)).or_default();
        let before = *vote;
        vote.add(crc, is_clean);
        self.has_changed |= *vote != before;
        if vote.known() != before.known() {
            self.confirm_chunk(mode, chunk);
        }
    }

    fn add_segment(&mut self, start: usize, bytes: [Option<u8>; SEGMENT_BYTES], is_clean: bool) {
        let limit = self.info.map_or(MAX_FILE_BYTES, |info| info.size.min(MAX_FILE_BYTES));
        let end = limit.min(start + SEGMENT_BYTES);
        if start >= end {
            return;
        }
        if self.votes.len() < end {
            self.votes.resize(end, Vote::default());
        }
        let may_be_new_file = is_clean && self.spans_a_turn;
        let mut has_new_value = false;
        for (vote, byte) in self.votes[start..end].iter_mut().zip(bytes) {
            if let Some(byte) = byte {
                let before = *vote;
                vote.add(byte, may_be_new_file);
                self.has_changed |= *vote != before;
                has_new_value |= vote.known() != before.known();
            }
        }
        if has_new_value {
            self.confirm_chunks_at(start);
        }
    }

    fn confirm_chunks_at(&mut self, offset: usize) {
        let Some(info) = self.info else { return };
        for mode in (1..8).map(CrcMode) {
            if let Some(length) = mode.chunk_bytes(info.size) {
                self.confirm_chunk(mode, (offset / length) as u16);
            }
        }
    }

    /// A chunk that has passed its CRC is not given up for a single wrong block.
    fn confirm_chunk(&mut self, mode: CrcMode, chunk: u16) {
        let Some(info) = self.info.filter(|info| info.has_crc) else { return };
        if self.passes(mode, chunk, info.size) == Some(true)
            && let Some(range) = mode.chunk(chunk, info.size)
            && let Some(crc) = self.crcs.get_mut(&(mode, chunk))
        {
            crc.confirm();
            for vote in &mut self.votes[range] {
                vote.confirm();
            }
        }
    }

    /// `None` if the CRC or a byte is missing, or the chunk lies past the file's end.
    fn passes(&self, mode: CrcMode, chunk: u16, size: usize) -> Option<bool> {
        let crc = self.crcs.get(&(mode, chunk))?.value;
        Some(crc16(self.bytes(mode.chunk(chunk, size)?)?) == crc)
    }

    /// If all of them have come.
    fn bytes(&self, range: Range<usize>) -> Option<Vec<u8>> {
        let votes = self.votes.get(range).filter(|votes| !votes.is_empty())?;
        votes.iter().map(Vote::known).collect()
    }

    fn check(&self, info: FileInfo, bytes: &[u8]) -> Option<FileCheck> {
        let votes = &self.votes[..info.size];
        let is_one_file = self.is_info_sure
            && !votes.iter().any(|vote| vote.is_contested)
            && votes.chunks(PART_BYTES).all(|part| part.iter().any(|vote| vote.is_current));
        if !info.has_crc {
            // Such a sender may still send CRC groups, with zeros in them.
            if is_intact_png(bytes) {
                return Some(FileCheck::Png);
            }
            let has_come_twice = votes.iter().all(|vote| vote.lead > 1);
            return (is_one_file && has_come_twice).then_some(FileCheck::Repetition);
        }
        let are_crcs_steady = !self.crcs.values().any(|crc| crc.is_contested);
        if is_one_file
            && are_crcs_steady
            && (0..8).any(|mode| self.all_chunks_pass(CrcMode(mode), info.size))
        {
            return Some(FileCheck::Crc);
        }
        // A PNG's own checksums stand in for CRCs that have not come, but not for one that fails.
        let fails = |&(mode, chunk): &_| self.passes(mode, chunk, info.size) == Some(false);
        (!self.crcs.keys().any(fails) && is_intact_png(bytes)).then_some(FileCheck::Png)
    }

    fn all_chunks_pass(&self, mode: CrcMode, size: usize) -> bool {
        let Some(length) = mode.chunk_bytes(size) else { return false };
        (0..size.div_ceil(length) as u16).all(|chunk| self.passes(mode, chunk, size) == Some(true))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Vote<T> {
    value: T,
    /// How much more often it has come than all others. 0 while none has come.
    lead: u8,
    /// The last hearing was undamaged and disagreed, so the file may have changed.
    is_contested: bool,
    /// The value has come since the toggle last turned.
    is_current: bool,
}

impl<T: Copy + PartialEq> Vote<T> {
    fn known(&self) -> Option<T> {
        (self.lead > 0).then_some(self.value)
    }

    fn add(&mut self, value: T, may_contest: bool) {
        if value == self.value {
            self.lead = MAX_LEAD.min(self.lead + 1);
        } else if self.lead <= 1 {
            self.value = value;
            self.lead = 1;
        } else {
            self.lead -= 1;
            self.is_contested |= may_contest;
            return;
        }
        self.is_contested = false;
        self.is_current = true;
    }

    /// Passing a check counts as coming twice.
    fn confirm(&mut self) {
        self.lead = self.lead.max(2);
    }
}
