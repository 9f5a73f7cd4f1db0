//! What a station says about other networks (EON).

use std::collections::BTreeMap;

use super::EonEvent;
use super::text::TextBuffer;
use crate::rds::group::OtherItem;
use crate::rds::group::frequency::{Frequency, ListReader};

/// Several times what any broadcaster has. Only damaged input reaches it.
const MAX_NETWORKS: usize = 64;

#[derive(Clone, Debug, Default)]
pub(super) struct Networks(BTreeMap<u16, (TextBuffer, ListReader)>);

impl Networks {
    pub(super) fn read(&mut self, pi: u16, item: OtherItem) -> Vec<EonEvent> {
        if self.0.len() >= MAX_NETWORKS && !self.0.contains_key(&pi) {
            self.0.clear();
        }
        let (name, list) = self.0.entry(pi).or_insert_with(|| (TextBuffer::name(), <_>::default()));
        let field = match item {
            OtherItem::Name { segment, characters } => {
                name.receive(segment.into(), &[Some(characters)]).map(EonEvent::Name)
            }
            OtherItem::Frequencies(codes) => list.push(codes).map(EonEvent::Frequencies),
            OtherItem::Mapped { place, codes: [tuned, other] } => {
                let band =
                    if place == OtherItem::LF_MF_PLACE { Frequency::lf_mf } else { Frequency::fm };
                band(other).map(|other| EonEvent::Mapped { tuned: Frequency::fm(tuned), other })
            }
            OtherItem::Linkage(linkage) => Some(EonEvent::Linkage(linkage)),
            OtherItem::AudioProcessor(programme) => {
                return vec![EonEvent::Pty(programme.pty), EonEvent::Ta(programme.ta)];
            }
            OtherItem::Pin(pin) => pin.is_valid().then_some(EonEvent::Pin(pin)),
            OtherItem::Unparsed { variant, data } => {
                (variant == OtherItem::BROADCASTER).then_some(EonEvent::BroadcasterData(data))
            }
        };
        field.into_iter().collect()
    }
}
