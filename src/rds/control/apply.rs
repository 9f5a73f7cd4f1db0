//! What each command does to a station.

use super::command::Command;
use crate::error::Error;
use crate::rds::group::{Bits, GroupType, Pin};
use crate::rds::tables::pi_of_callsign;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::value::{self, Parsed};
use crate::rds::tx::sequence::reexport as content;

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
                self.artist = None;
                self.title = None;
                self.rt_plus.clear();
            }
            Command::Artist(_) | Command::Title(_) => {
                self.rt = None;
                self.rt_plus.clear();
            }
            Command::EnhancedText(_) => self.ert_plus.clear(),
            Command::AlternativeFrequencies(_) => self.af_b.clear(),
            _ => {}
        }
    }

    /// Checks the value alone, and not how it goes with the others.
    pub(super) fn assign(&mut self, command: &Command) -> Parsed<()> {
        match command {
            Command::Pi(pi) => self.pi = Some(*pi),
            Command::CallSign(sign) => {
                let pi = pi_of_callsign(sign).ok_or_else(|| {
                    format!("{sign:?} is no call sign with a PI: K or W and three more letters")
                })?;
                self.pi = Some(pi);
                self.rbds = true;
            }
            Command::Rbds(rbds) => self.rbds = *rbds,
            Command::Ps(text) => self.ps = value::rds_text(text, 8)?,
            Command::Pty(pty) => self.pty = at_most(*pty, 31)?,
            Command::PtyName(text) => self.ptyn = value::rds_text(text, 8)?,
            Command::Tp(tp) => self.tp = *tp,
            Command::Ta(ta) => self.ta = *ta,
            Command::Music(is_music) => self.is_speech = !is_music,
            Command::Di(flags) => self.di = at_most(*flags, 15)?,
            Command::AlternativeFrequencies(khz) => self.af = value::frequencies_from_khz(khz)?,
            Command::RadioText(text) => self.rt = value::rds_text(text, 64)?,
            Command::RadioTextFlag(is_b) => self.ab = Some(*is_b),
            Command::Artist(text) => self.artist = value::rds_text(text, 64)?,
            Command::Title(text) => self.title = value::rds_text(text, 64)?,
            Command::RadioTextTags(tags) => {
                self.rt = self.radiotext();
                self.artist = None;
                self.title = None;
                self.rt_plus.clone_from(tags);
            }
            Command::ItemFlags { running, toggle } => self.item_flags = Some((*running, *toggle)),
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
            Command::FastSwitching(is_sent) => self.fast_switching = *is_sent,
            Command::Sequence(codes) => {
                self.sequence =
                    codes.iter().map(|code| group_type(*code)).collect::<Parsed<_>>()?;
            }
            Command::Volume(volume) => {
                if !(0.0..=1.0).contains(volume) {
                    return Err(format!("{volume} is not from 0 to 1"));
                }
                self.volume = Some(*volume);
            }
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
    Error::Setting(format!("{key}: {reason}"))
}

fn at_most(number: u8, max: u8) -> Parsed<u8> {
    if number > max {
        return Err(format!("{number} is not from 0 to {max}"));
    }
    Ok(number)
}

fn group_type(code: u8) -> Parsed<GroupType> {
    Ok(GroupType::unpack(at_most(code, GroupType::COUNT as u8 - 1)?.into()))
}
