//! Commands spelt as a key of the station file, and a value as people type it.

use std::time::Duration;

use super::apply::refusal;
use super::command::Command;
use crate::error::Error;
use crate::rds::group::frequency::Frequency;
use crate::rds::group::{GroupType, Pin};
use crate::rds::tables::Names;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::section::unknown_key;
use crate::rds::tx::config::value::{self, Parsed};

/// The keys that take a value.
pub(super) const PLAIN: [&str; 30] = [
    "pi",
    "callsign",
    "rbds",
    "ps",
    "dynamic_ps",
    "dynamic_ps_seconds",
    "pty",
    "tp",
    "ta",
    "ms",
    "di",
    "af",
    "rt",
    "rt_list",
    "rt2",
    "rt_seconds",
    "rt_template",
    "ab",
    "artist",
    "title",
    "ptyn",
    "long_ps",
    "ert",
    "ert_encoding",
    "ecc",
    "language",
    "pin",
    "clock",
    "fast_switching",
    "sequence",
];
const SECTIONS: &str = "logo, [rt_plus], [ert_plus], [[af_b]], [[other_network]], [tmc], [[raw]], \
    [audio], [processing], [output], [control]";
/// Those that [`value_of`] gives.
pub(super) const READABLE: [&str; 17] = [
    "pi",
    "ps",
    "dynamic_ps",
    "pty",
    "tp",
    "ta",
    "ms",
    "di",
    "af",
    "rt",
    "artist",
    "title",
    "ptyn",
    "long_ps",
    "ert",
    "ecc",
    "clock",
];

impl Station {
    /// Sets a key of the station file to a value as it would be typed:
    /// `set("ps", "MY RADIO")`, `set("af", "98.5, 104.1")`. A new text drops the tags of the old.
    ///
    /// # Errors
    /// With the key and the reason. The station is then unchanged.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        self.set_all(&[(key, value)])
    }

    /// Sets keys that belong together: RadioText with the artist and title in it, for one.
    pub(crate) fn set_all(&mut self, changes: &[(&str, &str)]) -> Result<(), Error> {
        // One key may decide how the next is read.
        let mut so_far = self.clone();
        let mut commands = Vec::new();
        for (key, text) in changes {
            let refuse = |reason: String| refusal(key, &reason);
            let command = parse(key, text, so_far.rbds).map_err(refuse)?;
            so_far.assign(&command).map_err(refuse)?;
            commands.push(command);
        }
        self.apply(&Command::All(commands))
    }

    /// Sets keys over those of a file, before the station is on the air. `texts`, if there are any,
    /// replace the file's list, and take turns if there are several.
    pub(crate) fn override_with(
        &mut self,
        texts: &[String],
        changes: &[(&str, &str)],
    ) -> Result<(), Error> {
        match texts {
            [] => {}
            [_] => self.rt_list.clear(),
            _ => self.apply(&Command::RadioTexts(texts.into()))?,
        }
        self.set_all(changes)?;
        self.check_song_fits().map_err(|conflict| refusal(conflict.key, &conflict.reason))
    }
}

/// With `rbds`, the names of programme types are the North American ones.
pub(super) fn parse(key: &str, text: &str, rbds: bool) -> Parsed<Command> {
    Ok(match key {
        "pi" => Command::Pi(value::hex(text, 4)?),
        "callsign" => Command::CallSign(text.into()),
        "rbds" => Command::Rbds(value::switch(text)?),
        "ps" => Command::Ps(text.into()),
        "dynamic_ps" => Command::DynamicPs(text.into()),
        "dynamic_ps_seconds" => Command::PageTime(seconds(text)?),
        "pty" => Command::Pty(value::programme_type(text, rbds)?),
        "tp" => Command::Tp(value::switch(text)?),
        "ta" => Command::Ta(value::switch(text)?),
        "ms" => Command::Music(value::either(text, ["speech", "music"])?),
        "di" => Command::Di(value::flags(text, Names::DI)?),
        "af" => {
            let list = value::frequencies(text)?;
            Command::AlternativeFrequencies(list.iter().map(|frequency| frequency.khz()).collect())
        }
        "rt" => Command::RadioText(text.into()),
        "rt_list" => Command::RadioTexts(text.split('|').map(|text| text.trim().into()).collect()),
        "rt2" => Command::SecondRadioText(text.into()),
        "rt_seconds" => Command::TextTime(seconds(text)?),
        "rt_template" => Command::RadioTextTemplate(text.into()),
        "ab" => Command::RadioTextFlag(value::either(text, ["A", "B"])?),
        "artist" => Command::Artist(text.into()),
        "title" => Command::Title(text.into()),
        "ptyn" => Command::PtyName(text.into()),
        "long_ps" => Command::LongPs(text.into()),
        "ert" => Command::EnhancedText(text.into()),
        "ert_encoding" => Command::EnhancedTextUcs2(value::either(text, ["utf-8", "ucs-2"])?),
        "ecc" => Command::Ecc(value::hex(text, 2)? as u8),
        "language" => Command::Language(value::named(text, Names::LANGUAGES, 127, 9)?),
        "pin" => {
            let Pin { day, hour, minute } = value::pin(text)?;
            Command::Pin { day, hour, minute }
        }
        "clock" => Command::Clock(value::switch(text)?),
        "fast_switching" => Command::FastSwitching(value::switch(text)?),
        "sequence" => {
            let kinds = value::items(text).map(str::parse).collect::<Parsed<Vec<GroupType>>>()?;
            Command::Sequence(kinds.iter().map(|kind| kind.index() as u8).collect())
        }
        _ => return Err(unknown_key(&format!("{}, {SECTIONS}", PLAIN.join(", ")))),
    })
}

fn seconds(text: &str) -> Parsed<Duration> {
    value::decimal(text, 1.0..=600.0).map(Duration::from_secs_f32)
}

/// A value as it would be typed. `None` where none is set.
pub(super) fn value_of(station: &Station, key: &str) -> Option<String> {
    let switch = |is_on: bool| Some(u8::from(is_on).to_string());
    match key {
        "pi" => station.pi.map(|pi| format!("{pi:04X}")),
        "ps" => station.ps.clone(),
        "dynamic_ps" => station.dynamic_ps.clone(),
        "pty" => Some(station.pty.to_string()),
        "tp" => switch(station.tp),
        "ta" => switch(station.ta),
        "ms" => switch(!station.is_speech),
        "di" => Some(station.di.unwrap_or(0).to_string()),
        "af" => {
            let typed = |frequency: &Frequency| match frequency.khz() {
                khz if frequency.is_fm() => format!("{:.1}", f64::from(khz) / 1e3),
                khz => khz.to_string(),
            };
            Some(station.af.iter().map(typed).collect::<Vec<_>>().join(","))
        }
        "rt" => station.radiotext(),
        "artist" => station.artist.clone(),
        "title" => station.title.clone(),
        "ptyn" => station.ptyn.clone(),
        "long_ps" => station.long_ps.clone(),
        "ert" => station.ert.clone(),
        "ecc" => station.ecc.map(|ecc| format!("{ecc:02X}")),
        "clock" => switch(station.clock),
        _ => None,
    }
}
