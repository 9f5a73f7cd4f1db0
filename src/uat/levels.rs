//! The weakest level so far at which each kind of message has decoded.

use super::frame::MessageKind;
use super::reception::Reception;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelRecord {
    pub(crate) kind: MessageKind,
    pub(crate) level: f64,
}

/// One for each [`MessageKind`].
#[derive(Default)]
pub(crate) struct LowestLevels([Option<f64>; 3]);

impl LowestLevels {
    /// The new record, if this reception sets one.
    pub(crate) fn update(&mut self, reception: &Reception) -> Option<LevelRecord> {
        let kind = reception.payload.as_ref()?.kind();
        let level = reception.arrival.rounded_level()?;
        let lowest = &mut self.0[kind as usize];
        if lowest.is_some_and(|lowest| lowest <= level) {
            return None;
        }
        *lowest = Some(level);
        Some(LevelRecord { kind, level })
    }
}
