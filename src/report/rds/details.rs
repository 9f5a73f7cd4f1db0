//! What the user wants to see.

use std::sync::Arc;

use crate::rds::tmc::Dictionary;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// Fields as they appear or change, then a summary.
    Text,
    /// One object for each group.
    Json,
    /// One line of four blocks for each group.
    Hex,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Details {
    /// Only a summary of each station.
    pub(crate) summary: bool,
    /// North America's programme types, and call signs.
    pub(crate) rbds: bool,
    /// Texts and lists before they are whole.
    pub(crate) show_partial: bool,
    /// In text, also the fields that come by the dozen.
    pub(crate) all_fields: bool,
    /// Each group's hex line.
    pub(crate) show_raw: bool,
    /// The recent block error rate.
    pub(crate) bler: bool,
    /// Each block's state, and Eb/N0.
    pub(crate) quality: bool,
    pub(crate) time_from_start: bool,
    /// The streams of RDS2 are received, so each line of JSON says which it is from.
    pub(crate) streams: bool,
    /// For traffic messages in words, if the user has given any list or table.
    pub(crate) dictionary: Option<Arc<Dictionary>>,
}

impl Details {
    /// Whether text lists every traffic message.
    pub(super) fn shows_traffic(&self) -> bool {
        self.all_fields || self.dictionary.is_some()
    }
}
