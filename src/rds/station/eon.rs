//! What a station says about other networks (EON).

use std::collections::BTreeMap;

use super::event::EonEvent;
use super::text::TextBuffer;
use crate::rds::group::EonItem;
use crate::rds::group::frequency::{Frequency, ListReader};

/// Several times what any broadcaster has. Only damaged input reaches it.
const MAX_NETWORKS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct EonAssembler(BTreeMap<u16, (TextBuffer, ListReader)>);

impl EonAssembler {
    pub(super) fn read(&mut self, pi: u16, item: EonItem) -> Vec<EonEvent> {
        if self.0.len() >= MAX_NETWORKS && !self.0.contains_key(&pi) {
            self.0.clear();
        }
        let (name, list) =
            self.0.entry(pi).or_insert_with(|| (TextBuffer::name(), ListReader::default()));
        let event = match item {
            EonItem::Name { segment, characters } => {
                name.receive(segment.into(), &[Some(characters)]).map(EonEvent::Name)
            }
            EonItem::Frequencies(codes) => list.push(codes).map(EonEvent::Frequencies),
            EonItem::Mapped { place, codes: [tuned, other] } => {
                let band =
                    if place == EonItem::LF_MF_PLACE { Frequency::lf_mf } else { Frequency::fm };
                band(other).map(|other| EonEvent::Mapped { tuned: Frequency::fm(tuned), other })
            }
            EonItem::Linkage(linkage) => Some(EonEvent::Linkage(linkage)),
            EonItem::Programme(programme) => {
                return vec![EonEvent::Pty(programme.pty), EonEvent::Ta(programme.ta)];
            }
            EonItem::Pin(pin) => pin.is_valid().then_some(EonEvent::Pin(pin)),
            EonItem::Unparsed { variant, data } => {
                (variant == EonItem::BROADCASTER).then_some(EonEvent::BroadcasterData(data))
            }
        };
        event.into_iter().collect()
    }
}
