//! The events that the library gives out: the part of [`Event`] that is of use to most programs.

use super::event::{Event, TextKind, TextTag};
use crate::rds::group::ClockTime;
use crate::rds::group::frequency::{Frequency, FrequencyList};

/// Something new that a station has said.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StationEvent {
    /// When the group that completed it began, in seconds from the start of the input. Hex logs
    /// have no such time.
    pub time_s: Option<f64>,
    /// The station's programme identification.
    pub pi: u16,
    /// What is new.
    pub change: Change,
}

/// A field that has come for the first time, or with a new value.
///
/// The methods of [`StationState`](super::StationState) with the same names say more of each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// The station has come on the air, as the first or in place of another.
    OnAir,
    /// The programme service name (PS).
    Name(String),
    /// The long programme service name.
    LongName(String),
    /// RadioText.
    RadioText(String),
    /// Enhanced RadioText.
    EnhancedRadioText(String),
    /// The tags of RadioText+ or eRT+.
    Tags(Vec<TextTag>),
    /// The programme type (PTY).
    ProgrammeType(u8),
    /// The station's own name for its programme type (PTYN).
    ProgrammeTypeName(String),
    /// The traffic programme flag (TP).
    TrafficProgramme(bool),
    /// The traffic announcement flag (TA).
    TrafficAnnouncement(bool),
    /// Music, or else speech.
    Music(bool),
    /// The extended country code.
    Ecc(u8),
    /// Date and time, sent once a minute.
    Clock(ClockTime),
    /// A list of alternative frequencies (AF).
    #[non_exhaustive]
    Frequencies {
        /// The transmitter that the list is for, if the station has a list for each (method B).
        tuned_khz: Option<u32>,
        /// Where the same programme is.
        same_khz: Vec<u32>,
        /// Where its regional variants are.
        regional_khz: Vec<u32>,
    },
}

impl Change {
    pub(super) fn of(event: Event) -> Option<Self> {
        Some(match event {
            Event::Text(TextKind::Name, text) => Self::Name(text),
            Event::Text(TextKind::LongName, text) => Self::LongName(text),
            Event::Text(TextKind::RadioText, text) => Self::RadioText(text),
            Event::Text(TextKind::Enhanced, text) => Self::EnhancedRadioText(text),
            Event::Text(TextKind::PtyName, text) => Self::ProgrammeTypeName(text),
            Event::Tags { tags, .. } => Self::Tags(TextTag::list(&tags)),
            Event::Pty(pty) => Self::ProgrammeType(pty),
            Event::Tp(tp) => Self::TrafficProgramme(tp),
            Event::Ta(ta) => Self::TrafficAnnouncement(ta),
            Event::Music(is_music) => Self::Music(is_music),
            Event::Country { ecc, .. } => Self::Ecc(ecc),
            Event::Clock(time) => Self::Clock(time),
            Event::Frequencies(FrequencyList::Plain(list)) => Self::Frequencies {
                tuned_khz: None,
                same_khz: khz(&list),
                regional_khz: Vec::new(),
            },
            Event::Frequencies(FrequencyList::Paired { tuned, same, regional }) => {
                Self::Frequencies {
                    tuned_khz: Some(tuned.khz()),
                    same_khz: khz(&same),
                    regional_khz: khz(&regional),
                }
            }
            _ => return None,
        })
    }
}

fn khz(list: &[Frequency]) -> Vec<u32> {
    list.iter().map(|frequency| frequency.khz()).collect()
}
