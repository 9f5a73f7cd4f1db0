//! The fields of a station, and which of them an event sets.

use super::event::{EonEvent, Event, TextKind, TmcEvent};
use crate::rds::group::frequency::Frequency;
use crate::rds::group::tmc::TmcMessage;
use crate::rds::tables::event_kind;

/// Which field an event sets. An event replaces the one before it with the same key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    Pi,
    Tp,
    Ta,
    Pty,
    Music,
    Di {
        segment: u8,
    },
    /// A transmitter may have several lists at once, each in its own slot.
    Frequencies {
        tuned: Option<Frequency>,
        slot: u8,
    },
    PartialFrequencies,
    Text(TextKind),
    PartialText(TextKind),
    Tags(TextKind),
    Pin,
    HasLinkage,
    Country,
    Label {
        variant: u8,
    },
    Clock,
    Application {
        aid: u16,
    },
    Dab {
        ensemble: u16,
    },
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
    pub(super) fn of(event: &Event) -> Option<Self> {
        Some(match event {
            Event::Pi(_) => Self::Pi,
            Event::Tp(_) => Self::Tp,
            Event::Ta(_) => Self::Ta,
            Event::Pty(_) => Self::Pty,
            Event::Music(_) => Self::Music,
            Event::Di(segment, _) => Self::Di { segment: *segment },
            Event::Frequencies(list) => Self::Frequencies { tuned: list.tuned(), slot: 0 },
            Event::PartialFrequencies(_) => Self::PartialFrequencies,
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
    pub(super) fn is_expendable(self) -> bool {
        matches!(self, Self::Eon(..) | Self::Tmc(_))
    }

    /// The field lies in one block and is sent again and again, so a change can wait for a repeat.
    pub(super) fn is_repeated(self) -> bool {
        match self {
            Self::Tp | Self::Ta | Self::Pty | Self::Music | Self::Di { .. } => true,
            Self::HasLinkage | Self::Country | Self::Label { .. } => true,
            Self::Eon(_, key) => matches!(key, EonKey::Tp | EonKey::Pty | EonKey::Linkage),
            _ => false,
        }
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
