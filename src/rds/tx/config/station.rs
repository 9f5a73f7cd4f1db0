//! A station's settings.

use std::time::Duration;

use super::sections::{ItemFlags, ListedText, OtherNetwork, PairedList, RawData, TimeSetting, Tmc};
use super::tags::TagSetting;
use crate::rds::group::frequency::Frequency;
use crate::rds::group::{GroupType, Pin};

const DI_STEREO: u8 = 1;

/// A station's settings. They can always be sent: a change that could not be is refused.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    pub(crate) pi: Option<u16>,
    pub(crate) rbds: bool,
    pub(crate) ps: Option<String>,
    pub(crate) dynamic_ps: Option<String>,
    pub(crate) page_time: Option<Duration>,
    pub(crate) pty: u8,
    pub(crate) tp: bool,
    pub(crate) ta: bool,
    pub(crate) is_speech: bool,
    pub(crate) di: Option<u8>,
    pub(crate) af: Vec<Frequency>,
    pub(crate) af_b: Vec<PairedList>,
    pub(crate) rt: Option<String>,
    /// Sent in turn while there is no `rt`.
    pub(crate) rt_list: Vec<ListedText>,
    /// Takes turns with whatever else is sent.
    pub(crate) rt2: Option<String>,
    pub(crate) rt_template: Option<String>,
    pub(crate) text_time: Option<Duration>,
    /// The A/B flag to start with, or to change to. It turns by itself with each new text.
    pub(crate) ab: Option<bool>,
    pub(crate) artist: Option<String>,
    pub(crate) title: Option<String>,
    pub(crate) rt_plus: Vec<TagSetting>,
    /// The running and toggle bits of RadioText+, where a command has set them.
    pub(crate) item_flags: Option<ItemFlags>,
    pub(crate) ptyn: Option<String>,
    pub(crate) long_ps: Option<String>,
    pub(crate) ert: Option<String>,
    pub(crate) ert_is_ucs2: bool,
    pub(crate) ert_plus: Vec<TagSetting>,
    pub(crate) enhanced_item_flags: Option<ItemFlags>,
    pub(crate) ecc: Option<u8>,
    pub(crate) language: Option<u8>,
    pub(crate) pin: Option<Pin>,
    pub(crate) clock: bool,
    pub(crate) time_setting: Option<TimeSetting>,
    pub(crate) clock_trim_ms: i16,
    pub(crate) fast_switching: bool,
    pub(crate) other_networks: Vec<OtherNetwork>,
    pub(crate) tmc: Option<Tmc>,
    pub(crate) raw: Vec<RawData>,
    pub(crate) sequence: Vec<GroupType>,
    /// Scales the whole multiplex, where a command has set it.
    pub(crate) volume: Option<f32>,
    /// The peaks of the pilot and of streams 0 to 3 as shares of 75 kHz, where a command has set
    /// them.
    pub(crate) carrier_levels: Option<[f32; 5]>,
    pub(crate) is_rds_off: bool,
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

    pub(crate) fn sends_clock(&self) -> bool {
        self.clock
    }

    pub(crate) fn is_north_american(&self) -> bool {
        self.rbds
    }

    /// Says that the sound is stereo, unless the decoder identification has been given.
    pub(crate) fn default_to_stereo(&mut self) {
        self.di.get_or_insert(DI_STEREO);
    }

    /// This station with the RadioText of another.
    pub(crate) fn with_text_of(&self, other: &Self) -> Self {
        let mut station = Self {
            rt: other.rt.clone(),
            rt_list: other.rt_list.clone(),
            artist: other.artist.clone(),
            title: other.title.clone(),
            rt_plus: other.rt_plus.clone(),
            ..self.clone()
        };
        station.drop_given_tags();
        station
    }

    /// Ends RadioText+ that came as ready-made groups: their places were in another text.
    pub(crate) fn drop_given_tags(&mut self) {
        self.raw.retain(|raw| !(raw.is_live && raw.stands_for_rt_plus()));
    }
}
