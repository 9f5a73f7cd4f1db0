//! Commands spelt as `NAME value`, as MiniRDS and PiFmRds take them.

use super::apply::refusal;
use super::command::Command;
use super::keys;
use crate::error::Error;
use crate::rds::tx::config::tags::TagSetting;
use crate::rds::tx::config::value::{self, Parsed};

/// Words that set one key of the station.
const KEYS: [(&str, &str); 15] = [
    ("PI", "pi"),
    ("PS", "ps"),
    ("RT", "rt"),
    ("PTY", "pty"),
    ("PTYN", "ptyn"),
    ("TP", "tp"),
    ("TA", "ta"),
    ("MS", "ms"),
    ("DI", "di"),
    ("ECC", "ecc"),
    ("AB", "ab"),
    ("LPS", "long_ps"),
    ("ERT", "ert"),
    ("ARTIST", "artist"),
    ("TITLE", "title"),
];

/// With `rbds`, the names of programme types are the North American ones.
pub(crate) fn parse(line: &str, rbds: bool) -> Result<Command, Error> {
    let (name, text) = line.trim_start().split_once([' ', '\t']).unwrap_or((line.trim(), ""));
    let name = name.to_ascii_uppercase();
    let set = |key, text| keys::parse(key, text, rbds).map_err(|reason| refusal(key, &reason));
    if let Some((_, key)) = KEYS.iter().find(|(word, _)| *word == name) {
        let is_end = text == "-" && ["PTYN", "LPS", "ERT"].contains(&name.as_str());
        return set(key, if is_end { "" } else { text.trim_end_matches(' ') });
    }
    let command = match name.as_str() {
        "AF" => match text.trim().split_at_checked(1) {
            Some(("c" | "C", "")) => return set("af", ""),
            Some(("s" | "S", list)) => return set("af", list),
            _ => Err("it takes s and a list of frequencies, or c".to_owned()),
        },
        "RTP" => tags(text).map(Command::RadioTextTags),
        "RTPF" => item_flags(text),
        "VOL" => value::number::<u8>(text, 0..=100)
            .map(|percent| Command::Volume(f32::from(percent) / 100.0)),
        _ => {
            let shown: String = name.chars().take(20).collect();
            return Err(Error::Setting(format!("there is no command {shown:?}")));
        }
    };
    command.map_err(|reason| refusal(&name, &reason))
}

/// `type,start,length` once or twice, where the length counts the characters after the first.
fn tags(text: &str) -> Parsed<Vec<TagSetting>> {
    let numbers =
        value::items(text).map(|item| value::number(item, 0..=63)).collect::<Parsed<Vec<u8>>>()?;
    if ![3, 6].contains(&numbers.len()) {
        return Err("it takes type,start,length once or twice".into());
    }
    let tag =
        |three: &[u8]| TagSetting::Place { class: three[0], start: three[1], length: three[2] + 1 };
    Ok(numbers.chunks(3).map(tag).collect())
}

fn item_flags(text: &str) -> Parsed<Command> {
    match value::items(text).map(value::switch).collect::<Parsed<Vec<bool>>>().as_deref() {
        Ok(&[running, toggle]) => Ok(Command::ItemFlags { running, toggle }),
        _ => Err("it takes running,toggle, each 0 or 1".into()),
    }
}
