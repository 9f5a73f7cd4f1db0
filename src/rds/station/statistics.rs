//! How well a station came in, and which groups it sent.

use std::collections::VecDeque;

use crate::rds::group::{Bits, GroupType};
use crate::rds::{BlockState, Reception};

const BLOCKS_PER_GROUP: usize = 4;
/// The recent error rate is over this many groups, as in redsea.
const RECENT_GROUPS: usize = 12;

#[derive(Clone, Debug, Default)]
pub(crate) struct Statistics {
    group_counts: [u64; GroupType::COUNT],
    block_counts: [u64; 4],
    ebn0_sum_db: f64,
    ebn0_count: u64,
}

impl Statistics {
    /// Counts a group, and those before it of which nothing arrived.
    pub(super) fn count_blocks(&mut self, reception: &Reception, groups_skipped: usize) {
        let lost = (groups_skipped as u64).saturating_mul(BLOCKS_PER_GROUP as u64);
        self.block_counts[BlockState::Lost as usize] += lost;
        for state in reception.states {
            self.block_counts[state as usize] += 1;
        }
        if let Some(db) = reception.ebn0_db {
            self.ebn0_sum_db += f64::from(db);
            self.ebn0_count += 1;
        }
    }

    pub(super) fn count_type(&mut self, kind: GroupType) {
        self.group_counts[kind.index()] += 1;
    }

    /// All groups, the lost ones too.
    pub(crate) fn groups(&self) -> u64 {
        self.block_counts.iter().sum::<u64>() / BLOCKS_PER_GROUP as u64
    }

    /// The count of each group type that has come.
    pub(crate) fn group_counts(&self) -> impl Iterator<Item = (GroupType, u64)> + use<> {
        let all = (0..).map(GroupType::unpack).zip(self.group_counts);
        all.filter(|(_, count)| *count > 0)
    }

    /// The blocks that were clean, repaired, from memory and lost.
    pub(crate) fn block_counts(&self) -> [u64; 4] {
        self.block_counts
    }

    /// The same, as percentages.
    pub(crate) fn block_percentages(&self) -> [f64; 4] {
        self.block_counts.map(|count| percentage(count, self.groups()))
    }

    /// The percentage of blocks that were damaged, before any repair.
    pub(crate) fn error_percentage(&self) -> f64 {
        100.0 - self.block_percentages()[BlockState::Clean as usize]
    }

    pub(crate) fn mean_ebn0_db(&self) -> Option<f64> {
        (self.ebn0_count > 0).then(|| self.ebn0_sum_db / self.ebn0_count as f64)
    }
}

/// The number of damaged blocks in each of the last groups.
#[derive(Clone, Debug, Default)]
pub(super) struct RecentErrors(VecDeque<u64>);

impl RecentErrors {
    pub(super) fn add(&mut self, reception: &Reception, groups_skipped: usize) {
        for _ in 0..groups_skipped.min(RECENT_GROUPS) {
            self.push(BLOCKS_PER_GROUP);
        }
        let damaged = reception.states.iter().filter(|state| **state != BlockState::Clean);
        self.push(damaged.count());
    }

    fn push(&mut self, damaged: usize) {
        if self.0.len() == RECENT_GROUPS {
            self.0.pop_front();
        }
        self.0.push_back(damaged as u64);
    }

    pub(super) fn percentage(&self) -> f64 {
        percentage(self.0.iter().sum(), self.0.len() as u64)
    }
}

fn percentage(blocks: u64, groups: u64) -> f64 {
    100.0 / BLOCKS_PER_GROUP as f64 * blocks as f64 / groups.max(1) as f64
}
