//! Putting lists of alternative frequencies together, without splicing two lists.
//!
//! A list starts with a block that holds its count. The blocks after it have no address of their own,
//! so a list is believed in one of two ways:
//!
//! - It came in one pass. If it names a frequency twice, or the signal is poor, or it is one block off
//!   from a known list, that pass must come again.
//! - Each of its blocks has come twice at the same distance from the first. The segment number of
//!   the name, in the same groups, tells how many blocks a short gap has swallowed.

use super::near_duplicates::NearDuplicateFilter;
use crate::rds::group::frequency::{Frequency, FrequencyList, ListReader, starts_list};

/// The name's segment numbers go round in this many groups.
const SEGMENTS: usize = 4;
/// Enough for 25 frequencies that each need a marker for LF and MF.
const MAX_BLOCKS: usize = 26;
/// More than the transmitters of any network.
const MAX_DRAFTS: usize = 64;
/// A single pass of method A is believed while less than this share of the blocks was lost or came after a gap.
/// Higher prints more lists, right and false (the `lists` rows of the truth measure).
const MAX_DAMAGE: f32 = 0.75;
/// That share is a running mean over about this many blocks.
const DAMAGE_BLOCKS: f32 = 8.0;

type Codes = [u8; 2];

#[derive(Clone, Copy, Debug)]
struct Block {
    codes: Codes,
    is_repeated: bool,
}

/// What has come at each distance from one first block.
#[derive(Clone, Debug)]
struct Draft {
    first: Codes,
    later: Vec<Option<Block>>,
    is_whole: bool,
}

#[derive(Clone, Debug)]
pub(super) struct AfAssembler {
    reader: ListReader,
    near_duplicates: NearDuplicateFilter<Frequency>,
    /// The latest first.
    drafts: Vec<Draft>,
    /// Where in the latest draft the next block goes, while that is known.
    position: Option<usize>,
    /// The segment number and the codes of the last group.
    last: Option<(u8, Option<Codes>)>,
    /// Groups lost since then.
    lost: usize,
    /// The recent share of blocks that were lost, or came after a lost group.
    damage: f32,
}

impl AfAssembler {
    pub(super) fn new() -> Self {
        Self {
            reader: ListReader::default(),
            near_duplicates: NearDuplicateFilter::default(),
            drafts: Vec::new(),
            position: None,
            last: None,
            lost: 0,
            damage: 0.0,
        }
    }

    /// Groups went by that may have held frequencies.
    pub(super) fn lose(&mut self, groups: usize) {
        self.lost = self.lost.saturating_add(groups);
    }

    /// What has come of the present pass.
    pub(super) fn so_far(&self) -> &[Frequency] {
        self.reader.so_far()
    }

    /// Takes block C of a group 0A. Returns a list once each time that it has been sent.
    pub(super) fn receive(&mut self, segment: u8, codes: Option<Codes>) -> Option<FrequencyList> {
        let lost = std::mem::take(&mut self.lost);
        let last = self.last.replace((segment, codes));
        if lost == 0 && last == self.last && codes.is_some_and(|codes| !starts_list(codes)) {
            // The station sends each group twice.
            return None;
        }
        if let Some((last_segment, _)) = last {
            self.cross_gap(usize::from(segment.wrapping_sub(last_segment + 1)) % SEGMENTS, lost);
        }
        let is_damaged = codes.is_none() || (lost > 0 && last.is_some());
        self.damage += (f32::from(is_damaged) - self.damage) / DAMAGE_BLOCKS;
        let Some(codes) = codes else {
            self.reader = ListReader::default();
            self.position = self.position.map(|position| position + 1);
            return None;
        };
        let from_draft = self.add_to_draft(codes);
        let from_pass = self.reader.push(codes).filter(|list| self.is_credible(list));
        FrequencyList::parse(&from_pass.or(from_draft)?)
    }

    /// The segment number has jumped over `skipped` groups 0A, or over 4 more, while `lost` groups
    /// of any type went by.
    fn cross_gap(&mut self, skipped: usize, lost: usize) {
        if skipped > 0 && lost > 0 {
            self.reader = ListReader::default();
        }
        let is_sure = (skipped..skipped + SEGMENTS).contains(&lost);
        self.position = self.position.filter(|_| is_sure).map(|position| position + skipped);
    }

    fn is_credible(&mut self, list: &[Frequency]) -> bool {
        let has_come_before = self.near_duplicates.knows(list);
        let is_unlike_others = self.near_duplicates.admit(list);
        // In method B each block names the tuned frequency, which a wrong block would not.
        let is_sound = FrequencyList::parse(list).is_some_and(|list| {
            !list.has_repeat() && (list.tuned().is_some() || self.damage < MAX_DAMAGE)
        });
        has_come_before || (is_unlike_others && is_sound)
    }

    /// Returns the draft's list if it is whole, and this block has finished it or is its last.
    fn add_to_draft(&mut self, codes: Codes) -> Option<Vec<Frequency>> {
        if starts_list(codes) {
            let draft = match self.drafts.iter().position(|draft| draft.first == codes) {
                Some(index) => self.drafts.remove(index),
                None => Draft { first: codes, later: Vec::new(), is_whole: false },
            };
            self.drafts.truncate(MAX_DRAFTS - 1);
            self.drafts.insert(0, draft);
            self.position = Some(0);
            return None;
        }
        let position = self.position.filter(|position| *position < MAX_BLOCKS)?;
        self.position = Some(position + 1);
        let draft = self.drafts.first_mut()?;
        draft.set(position, codes);
        let is_last = position + 1 == draft.later.len();
        if draft.is_whole && !is_last {
            return None;
        }
        let list = draft.list();
        draft.is_whole = list.is_some();
        list
    }
}

impl Draft {
    fn set(&mut self, position: usize, codes: Codes) {
        // The count in the first block says how far the list can reach. Past that lies the next.
        let known = self.later.iter().take(position).flatten().map(|block| block.codes);
        if position >= ListReader::later_blocks(self.first, known) {
            return;
        }
        if self.later.len() <= position {
            self.later.resize(position + 1, None);
        }
        let before = self.later[position].map(|block| block.codes);
        if before.is_some_and(|before| before != codes) {
            self.is_whole = false;
            // Another list with the same first block, or a changed one: all must come again.
            for block in self.later.iter_mut().flatten() {
                block.is_repeated = false;
            }
        }
        self.later[position] = Some(Block { codes, is_repeated: before == Some(codes) });
    }

    /// The list, if each of its blocks has come twice.
    fn list(&self) -> Option<Vec<Frequency>> {
        let mut reader = ListReader::default();
        reader.push(self.first);
        for block in &self.later {
            let block = block.filter(|block| block.is_repeated)?;
            if let Some(list) = reader.push(block.codes) {
                return Some(list);
            }
        }
        None
    }
}
