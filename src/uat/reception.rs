//! What is known about one burst.

use std::time::Duration;

use super::fields::round_to;
use super::frame::{Link, Payload};
use super::packet::Packet;

/// When and how strongly a burst came. Logs and saved packets may say only part of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Arrival {
    /// Since 1970; but a [`Receiver`](super::Receiver) counts from its first sample.
    pub(crate) time: Option<Duration>,
    /// The measure of fisb-978: the mean size of the discriminator's output over the sync word, in
    /// millions, for 16-bit samples.
    pub(crate) level: Option<f64>,
    /// Power in dB of full scale.
    pub(crate) rssi_db: Option<f64>,
    pub(crate) sync_errors: u8,
}

impl Arrival {
    /// The level to two decimals, as it is shown and compared.
    pub(crate) fn rounded_level(&self) -> Option<f64> {
        self.level.map(|level| round_to(level, 2))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockOutcome {
    /// With this many bytes changed.
    Corrected(u8),
    Failed,
    /// It lies after the end of the uplink's content, and is taken to be zeros.
    Unused,
}

impl BlockOutcome {
    /// The number that fisb-978 prints.
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::Corrected(bytes) => bytes.min(97),
            Self::Failed => 98,
            Self::Unused => 99,
        }
    }

    pub(crate) fn from_code(code: u8) -> Self {
        let special = [Self::Failed, Self::Unused].into_iter().find(|case| case.code() == code);
        special.unwrap_or(Self::Corrected(code))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reception {
    pub(crate) link: Link,
    pub(crate) arrival: Arrival,
    /// `None` if the burst could not be corrected.
    pub(crate) payload: Option<Payload>,
    /// One for ADS-B, six for an uplink.
    pub(crate) blocks: Vec<BlockOutcome>,
    /// Present where it was the input, or was asked for.
    pub(crate) packet: Option<Packet>,
}

impl Reception {
    pub(crate) fn corrected_bytes(&self) -> u32 {
        let count = |block: &BlockOutcome| match block {
            BlockOutcome::Corrected(bytes) => u32::from(*bytes),
            BlockOutcome::Failed | BlockOutcome::Unused => 0,
        };
        self.blocks.iter().map(count).sum()
    }
}
