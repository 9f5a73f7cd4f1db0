//! Which frames are ours, and when they are answered.

use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum ReplyMode {
    Never = 0,
    /// Only a frame that holds a request is answered, so a one-way sender never hears from us.
    #[default]
    OnRequest = 1,
    Always = 2,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct UecpSettings {
    /// Beside 0, which is everyone's.
    pub(crate) sites: BTreeSet<u16>,
    pub(crate) encoders: BTreeSet<u8>,
    /// The number of the one data set.
    pub(crate) data_set: u8,
    /// The number of the main service.
    pub(crate) service: u8,
    pub(crate) replies: ReplyMode,
}

impl Default for UecpSettings {
    fn default() -> Self {
        Self {
            sites: BTreeSet::new(),
            encoders: BTreeSet::new(),
            data_set: 1,
            service: 1,
            replies: ReplyMode::default(),
        }
    }
}

impl UecpSettings {
    pub(super) fn is_for_us(&self, site: u16, encoder: u8) -> bool {
        (site == 0 || self.sites.contains(&site))
            && (encoder == 0 || self.encoders.contains(&encoder))
    }
}
