//! What a message's event implies, as changed by the message's control codes.

use crate::rds::group::tmc::{TmcMessage, control, label};
use crate::rds::tables::event_kind;

const SPEED_LIMIT_STEP_KMH: u16 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Urgency {
    Normal,
    Urgent,
    ExtremelyUrgent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attributes {
    /// A message replaces an earlier one of the same class at the same place.
    pub(crate) update_class: u8,
    pub(crate) is_both_ways: bool,
    pub(crate) urgency: Urgency,
}

impl Attributes {
    /// `None` for an event code that is not assigned.
    pub(crate) fn of(message: &TmcMessage) -> Option<Self> {
        let kind = event_kind(message.event)?;
        let count = |code| message.values(label::CONTROL).filter(|value| *value == code).count();
        let is_turned = count(control::OTHER_DIRECTIONALITY) % 2 == 1;
        // The three levels wrap around, so one step down is two up.
        let steps = count(control::MORE_URGENT) + 2 * count(control::LESS_URGENT);
        let levels = [Urgency::Normal, Urgency::Urgent, Urgency::ExtremelyUrgent];
        Some(Self {
            update_class: kind.update_class,
            is_both_ways: kind.is_both_ways != is_turned,
            urgency: levels[(usize::from(kind.urgency) + steps) % levels.len()],
        })
    }
}

pub(crate) fn speed_limit_kmh(message: &TmcMessage) -> Option<u16> {
    message.values(label::SPEED_LIMIT).last().map(|steps| SPEED_LIMIT_STEP_KMH * steps)
}
