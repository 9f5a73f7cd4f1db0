//! What each command does to a station.

use std::time::Duration;

use super::command::Command;
use crate::error::Error;
use crate::rds::group::{Bits, GroupType, Pin, aid};
use crate::rds::tx::config::Station;
use crate::rds::tx::config::sections::{
    ItemFlags, ListedText, MAX_CYCLE_GROUPS, MAX_MESSAGES, PairedList, RawData, TimeSetting,
    body_of,
};
use crate::rds::tx::config::template;
use crate::rds::tx::config::texts::NAME_LENGTH;
use crate::rds::tx::config::value::{
    self, LONG_TEXT_LENGTH, MAX_TEXTS, Parsed, RADIOTEXT_LENGTH, printable,
};
use crate::rds::tx::content;

const MAX_CARRIER_LEVEL: f32 = 0.15;
const MAX_UTC_OFFSET_S: u32 = 14 * 3600;

impl Station {
    /// Carries out a command.
    ///
    /// # Errors
    /// With the setting at fault and the reason. The station is then unchanged.
    pub fn apply(&mut self, command: &Command) -> Result<(), Error> {
        let commands = command.flatten();
        let mut changed = self.clone();
        // First for all, so that none drops what another of them has just set.
        for command in &commands {
            changed.drop_outdated(command);
        }
        for command in &commands {
            changed.assign(command).map_err(|reason| refusal(command.key(), &reason))?;
        }
        content::check(&changed).map_err(|conflict| refusal(conflict.key, &conflict.reason))?;
        *self = changed;
        Ok(())
    }

    fn drop_outdated(&mut self, command: &Command) {
        match command {
            Command::RadioText(_) => {
                self.drop_text();
                self.drop_given_tags();
            }
            Command::RadioTexts(_) => self.drop_text(),
            Command::Artist(_) | Command::Title(_) => {
                self.rt = None;
                self.rt_plus.clear();
                self.drop_given_tags();
            }
            Command::RadioTextTags(_) => self.drop_given_tags(),
            Command::PairedFrequencies(_) => self.af.clear(),
            Command::EnhancedText(_) => self.ert_plus.clear(),
            Command::AlternativeFrequencies(_) => self.af_b.clear(),
            _ => {}
        }
    }

    fn drop_text(&mut self) {
        self.rt = None;
        self.artist = None;
        self.title = None;
        self.rt_plus.clear();
    }

    /// Makes the text that is on the air a plain one, with no song or tags behind it.
    fn freeze_text(&mut self) {
        let text = self.radiotext().filter(|text| Some(text) != self.rt2.as_ref());
        self.drop_text();
        self.rt = text;
    }

    fn set_texts(&mut self, texts: &[String]) -> Parsed<()> {
        self.rt_list.clear();
        for text in texts {
            self.push_text(text, template::has_fields(text), 0)?;
        }
        Ok(())
    }

    fn add_text(&mut self, text: &str, repeats: u8) -> Parsed<()> {
        if self.rt.is_some() || self.artist.is_some() || self.title.is_some() {
            self.freeze_text();
            self.rt_list.clear();
            let first = self.rt.take().unwrap_or_default();
            self.push_text(&first, false, 0)?;
        }
        self.push_text(text, false, repeats)
    }

    fn push_text(&mut self, text: &str, is_template: bool, repeats: u8) -> Parsed<()> {
        let text = if is_template { self::template(text)? } else { radiotext(text)? };
        self.rt_list.extend(text.map(|text| ListedText { text, is_template, repeats }));
        if self.rt_list.len() > MAX_TEXTS {
            return Err(format!("at most {MAX_TEXTS} texts can take turns"));
        }
        Ok(())
    }

    /// The raw data of a type of group, which is made if there is none.
    fn raw_of(&mut self, group: u8) -> Parsed<&mut RawData> {
        let kind = group_type(group)?;
        if !kind.is_open() {
            return Err(format!("group {kind} has a fixed use, and takes no raw data"));
        }
        let place = self.raw.iter().position(|raw| raw.kind == Some(kind));
        let place = place.unwrap_or_else(|| {
            self.raw.push(RawData { kind: Some(kind), is_live: true, ..RawData::default() });
            self.raw.len() - 1
        });
        Ok(&mut self.raw[place])
    }

    fn announce(&mut self, group: u8, aid: u16, messages: &[u16]) -> Parsed<()> {
        at_most(messages.len(), MAX_MESSAGES)?;
        let has_own_tags = self.radiotexts().iter().any(|text| !text.tags.is_empty());
        if aid == aid::RT_PLUS && !messages.is_empty() && has_own_tags {
            self.freeze_text();
        }
        let kind = Some(group_type(group)?);
        // An application has one type of group, and a type of group one application.
        self.raw.retain(|raw| raw.aid.is_none() || (raw.aid == Some(aid)) == (raw.kind == kind));
        let raw = self.raw_of(group)?;
        raw.aid = Some(aid).filter(|_| !messages.is_empty());
        raw.messages = messages.into();
        self.drop_idle_raw();
        Ok(())
    }

    fn cycle_groups(&mut self, group: u8, data: &[[u16; 3]]) -> Parsed<()> {
        at_most(data.len(), MAX_CYCLE_GROUPS)?;
        for words in data {
            at_most(words[0], 0x1F)?;
        }
        self.raw_of(group)?.bodies = data.iter().copied().map(body_of).collect();
        self.drop_idle_raw();
        Ok(())
    }

    fn drop_idle_raw(&mut self) {
        self.raw.retain(|raw| raw.aid.is_some() || !raw.bodies.is_empty());
    }

    /// Checks the value alone, and not how it goes with the others.
    pub(super) fn assign(&mut self, command: &Command) -> Parsed<()> {
        match command {
            Command::Pi(pi) => self.pi = Some(*pi),
            Command::CallSign(sign) => {
                self.pi = Some(value::callsign(sign)?);
                self.rbds = true;
            }
            Command::Rbds(rbds) => self.rbds = *rbds,
            Command::Ps(text) => self.ps = value::rds_text(text, NAME_LENGTH)?,
            Command::DynamicPs(text) => self.dynamic_ps = value::rds_text(text, LONG_TEXT_LENGTH)?,
            Command::PageTime(time) => self.page_time = Some(hold_time(*time)?),
            Command::Pty(pty) => self.pty = at_most(*pty, 31)?,
            Command::PtyName(text) => self.ptyn = value::rds_text(text, NAME_LENGTH)?,
            Command::Tp(tp) => self.tp = *tp,
            Command::Ta(ta) => self.ta = *ta,
            Command::Music(is_music) => self.is_speech = !is_music,
            Command::Di(flags) => self.di = Some(at_most(*flags, 15)?),
            Command::AlternativeFrequencies(khz) => self.af = value::frequencies_from_khz(khz)?,
            Command::RadioText(text) => self.rt = radiotext(text)?,
            Command::PairedFrequencies(lists) => {
                self.af_b =
                    lists.iter().map(|list| PairedList::from_khz(list)).collect::<Parsed<_>>()?;
            }
            Command::RadioTexts(texts) => self.set_texts(texts)?,
            Command::AddRadioText { text, repeats } => {
                self.add_text(text, at_most(*repeats, 15)?)?
            }
            Command::SecondRadioText(text) => self.rt2 = radiotext(text)?,
            Command::TextTime(time) => self.text_time = Some(hold_time(*time)?),
            Command::RadioTextTemplate(text) => self.rt_template = template(text)?,
            Command::RadioTextFlag(is_b) => self.ab = Some(*is_b),
            Command::Artist(text) => self.artist = radiotext(text)?,
            Command::Title(text) => self.title = radiotext(text)?,
            Command::RadioTextTags(tags) => {
                self.freeze_text();
                self.rt_plus.clone_from(tags);
            }
            &Command::ItemFlags { running, toggle } => {
                self.item_flags = Some(ItemFlags { running, toggle });
            }
            Command::EnhancedTextTags(tags) => self.ert_plus.clone_from(tags),
            &Command::EnhancedItemFlags { running, toggle } => {
                self.enhanced_item_flags = Some(ItemFlags { running, toggle });
            }
            Command::LongPs(text) => self.long_ps = value::unicode_text(text)?,
            Command::EnhancedText(text) => self.ert = value::unicode_text(text)?,
            Command::EnhancedTextUcs2(is_ucs2) => self.ert_is_ucs2 = *is_ucs2,
            Command::Ecc(ecc) => self.ecc = Some(*ecc),
            Command::Language(code) => self.language = Some(at_most(*code, 127)?),
            &Command::Pin { day, hour, minute } => {
                let pin = Pin { day, hour, minute };
                if !pin.is_valid() {
                    return Err(format!("there is no day {day} at {hour}:{minute:02}"));
                }
                self.pin = Some(pin);
            }
            Command::Clock(is_sent) => self.clock = *is_sent,
            &Command::SetTime { unix_ms, utc_offset_s } => {
                at_most(utc_offset_s.unwrap_or(0).unsigned_abs(), MAX_UTC_OFFSET_S)?;
                self.time_setting = Some(TimeSetting { unix_ms, offset_s: utc_offset_s });
            }
            Command::ClockTrim(ms) => self.clock_trim_ms = *ms,
            Command::FastSwitching(is_sent) => self.fast_switching = *is_sent,
            Command::Sequence(codes) => {
                self.sequence =
                    codes.iter().map(|code| group_type(*code)).collect::<Parsed<_>>()?;
            }
            Command::Announce { group, aid, messages } => self.announce(*group, *aid, messages)?,
            Command::CycleGroups { group, data } => self.cycle_groups(*group, data)?,
            Command::SendGroup { group, data } => {
                group_type(*group)?;
                at_most(data[0], 0x1F)?;
            }
            Command::Rds(is_on) => self.is_rds_off = !is_on,
            Command::CarrierLevels(levels) => {
                for level in levels {
                    at_most(*level, MAX_CARRIER_LEVEL)?;
                }
                self.carrier_levels = Some(*levels);
            }
            Command::Volume(volume) => self.volume = Some(at_most(*volume, 1.0)?),
            Command::All(commands) => {
                for command in commands {
                    self.assign(command)?;
                }
            }
            Command::Replace(station) => {
                *self = Self { pi: station.pi.or(self.pi), ..Self::clone(station) };
            }
        }
        Ok(())
    }
}

pub(super) fn refusal(key: &str, reason: &str) -> Error {
    Error::Setting(printable(&format!("{key}: {reason}")))
}

fn at_most<T: Copy + Default + PartialOrd + std::fmt::Display>(number: T, max: T) -> Parsed<T> {
    if !(T::default()..=max).contains(&number) {
        return Err(format!("{number} is not from 0 to {max}"));
    }
    Ok(number)
}

fn radiotext(text: &str) -> Parsed<Option<String>> {
    value::rds_text(text, RADIOTEXT_LENGTH)
}

fn template(text: &str) -> Parsed<Option<String>> {
    if !text.is_empty() && (!template::has_fields(text) || template::has_unknown_field(text)) {
        return Err("a template holds {artist} or {title} or both, and no other field".into());
    }
    value::rds_text(text, LONG_TEXT_LENGTH)
}

fn hold_time(time: Duration) -> Parsed<Duration> {
    if !(1.0..=600.0).contains(&time.as_secs_f64()) {
        return Err(format!("{time:?} is not from 1 to 600 seconds"));
    }
    Ok(time)
}

fn group_type(code: u8) -> Parsed<GroupType> {
    Ok(GroupType::unpack(at_most(code, GroupType::COUNT as u8 - 1)?.into()))
}
