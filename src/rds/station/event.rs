//! What a station has been understood to say.

use crate::rds::group::frequency::{Frequency, FrequencyList};
use crate::rds::group::tmc::{TmcMessage, TmcService, TmcTable};
use crate::rds::group::{
    Announcement, Body, ClockTime, DabEnsemble, GroupType, Linkage, Pin, SlowLabel,
};
use crate::rds::tables::Names;
use crate::rds::tmc::TableId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum TextKind {
    Name,
    RadioText,
    PtyName,
    LongName,
    Enhanced,
}

/// A stretch of a text that RadioText+ marks, such as the artist or the title.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextTag {
    /// The content type, 1 to 63: 1 is a title, and 4 an artist.
    pub class: u8,
    /// The characters that it marks.
    pub text: String,
}

impl TextTag {
    pub(super) fn list(tags: &[(u8, String)]) -> Vec<Self> {
        tags.iter().map(|(class, text)| Self { class: *class, text: text.clone() }).collect()
    }

    /// The content type's name, such as `item.title`.
    pub fn class_name(&self) -> &'static str {
        Names::TAG_CLASSES.name(self.class)
    }
}

/// One thing that a group says or completes. It comes each time that it is sent.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Event {
    Pi(u16),
    Kind(GroupType),
    Tp(bool),
    Pty(u8),
    /// One flag of the decoder identification, by its segment.
    Di(u8, bool),
    Ta(bool),
    Music(bool),
    Frequencies(FrequencyList),
    PartialFrequencies(Vec<Frequency>),
    Text(TextKind, String),
    PartialText(TextKind, String),
    RadioTextFlag(bool),
    Pin(Pin),
    HasLinkage(bool),
    Country {
        ecc: u8,
        code: &'static str,
    },
    /// Any other variant of the slow labelling.
    Label(SlowLabel),
    Clock(ClockTime),
    Application(Announcement),
    Tags {
        kind: TextKind,
        toggle: bool,
        is_running: bool,
        /// The content type of each, and the text that it marks.
        tags: Vec<(u8, String)>,
    },
    Dab(DabEnsemble),
    /// About the other network with this PI.
    Eon(u16, EonEvent),
    Tmc(TmcEvent),
    /// A group of the transparent data channels, and all 32 of them once they have come.
    Transparent {
        address: u8,
        bytes: Vec<u8>,
        all: Option<Vec<u8>>,
    },
    InHouse(Body),
    /// A group that nothing here reads, and the application announced for it.
    Unknown(Body, Option<u16>),
    /// The group says something that cannot be.
    Invalid(&'static str),
}

/// Enhanced other networks information.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum EonEvent {
    Tp(bool),
    Ta(bool),
    Pty(u8),
    Name(String),
    Frequencies(Vec<Frequency>),
    Mapped { tuned: Option<Frequency>, other: Frequency },
    Linkage(Linkage),
    Pin(Pin),
    BroadcasterData(u16),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TmcEvent {
    Table(TmcTable),
    Service(TmcService),
    Country { ecc: u8, code: Option<&'static str> },
    Encryption { service_id: u8, encryption_id: u8, location_table: u8 },
    Provider(String),
    OtherFrequencies { pi: u16, frequencies: Vec<Frequency> },
    OtherStations([u16; 2]),
    OtherService { pi: u16, location_table: u8, scope: u8, service_id: u8 },
    Message { message: TmcMessage, is_encrypted: bool, table: TableId },
}
