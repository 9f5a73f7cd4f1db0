//! Everything that a station sends. `rds::control` has the ways to change it.

pub(crate) mod conflict;
pub(crate) mod section;
pub(crate) mod sections;
pub(crate) mod tags;
pub(crate) mod value;

use sections::{OtherNetwork, PairedList, RawData, Tmc};
use tags::TagSetting;

use crate::rds::group::frequency::Frequency;
use crate::rds::group::{GroupType, Pin};

/// A station's settings. They can always be sent: a change that could not be is refused.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    pub(crate) pi: Option<u16>,
    pub(crate) rbds: bool,
    pub(crate) ps: Option<String>,
    pub(crate) pty: u8,
    pub(crate) tp: bool,
    pub(crate) ta: bool,
    pub(crate) is_speech: bool,
    pub(crate) di: u8,
    pub(crate) af: Vec<Frequency>,
    pub(crate) af_b: Vec<PairedList>,
    pub(crate) rt: Option<String>,
    /// The A/B flag to start with, or to change to. It turns by itself with each new text.
    pub(crate) ab: Option<bool>,
    pub(crate) artist: Option<String>,
    pub(crate) title: Option<String>,
    pub(crate) rt_plus: Vec<TagSetting>,
    /// The running and toggle bits of RadioText+, where a command has set them.
    pub(crate) item_flags: Option<(bool, bool)>,
    pub(crate) ptyn: Option<String>,
    pub(crate) long_ps: Option<String>,
    pub(crate) ert: Option<String>,
    pub(crate) ert_is_ucs2: bool,
    pub(crate) ert_plus: Vec<TagSetting>,
    pub(crate) ecc: Option<u8>,
    pub(crate) language: Option<u8>,
    pub(crate) pin: Option<Pin>,
    pub(crate) clock: bool,
    pub(crate) fast_switching: bool,
    pub(crate) other_networks: Vec<OtherNetwork>,
    pub(crate) tmc: Option<Tmc>,
    pub(crate) raw: Vec<RawData>,
    pub(crate) sequence: Vec<GroupType>,
    /// Scales the whole multiplex, where a command has set it.
    pub(crate) volume: Option<f32>,
}

impl Station {
    /// A station that sends its PI, a blank name and nothing else.
    pub fn new(pi: u16) -> Self {
        Self { pi: Some(pi), ..Self::default() }
    }

    /// The programme identification, if it has been given one.
    pub fn pi(&self) -> Option<u16> {
        self.pi
    }

    /// The RadioText, made from artist and title if there is no other.
    pub fn radiotext(&self) -> Option<String> {
        match (&self.rt, &self.artist, &self.title) {
            (None, Some(artist), Some(title)) => Some(format!("{artist} - {title}")),
            (text, artist, title) => text.as_ref().or(artist.as_ref()).or(title.as_ref()).cloned(),
        }
    }

    pub(crate) fn radiotext_tags(&self) -> Vec<TagSetting> {
        let mut all = Vec::new();
        for (class, words) in [(tags::ARTIST, &self.artist), (tags::TITLE, &self.title)] {
            if let Some(words) = words.clone() {
                all.push(TagSetting::Words { class, words });
            }
        }
        all.extend_from_slice(&self.rt_plus);
        all
    }

    pub(crate) fn sends_clock(&self) -> bool {
        self.clock
    }
}
