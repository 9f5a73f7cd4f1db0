//! Commands spelt as a key of the station file, and a value as people type it.

use super::apply::refusal;
use super::command::Command;
use crate::error::Error;
use crate::rds::group::{GroupType, Pin};
use crate::rds::tables::Names;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::section::unknown_key;
use crate::rds::tx::config::value::{self, Parsed};

const KEYS: &str = "pi, callsign, rbds, ps, pty, tp, ta, ms, di, af, rt, ab, artist, title, ptyn, \
    long_ps, ert, ert_encoding, ecc, language, pin, clock, fast_switching, sequence, [rt_plus], \
    [ert_plus], [[af_b]], [[other_network]], [tmc], [[raw]]";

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
}

/// With `rbds`, the names of programme types are the North American ones.
pub(super) fn parse(key: &str, text: &str, rbds: bool) -> Parsed<Command> {
    Ok(match key {
        "pi" => Command::Pi(value::hex(text, 4)?),
        "callsign" => Command::CallSign(text.into()),
        "rbds" => Command::Rbds(value::switch(text)?),
        "ps" => Command::Ps(text.into()),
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
        _ => return Err(unknown_key(KEYS)),
    })
}
