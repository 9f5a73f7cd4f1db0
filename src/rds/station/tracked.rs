//! One of the stations that a decoder follows.

use super::assembler::Assembler;
use super::calendar::Moment;
use super::decoded::Decoded;
use super::event::Event;
use super::identity::Hearing;
use super::state::StationState;
use crate::rds::rds2::{GroupC, Rds2Decoder};
use crate::rds::{RawGroup, Reception};

/// A station whose PI has come this often is back with its first group. Others must prove themselves
/// again, since a wrong PI that came twice is likely to come a third time.
const ESTABLISHED_PI_COUNT: u64 = 8;

#[derive(Clone, Debug)]
pub(super) struct Tracked {
    pub(super) assembler: Assembler,
    rds2: Rds2Decoder,
    pub(super) state: StationState,
    /// The numbers, on the channel, of its first group, its last with a PI, and its last.
    pub(super) first_index: u64,
    pub(super) last_pi_index: u64,
    last_index: u64,
}

impl Tracked {
    pub(super) fn new(first: &Hearing, wants_partial: bool) -> Self {
        Self {
            assembler: Assembler::new(first.pi, wants_partial),
            rds2: Rds2Decoder::default(),
            state: StationState::new(first.pi, first.moment),
            first_index: first.index,
            last_pi_index: first.index,
            last_index: first.index,
        }
    }

    pub(super) fn is_established(&self) -> bool {
        self.state.pi_count() >= ESTABLISHED_PI_COUNT
    }

    pub(super) fn hear(&mut self, hearing: &Hearing) {
        self.state.hear_pi(hearing.pi_state, hearing.moment);
        self.last_pi_index = hearing.index;
    }

    pub(super) fn read(
        &mut self,
        group: &RawGroup,
        index: u64,
        moment: Moment,
        decoded: &mut Decoded,
    ) {
        decoded.events.reserve(8);
        decoded.events.push(Event::Pi(self.state.pi()));
        if self.assemble(group, index, &mut decoded.events) {
            self.state.apply(&decoded.events, moment, &mut decoded.updates);
        }
    }

    /// Reads a group of one of the further streams of RDS2.
    pub(super) fn read_rds2(
        &mut self,
        reception: &Reception,
        moment: Moment,
        decoded: &mut Decoded,
    ) {
        let rds2 = self.rds2.read(reception, &mut self.state.rds2);
        if let Some(GroupC::Tunnelled(group)) = &rds2.group {
            // It comes beside the groups of stream 0, and takes none of their time.
            self.read(group, self.last_index, moment, decoded);
        }
        decoded.rds2 = Some(rds2);
    }

    /// Returns whether the events are credible. The station went on sending while it was not heard.
    pub(super) fn assemble(
        &mut self,
        group: &RawGroup,
        index: u64,
        events: &mut Vec<Event>,
    ) -> bool {
        let missed = index.saturating_sub(self.last_index + 1);
        self.last_index = index;
        self.assembler.lose(usize::try_from(missed).unwrap_or(usize::MAX));
        self.assembler.read(group, events)
    }
}
