//! How much the receiver may conclude from a damaged block.

use crate::fm::front_end::FrontEndMode;

/// Error correction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fec {
    /// Only blocks that pass their check as received
    Off,
    /// Repair from sliced bits
    Hard,
    /// Repair by how sure each symbol is
    #[default]
    Soft,
}

/// The receiver's settings. The default hears the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Error correction.
    pub fec: Fec,
    /// Whether what the station sent before weighs on a block.
    pub memory: bool,
    /// Whether neighbours, echoes and impulses are removed before decoding. MPX has only impulses.
    pub front_end: FrontEndMode,
    /// Whether streams 1 to 3 of RDS2 are received too, which takes about four times as long.
    pub streams: bool,
    /// Without `streams`, look for them now and then, for a summary to mention.
    pub(crate) detect_streams: bool,
    /// Give IQ the wider channel of `streams`, which improves stereo separation.
    pub(crate) wide_channel: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            fec: Fec::default(),
            memory: true,
            front_end: FrontEndMode::default(),
            streams: false,
            detect_streams: false,
            wide_channel: false,
        }
    }
}
