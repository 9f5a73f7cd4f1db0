//! Everything that a station sends.

mod file;
mod sections;
pub(crate) mod tags;
pub(crate) mod value;
mod warnings;

pub(super) use sections::OtherNetwork;
use sections::{PairedList, RawData, Tmc};
use tags::TagSetting;
use value::Parsed;

use super::content;
use crate::rds::Error;
use crate::rds::group::frequency::Frequency;
use crate::rds::group::{GroupType, Pin};
use crate::rds::tables::{Names, pi_of_callsign};

const KEYS: &str = "pi, callsign, rbds, ps, pty, tp, ta, ms, di, af, rt, ab, artist, title, ptyn, long_ps, ert, \
    ert_encoding, ecc, language, pin, clock, fast_switching, sequence, [rt_plus], [ert_plus], [[af_b]], \
    [[other_network]], [tmc], [[raw]]";

/// Something with keys: the station, or a table in its file.
trait Section {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()>;

    /// The section under `key`; a new one, if there may be several.
    fn section(&mut self, _key: &str) -> Option<&mut dyn Section> {
        None
    }

    /// Whether its keys make a whole.
    fn check(&self) -> Parsed<()> {
        Ok(())
    }
}

/// Keys that are each sound cannot be sent together.
pub(crate) struct Conflict {
    pub(super) key: &'static str,
    pub(super) part: Part,
    pub(super) reason: String,
}

/// What is at fault under a key, counted in the order of the file.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Whole,
    Section(usize),
    InnerKey(usize),
}

impl Conflict {
    pub(super) fn new(key: &'static str, reason: String) -> Self {
        Self { key, part: Part::Whole, reason }
    }
}

fn unknown_key(known: &str) -> Parsed<()> {
    Err(format!("there is no such key here; the keys are {known}"))
}

/// A station's settings. They can always be sent: a change that could not be is refused.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Station {
    pub(crate) pi: Option<u16>,
    pub(super) rbds: bool,
    pub(super) ps: Option<String>,
    pub(super) pty: u8,
    pub(super) tp: bool,
    pub(super) ta: bool,
    pub(super) is_speech: bool,
    pub(super) di: u8,
    pub(super) af: Vec<Frequency>,
    pub(super) af_b: Vec<PairedList>,
    pub(crate) rt: Option<String>,
    /// The A/B flag to start with, or to change to. It turns by itself with each new text.
    pub(super) ab: Option<bool>,
    pub(crate) artist: Option<String>,
    pub(crate) title: Option<String>,
    pub(crate) rt_plus: Vec<TagSetting>,
    /// The running and toggle bits of RadioText+, where a command has set them.
    pub(crate) item_flags: Option<(bool, bool)>,
    pub(super) ptyn: Option<String>,
    pub(super) long_ps: Option<String>,
    pub(super) ert: Option<String>,
    pub(super) ert_is_ucs2: bool,
    pub(super) ert_plus: Vec<TagSetting>,
    pub(super) ecc: Option<u8>,
    pub(super) language: Option<u8>,
    pub(super) pin: Option<Pin>,
    pub(crate) clock: bool,
    pub(super) fast_switching: bool,
    pub(super) other_networks: Vec<OtherNetwork>,
    pub(super) tmc: Option<Tmc>,
    pub(super) raw: Vec<RawData>,
    pub(super) sequence: Vec<GroupType>,
}

impl Station {
    /// A station that sends its PI, a blank name and nothing else.
    pub fn new(pi: u16) -> Self {
        Self { pi: Some(pi), ..Self::default() }
    }

    /// Reads a station file.
    ///
    /// # Errors
    /// With the line, the key and the reason.
    pub fn from_toml(source: &str) -> Result<Self, Error> {
        Self::from_file(source, false).map(|(station, _)| station)
    }

    /// Also gives warnings. With `rbds`, programme types are read as North American names, unless
    /// the file has one that only Europe knows.
    pub(crate) fn from_file(source: &str, rbds: bool) -> Result<(Self, Vec<String>), Error> {
        let read = |rbds| file::read(source, rbds);
        read(rbds).or_else(|error| read(false).map_err(|_| Error::Setting(error)))
    }

    /// Sets a key of the station file to a value as it would be typed in a flag:
    /// `set("ps", "MY RADIO")`, `set("af", "98.5, 104.1")`. A new text drops the tags of the old.
    ///
    /// # Errors
    /// With the key and the reason. The station is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_all(&[(key, value)])
    }

    /// Sets keys that belong together: RadioText with the artist and title in it, for one.
    pub(crate) fn set_all(&mut self, changes: &[(&str, &str)]) -> Result<(), Error> {
        self.revise(|station| {
            for (key, _) in changes {
                match *key {
                    "rt" => {
                        (station.artist, station.title, station.rt_plus) = (None, None, Vec::new())
                    }
                    "artist" | "title" => (station.rt, station.rt_plus) = (None, Vec::new()),
                    "ert" => station.ert_plus.clear(),
                    "af" => station.af_b.clear(),
                    _ => {}
                }
            }
            let set = |(key, text): &(&str, &str)| {
                Section::set(station, key, text).map_err(|why| format!("{key}: {why}"))
            };
            changes.iter().try_for_each(set)
        })
    }

    /// Keeps an edit only if the result can be sent.
    pub(crate) fn revise(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Result<(), Error> {
        let mut revised = self.clone();
        edit(&mut revised).map_err(Error::Setting)?;
        revised.conflict().map_err(|it| Error::Setting(format!("{}: {}", it.key, it.reason)))?;
        *self = revised;
        Ok(())
    }

    /// The RadioText, made from artist and title if there is no other.
    pub(crate) fn radiotext(&self) -> Option<String> {
        let song: Vec<&str> =
            [&self.artist, &self.title].into_iter().flatten().map(String::as_str).collect();
        self.rt.clone().or((!song.is_empty()).then(|| song.join(" - ")))
    }

    pub(crate) fn radiotext_tags(&self) -> Vec<TagSetting> {
        let song = [(tags::ARTIST, &self.artist), (tags::TITLE, &self.title)];
        let song = song
            .into_iter()
            .filter_map(|(class, words)| Some(TagSetting::Words(class, words.clone()?)));
        song.chain(self.rt_plus.iter().cloned()).collect()
    }

    fn conflict(&self) -> Result<(), Conflict> {
        if !self.af.is_empty() && !self.af_b.is_empty() {
            return Err(Conflict::new("af", "a station sends either af or af_b".into()));
        }
        content::check(self)
    }
}

impl Section for Station {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "pi" => self.pi = Some(value::hex(text, 4)?),
            "callsign" => {
                let not_one =
                    || format!("{text:?} is no call sign with a PI: K or W and three more letters");
                (self.pi, self.rbds) = (Some(pi_of_callsign(text).ok_or_else(not_one)?), true);
            }
            "rbds" => self.rbds = value::switch(text)?,
            "ps" => self.ps = value::rds_text(text, 8)?,
            "pty" => self.pty = value::named(text, Names::programme_types(self.rbds), 31, 1)?,
            "tp" => self.tp = value::switch(text)?,
            "ta" => self.ta = value::switch(text)?,
            "ms" => self.is_speech = !value::either(text, ["speech", "music"])?,
            "di" => self.di = value::flags(text, Names::DI)?,
            "af" => self.af = value::frequencies(text)?,
            "rt" => self.rt = value::rds_text(text, 64)?,
            "ab" => self.ab = Some(value::either(text, ["A", "B"])?),
            "artist" => self.artist = value::rds_text(text, 64)?,
            "title" => self.title = value::rds_text(text, 64)?,
            "ptyn" => self.ptyn = value::rds_text(text, 8)?,
            "long_ps" => self.long_ps = value::unicode_text(text)?,
            "ert" => self.ert = value::unicode_text(text)?,
            "ert_encoding" => self.ert_is_ucs2 = value::either(text, ["utf-8", "ucs-2"])?,
            "ecc" => self.ecc = Some(value::hex(text, 2)? as u8),
            "language" => self.language = Some(value::named(text, Names::LANGUAGES, 127, 9)?),
            "pin" => self.pin = Some(value::pin(text)?),
            "clock" => self.clock = value::switch(text)?,
            "fast_switching" => self.fast_switching = value::switch(text)?,
            "sequence" => {
                self.sequence = value::items(text).map(str::parse).collect::<Parsed<_>>()?
            }
            _ => return unknown_key(KEYS),
        }
        Ok(())
    }

    fn section(&mut self, key: &str) -> Option<&mut dyn Section> {
        Some(match key {
            "af_b" => self.af_b.push_mut(PairedList::default()),
            "rt_plus" => &mut self.rt_plus,
            "ert_plus" => &mut self.ert_plus,
            "other_network" => {
                self.other_networks.push_mut(OtherNetwork { rbds: self.rbds, ..<_>::default() })
            }
            "tmc" => self.tmc.get_or_insert_default(),
            "raw" => self.raw.push_mut(RawData::default()),
            _ => return None,
        })
    }
}
