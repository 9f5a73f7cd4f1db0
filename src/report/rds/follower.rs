//! Follows one channel: its station, the groups that went missing, and the recent error rate.

use std::collections::VecDeque;

use super::Summary;
use super::summary::Entry;
use crate::rds::station::{Decoder, Event};

use crate::rds::{BlockState, Reception};

/// The error rate is over this many groups, as in redsea.
const RECENT_GROUPS: usize = 12;

pub(crate) struct Follower {
    decoder: Decoder,
    rbds: bool,

    /// The damaged blocks of each recent group.
    recent_errors: VecDeque<usize>,
    lost_groups: usize,
    pub(crate) summary: Summary,
}

impl Follower {
    pub(crate) fn new(rbds: bool, wants_partial: bool) -> Self {
        Self {
            decoder: Decoder::new(wants_partial),
            rbds,

            recent_errors: VecDeque::new(),
            lost_groups: 0,
            summary: Summary::new(rbds),
        }
    }

    pub(crate) fn read(&mut self, reception: &Reception) -> Vec<Event> {
        let fields = self.decoder.read(reception);
        self.lost_groups = self.decoder.groups_skipped();
        self.recent_errors.extend(std::iter::repeat_n(4, self.lost_groups.min(RECENT_GROUPS)));
        let errors = reception.states.iter().filter(|state| **state != BlockState::Clean).count();
        self.recent_errors.push_back(errors);
        self.recent_errors.drain(..self.recent_errors.len().saturating_sub(RECENT_GROUPS));
        fields
    }

    /// The groups that went missing just before the last.
    pub(crate) fn lost_groups(&self) -> usize {
        self.lost_groups
    }

    /// The percentage of recent blocks that were damaged, before any repair.
    pub(crate) fn error_percentage(&self) -> f64 {
        25.0 * self.recent_errors.iter().sum::<usize>() as f64
            / self.recent_errors.len().max(1) as f64
    }

    /// If `fields` are another station's, starts a new summary and returns the old one.
    pub(crate) fn take_departed(&mut self, fields: &[Event]) -> Option<Summary> {
        let old_pi = self.summary.pi()?;
        fields.first().filter(|first| **first != Event::Pi(old_pi))?;
        self.lost_groups = 0;
        Some(std::mem::replace(&mut self.summary, Summary::new(self.rbds)))
    }

    /// Adds what was just read to the summary, and returns the entries that changed.
    pub(crate) fn summarise(&mut self, reception: &Reception, fields: &[Event]) -> Vec<Entry> {
        self.summary.count(reception, self.lost_groups);
        fields.iter().filter_map(|field| self.summary.note(field).cloned()).collect()
    }
}
