//! What the receiver hands on.

use crate::rds::raw_group::RawGroup;

/// How a block came to have its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlockState {
    /// It passed its check as it was received.
    Clean,
    /// It was damaged, and its symbols and check word show what was sent, alone or with the
    /// block that repeats it in the same group.
    Repaired,
    /// Its symbols were decisive only together with what the station sent before.
    FromMemory,
    /// It has no value.
    Lost,
}

/// One group's worth of reception.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// The words that arrived.
    pub group: RawGroup,
    /// How each of them arrived.
    pub states: [BlockState; 4],
    /// When the group began, from the start of the input. Hex logs have no such time.
    pub time_s: Option<f64>,
    /// Energy per bit over noise density, where there was a signal to measure.
    pub ebn0_db: Option<f32>,
    /// 0 for the subcarrier at 57 kHz, and 1 to 3 for those of RDS2, whose groups hold no PI.
    pub stream: u8,
    /// Bit n is set if stream n is known to be on the air, though it is not being decoded.
    pub(crate) other_streams: u8,
}

/// A group that something else has checked, such as a line of a log.
impl From<RawGroup> for Reception {
    fn from(group: RawGroup) -> Self {
        let states = group.0.map(|word| word.map_or(BlockState::Lost, |_| BlockState::Clean));
        Self { group, states, time_s: None, ebn0_db: None, stream: 0, other_streams: 0 }
    }
}

impl Reception {
    pub(super) fn lose(&mut self, block_index: usize) {
        self.group.0[block_index] = None;
        self.states[block_index] = BlockState::Lost;
    }
}
