//! The parts of a station that have keys of their own.

use super::section::{Section, push_section, unknown_key};
use super::value::{self, Parsed};
use crate::rds::group::frequency::{Frequency, MAX_FREQUENCIES, are_distinct};
use crate::rds::group::tmc::{TmcMessage, TmcTable, label};
use crate::rds::group::{Body, GroupType, Pin, aid};
use crate::rds::tables::Names;

/// Every network must come round within two minutes.
const MAX_MAPPED: usize = 4;
/// What commands may give one application: announcements, and groups that are repeated.
pub(crate) const MAX_MESSAGES: usize = 8;
pub(crate) const MAX_CYCLE_GROUPS: usize = 256;

/// One of several RadioTexts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ListedText {
    pub(crate) text: String,
    /// Its fields are filled from the song, and it is passed over while there is none.
    pub(crate) is_template: bool,
    /// How often it is sent in its turn. With 0, the turn lasts a fixed time.
    pub(crate) repeats: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ItemFlags {
    pub(crate) running: bool,
    pub(crate) toggle: bool,
}

/// The time that a command last gave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TimeSetting {
    pub(crate) unix_ms: i64,
    pub(crate) offset_s: Option<i32>,
}

fn needs(is_given: bool, key: &str) -> Parsed<()> {
    if is_given { Ok(()) } else { Err(format!("it needs the key {key}")) }
}

/// One transmitter's frequencies, by method B.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct PairedList {
    pub(crate) tuned: Option<Frequency>,
    pub(crate) same: Vec<Frequency>,
    pub(crate) regional: Vec<Frequency>,
}

impl PairedList {
    /// From the order on the air: the tuned frequency, then pairs that hold it. A pair that
    /// descends marks a regional variant.
    pub(crate) fn from_khz(list: &[u32]) -> Parsed<Self> {
        let list =
            list.iter().map(|khz| value::frequency_from_khz(*khz)).collect::<Parsed<Vec<_>>>()?;
        let mut paired = Self { tuned: list.first().copied(), ..Self::default() };
        for pair in list.get(1..).unwrap_or_default().chunks(2) {
            let other = match *pair {
                [tuned, other] | [other, tuned] if Some(tuned) == paired.tuned => other,
                _ => return Err("each pair must hold the list's first frequency".into()),
            };
            let kind = if pair[0] < pair[1] { &mut paired.same } else { &mut paired.regional };
            kind.push(other);
        }
        paired.check()?;
        Ok(paired)
    }
}

impl Section for PairedList {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "tuned" => self.tuned = Some(value::frequency(text)?),
            "same" => self.same = value::frequencies(text)?,
            "regional" => self.regional = value::frequencies(text)?,
            _ => return Err(unknown_key("tuned, same, regional")),
        }
        Ok(())
    }

    fn check(&self) -> Parsed<()> {
        needs(self.tuned.is_some(), "tuned")?;
        let all = [self.tuned.as_slice(), &self.same, &self.regional].concat();
        let is_sound = all.iter().all(|frequency| frequency.is_fm()) && are_distinct(&all);
        let fits = (2..=MAX_FREQUENCIES.div_ceil(2)).contains(&all.len());
        if !is_sound || !fits {
            return Err("it takes 1 to 12 other FM frequencies, each once".into());
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct OtherNetwork {
    pub(crate) pi: Option<u16>,
    pub(crate) ps: Option<String>,
    pub(crate) pty: u8,
    pub(crate) tp: bool,
    pub(crate) ta: bool,
    pub(crate) af: Vec<Frequency>,
    /// A frequency of ours, and theirs in that area.
    pub(crate) mapped: Vec<[Frequency; 2]>,
    pub(crate) linkage_set: Option<u16>,
    pub(crate) pin: Option<Pin>,
    pub(crate) rbds: bool,
}

impl Section for OtherNetwork {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "pi" => self.pi = Some(value::hex(text, 4)?),
            "ps" => self.ps = value::rds_text(text, 8)?,
            "pty" => self.pty = value::programme_type(text, self.rbds)?,
            "tp" => self.tp = value::switch(text)?,
            "ta" => self.ta = value::switch(text)?,
            "af" => self.af = value::frequencies(text)?,
            "mapped" => {
                let list = value::items(text).map(value::frequency).collect::<Parsed<Vec<_>>>()?;
                let (pairs, odd) = list.as_chunks();
                if !odd.is_empty()
                    || pairs.len() > MAX_MAPPED
                    || !pairs.iter().all(|[ours, _]| ours.is_fm())
                {
                    return Err(format!(
                        "it takes up to {MAX_MAPPED} pairs: our FM frequency, then theirs"
                    ));
                }
                self.mapped = pairs.to_vec();
            }
            "linkage_set" => self.linkage_set = Some(value::number(text, 1..=0xFFF)?),
            "pin" => self.pin = Some(value::pin(text)?),
            _ => return Err(unknown_key("pi, ps, pty, tp, ta, af, mapped, linkage_set, pin")),
        }
        Ok(())
    }

    fn check(&self) -> Parsed<()> {
        needs(self.pi.is_some(), "pi")
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tmc {
    pub(crate) table: TmcTable,
    pub(crate) service_id: u8,
    pub(crate) provider: Option<String>,
    pub(crate) messages: Vec<TmcMessage>,
}

impl Section for Tmc {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "location_table" => self.table.location_table = value::number(text, 1..=63)?,
            "on_alternatives" => self.table.is_on_alternatives = value::switch(text)?,
            "scope" => self.table.scope = value::flags(text, Names::SCOPES)?,
            "service_id" => self.service_id = value::number(text, 0..=63)?,
            "provider" => self.provider = value::rds_text(text, 8)?,
            _ => {
                return Err(unknown_key(
                    "location_table, service_id, scope, on_alternatives, provider, [[tmc.message]]",
                ));
            }
        }
        Ok(())
    }

    fn section(&mut self, key: &str) -> Option<&mut dyn Section> {
        (key == "message").then(|| push_section(&mut self.messages, TmcMessage::default()))
    }

    fn check(&self) -> Parsed<()> {
        needs(self.table.location_table != 0, "location_table")
    }
}

impl Section for TmcMessage {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        let numbers = |label, range: std::ops::RangeInclusive<u32>| -> Parsed<Vec<(u8, u16)>> {
            value::items(text)
                .map(|item| Ok((label, value::number(item, range.clone())?)))
                .collect()
        };
        match key {
            "event" => {
                let mut events = numbers(label::EVENT, 1..=2047)?.into_iter();
                self.event = events.next().map_or(0, |(_, first)| first);
                self.optional.extend(events);
            }
            "location" => self.location = value::number(text, 0..=0xFFFF)?,
            "direction" => self.is_negative = value::either(text, ["positive", "negative"])?,
            "extent" => self.extent = value::number(text, 0..=31)?,
            "duration" => self.duration = value::number(text, 0..=7)?,
            "diversion" => self.diversion = value::switch(text)?,
            "speed_limit" => match value::number::<u16>(text, 5..=155)? {
                speed if speed % 5 == 0 => self.optional.push((label::SPEED_LIMIT, speed / 5)),
                _ => return Err("it goes in steps of 5 km/h".into()),
            },
            "supplementary" => self.optional.extend(numbers(label::SUPPLEMENTARY, 1..=255)?),
            "diversion_route" => self.optional.extend(numbers(label::DIVERSION_ROUTE, 0..=0xFFFF)?),
            "start_code" => self.optional.push((label::START, value::number(text, 0..=255)?)),
            "stop_code" => self.optional.push((label::STOP, value::number(text, 0..=255)?)),
            _ => {
                return Err(unknown_key(
                    "event, location, direction, extent, duration, diversion, speed_limit, \
                     supplementary, diversion_route, start_code, stop_code",
                ));
            }
        }
        Ok(())
    }

    fn check(&self) -> Parsed<()> {
        needs(self.event != 0, "event")?;
        if self.build(1).is_none() {
            return Err("it needs more than the five groups that a message may have".into());
        }
        Ok(())
    }
}

/// Groups that are sent as given: an open data application if they have an identifier.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct RawData {
    pub(crate) kind: Option<GroupType>,
    pub(crate) aid: Option<u16>,
    /// Block C of its announcements. With none, that is 0.
    pub(crate) messages: Vec<u16>,
    pub(crate) bodies: Vec<Body>,
    /// It came by command, and not from the station file.
    pub(crate) is_live: bool,
}

impl RawData {
    /// Whether it is RadioText+, or has the group in which we would send that.
    pub(crate) fn stands_for_rt_plus(&self) -> bool {
        self.aid == Some(aid::RT_PLUS) || self.kind == Some(GroupType::a(11))
    }
}

/// From the last five bits of block B, and blocks C and D.
pub(crate) fn body_of([head, c, d]: [u16; 3]) -> Body {
    Body { head: head as u8, c: Some(c), d: Some(d) }
}

pub(crate) fn words_of(body: &Body) -> [u16; 3] {
    [body.head.into(), body.c.unwrap_or(0), body.d.unwrap_or(0)]
}

impl Section for RawData {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        match key {
            "group" => self.kind = Some(text.parse()?),
            "aid" => self.aid = Some(value::hex(text, 4)?),
            "message" => self.messages = vec![value::hex(text, 4)?],
            "data" => self.bodies = value::bodies(text)?,
            _ => return Err(unknown_key("group, aid, message, data")),
        }
        Ok(())
    }

    fn check(&self) -> Parsed<()> {
        match self.kind {
            Some(kind) if !kind.is_open() => {
                Err(format!("group {kind} has a fixed use, and takes no raw data"))
            }
            kind => needs(kind.is_some(), "group"),
        }
    }
}
