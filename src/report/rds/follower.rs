//! The monitor's view of a [`StationDecoder`].

use std::io::{self, Write};

use super::Summary;
use crate::rds::Reception;
use crate::rds::group::GroupType;
use crate::rds::station::StationDecoder;

pub(crate) struct Follower {
    pub(crate) summary: View,
    lost_groups: usize,
}

pub(crate) struct View(StationDecoder, bool);

impl Follower {
    pub(crate) fn new(rbds: bool, wants_partial: bool) -> Self {
        Self {
            summary: View(StationDecoder::new().with_partial(wants_partial), rbds),
            lost_groups: 0,
        }
    }

    pub(crate) fn read(&mut self, reception: &Reception) -> usize {
        self.lost_groups = self.summary.0.read(reception).groups_skipped;
        self.lost_groups
    }

    pub(crate) fn lost_groups(&self) -> usize {
        self.lost_groups
    }

    pub(crate) fn error_percentage(&self) -> f64 {
        self.summary.0.recent_error_percentage()
    }

    pub(crate) fn take_departed(&self, _: &usize) {}

    pub(crate) fn summarise(&self, _: &Reception, _: &usize) {}
}

impl View {
    fn summary(&self) -> Option<Summary<'_>> {
        self.0.station().map(|station| Summary { station, rbds: self.1 })
    }

    pub(crate) fn pi(&self) -> Option<u16> {
        self.0.station().map(|station| station.pi())
    }

    pub(crate) fn rows(&self) -> Vec<(String, String)> {
        self.summary().map(|summary| summary.rows()).unwrap_or_default()
    }

    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        self.summary().map_or(Ok(()), |summary| summary.write_text(out))
    }

    pub(crate) fn mix(&self) -> impl Iterator<Item = (GroupType, u64)> {
        self.0.statistics().group_counts()
    }

    pub(crate) fn groups(&self) -> u64 {
        self.0.statistics().groups()
    }

    pub(crate) fn block_percentages(&self) -> [f64; 4] {
        self.0.statistics().block_percentages()
    }
}
