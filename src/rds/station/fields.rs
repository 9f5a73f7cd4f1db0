//! The latest value of each of a station's fields.

use std::collections::BTreeMap;

use super::event::{EonEvent, Event, TextKind, TmcEvent};
use crate::rds::group::frequency::{Frequency, FrequencyList};
use crate::rds::group::tmc::TmcMessage;
use crate::rds::tables::event_kind;

/// Past this, the oldest traffic message or field of another network makes room.
const MAX_FIELDS: usize = 1000;

/// Which field an event sets. An event replaces the one before it with the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Pi,
    Tp,
    Ta,
    Pty,
    Music,
    Di { segment: u8 },
    PlainFrequencies,
    PairedFrequencies { tuned: Frequency },
    Text(TextKind),
    PartialText(TextKind),
    Tags(TextKind),
    Pin,
    HasLinkage,
    Country,
    Label { variant: u8 },
    Clock,
    Application { aid: u16 },
    Dab { ensemble: u16 },
    Eon(u16, EonKey),
    Tmc(TmcKey),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum EonKey {
    Tp,
    Ta,
    Pty,
    Name,
    Frequencies,
    /// A network has many of these at once.
    Mapped(Option<Frequency>, Frequency),
    Linkage,
    Pin,
    BroadcasterData,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum TmcKey {
    Table,
    Service,
    Provider,
    /// Each direction of a place may have a message in each update class.
    Message {
        location: u16,
        is_negative: bool,
        class: UpdateClass,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum UpdateClass {
    Known(u8),
    OfUnknownEvent(u16),
}

impl Key {
    /// `None` for raw data, and for what only concerns one group.
    fn of(event: &Event) -> Option<Self> {
        Some(match event {
            Event::Pi(_) => Self::Pi,
            Event::Tp(_) => Self::Tp,
            Event::Ta(_) => Self::Ta,
            Event::Pty(_) => Self::Pty,
            Event::Music(_) => Self::Music,
            Event::Di(segment, _) => Self::Di { segment: *segment },
            Event::Frequencies(FrequencyList::Plain(_)) => Self::PlainFrequencies,
            Event::Frequencies(FrequencyList::Paired { tuned, .. }) => {
                Self::PairedFrequencies { tuned: *tuned }
            }
            Event::Text(kind, _) => Self::Text(*kind),
            Event::PartialText(kind, _) => Self::PartialText(*kind),
            Event::Tags { kind, tags, .. } if !tags.is_empty() => Self::Tags(*kind),
            Event::Pin(_) => Self::Pin,
            Event::HasLinkage(_) => Self::HasLinkage,
            Event::Country { .. } => Self::Country,
            Event::Label(label) => Self::Label { variant: label.variant },
            Event::Clock(_) => Self::Clock,
            Event::Application(announcement) => Self::Application { aid: announcement.aid },
            Event::Dab(ensemble) => Self::Dab { ensemble: ensemble.id },
            Event::Eon(pi, event) => Self::Eon(*pi, EonKey::of(event)),
            Event::Tmc(event) => Self::Tmc(TmcKey::of(event)?),
            _ => return None,
        })
    }

    /// A station may send any number of these.
    fn is_expendable(self) -> bool {
        matches!(self, Self::Eon(..) | Self::Tmc(_))
    }
}

impl EonKey {
    fn of(event: &EonEvent) -> Self {
        match event {
            EonEvent::Tp(_) => Self::Tp,
            EonEvent::Ta(_) => Self::Ta,
            EonEvent::Pty(_) => Self::Pty,
            EonEvent::Name(_) => Self::Name,
            EonEvent::Frequencies(_) => Self::Frequencies,
            EonEvent::Mapped { tuned, other } => Self::Mapped(*tuned, *other),
            EonEvent::Linkage(_) => Self::Linkage,
            EonEvent::Pin(_) => Self::Pin,
            EonEvent::BroadcasterData(_) => Self::BroadcasterData,
        }
    }
}

impl TmcKey {
    fn of(event: &TmcEvent) -> Option<Self> {
        match event {
            TmcEvent::Table(_) => Some(Self::Table),
            TmcEvent::Service(_) => Some(Self::Service),
            TmcEvent::Provider(_) => Some(Self::Provider),
            TmcEvent::Message { message, .. } => Some(Self::of_message(message)),
            _ => None,
        }
    }

    fn of_message(message: &TmcMessage) -> Self {
        let class = match event_kind(message.event) {
            Some(kind) => UpdateClass::Known(kind.update_class),
            None => UpdateClass::OfUnknownEvent(message.event),
        };
        Self::Message { location: message.location, is_negative: message.is_negative, class }
    }
}

/// A field that is new, or has changed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Update {
    pub(crate) event: Event,
    pub(crate) previous: Option<Event>,
}

#[derive(Clone, Debug)]
struct Field {
    event: Event,
    /// The number of the update that set it.
    serial: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Fields {
    fields: BTreeMap<Key, Field>,
    updates: u64,
}

impl Fields {
    pub(super) fn set(&mut self, event: &Event) -> Option<Update> {
        let key = Key::of(event)?;
        match self.get(key) {
            Some(current) if current == event => return None,
            None if self.fields.len() >= MAX_FIELDS => self.make_room(),
            _ => {}
        }
        self.updates += 1;
        let previous =
            self.fields.insert(key, Field { event: event.clone(), serial: self.updates });
        Some(Update { event: event.clone(), previous: previous.map(|field| field.event) })
    }

    /// Drops the oldest expendable field. With none, a flood of wrong blocks has filled the room,
    /// and the newest field is the likeliest to be one of them.
    fn make_room(&mut self) {
        let serials = || self.fields.iter().map(|(key, field)| (field.serial, *key));
        let oldest = serials().filter(|(_, key)| key.is_expendable()).min();
        if let Some((_, key)) = oldest.or_else(|| serials().max()) {
            self.fields.remove(&key);
        }
    }

    pub(super) fn get(&self, key: Key) -> Option<&Event> {
        self.fields.get(&key).map(|field| &field.event)
    }

    /// All of them, in the order in which they last changed.
    pub(super) fn in_order(&self) -> Vec<&Event> {
        let mut fields: Vec<&Field> = self.fields.values().collect();
        fields.sort_by_key(|field| field.serial);
        fields.into_iter().map(|field| &field.event).collect()
    }
}
