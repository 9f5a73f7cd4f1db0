//! Commands spelt as `NAME value`, as MiniRDS and PiFmRds take them.

use super::apply::refusal;
use super::command::Command;
use super::keys;
use super::request::Request;
use crate::error::Error;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::tags::{self, TagSetting};
use crate::rds::tx::config::value::{self, Parsed};

/// Names for keys of the station, beside the keys themselves.
const SHORT_NAMES: [(&str, &str); 3] = [("LPS", "long_ps"), ("DPS", "dynamic_ps"), ("CT", "clock")];
/// MiniRDS holds each carrier to this, in percent.
const MAX_CARRIER_GAIN: f32 = 15.0;
/// A data carrier of MiniRDS peaks at about this share of its gain.
const DATA_PEAK: f32 = 0.5;

/// The key of the station that a name in capitals sets.
pub(super) fn key_of(name: &str) -> Option<&'static str> {
    let short = SHORT_NAMES.iter().find(|(short, _)| *short == name).map(|(_, key)| *key);
    short.or_else(|| keys::PLAIN.into_iter().find(|key| key.eq_ignore_ascii_case(name)))
}

/// `name` is in capitals.
pub(super) fn parse(name: &str, text: &str, station: &Station) -> Result<Request, Error> {
    let set =
        |key, text| keys::parse(key, text, station.rbds).map_err(|reason| refusal(key, &reason));
    let command = match name {
        "STATUS" => return Ok(Request::Status),
        "PPM" => return Ok(Request::NoEffect("the clock follows the system's by itself")),
        "PI" if text.trim_start().starts_with(['K', 'W', 'k', 'w']) => set("callsign", text),
        "AF" => match text.trim().split_at_checked(1) {
            Some(("c" | "C", "")) => set("af", ""),
            Some(("s" | "S", list)) => set("af", list),
            Some((first, _)) if first.parse::<u8>().is_ok() => set("af", text),
            _ => Err(refusal(name, "it takes s and a list of frequencies, or c")),
        },
        _ => match key_of(name) {
            Some(key @ ("ptyn" | "long_ps" | "ert" | "dynamic_ps")) if text == "-" => set(key, ""),
            Some(key) => set(key, text.trim_end_matches(' ')),
            None => match other(name, text) {
                Some(command) => command.map_err(|reason| refusal(name, &reason)),
                None => {
                    let shown: String = name.chars().take(20).collect();
                    Err(Error::Setting(format!("there is no command {shown:?}")))
                }
            },
        },
    };
    command.map(Request::Change)
}

/// The commands that are no key of the station file.
fn other(name: &str, text: &str) -> Option<Parsed<Command>> {
    let items: Vec<&str> = value::items(text).collect();
    Some(match name {
        "RTP" => tags(&items).map(Command::RadioTextTags),
        "ERTP" => tags(&items).map(Command::EnhancedTextTags),
        "RTPF" => {
            item_flags(&items).map(|[running, toggle]| Command::ItemFlags { running, toggle })
        }
        "ERTPF" => item_flags(&items)
            .map(|[running, toggle]| Command::EnhancedItemFlags { running, toggle }),
        "VOL" => value::decimal(text, 0.0..=100.0).map(|percent| Command::Volume(percent / 100.0)),
        "MPX" => carrier_levels(&items),
        "RDS" => value::switch(text).map(Command::Rds),
        _ => return None,
    })
}

/// `type,start,length` once or twice, where the length counts the characters after the first.
pub(super) fn tags(items: &[&str]) -> Parsed<Vec<TagSetting>> {
    if ![3, 6].contains(&items.len()) {
        return Err("it takes type,start,length once or twice".into());
    }
    let tag = |three: &[&str]| {
        let class = match tags::class_of(three[0]) {
            Some(class) => class,
            None => value::number::<u8>(three[0], 0..=63)
                .map_err(|reason| format!("{reason}, nor a content type such as item.title"))?,
        };
        let start = value::number::<u8>(three[1], 0..=u8::MAX.into())?;
        let extra = value::number::<u8>(three[2], 0..=u32::from(u8::MAX) - 1)?;
        Ok(TagSetting::Place { class, start, length: extra + 1 })
    };
    items.chunks(3).map(tag).collect()
}

/// Running and toggle: as two switches, or as one number in which running counts 2.
fn item_flags(items: &[&str]) -> Parsed<[bool; 2]> {
    let flags = match *items {
        [bits] => value::number::<u8>(bits, 0..=3).ok().map(|bits| [bits & 2 != 0, bits & 1 != 0]),
        [running, toggle] => {
            value::switch(running).ok().zip(value::switch(toggle).ok()).map(<[bool; 2]>::from)
        }
        _ => None,
    };
    flags.ok_or("it takes running,toggle, each 0 or 1, or both as a number from 0 to 3".into())
}

fn carrier_levels(items: &[&str]) -> Parsed<Command> {
    let mut levels = [0.0; 5];
    if items.len() != levels.len() {
        return Err("it takes five percentages: the pilot, RDS, and the three of RDS2".into());
    }
    for (index, item) in items.iter().enumerate() {
        let gain = value::decimal(item, 0.0..=100.0)?.min(MAX_CARRIER_GAIN) / 100.0;
        levels[index] = if index == 0 { gain } else { gain * DATA_PEAK };
    }
    Ok(Command::CarrierLevels(levels))
}
