//! Values as people type them, in flags, station files and control commands.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;

use crate::rds::charset;
use crate::rds::group::frequency::{Frequency, MAX_FREQUENCIES, are_distinct};
use crate::rds::group::{Body, Pin};
use crate::rds::tables::{Names, pi_of_callsign};

/// A value, or why the text is none.
pub(crate) type Parsed<T> = Result<T, String>;

pub(crate) const RADIOTEXT_LENGTH: usize = 64;
/// Of a template or a dynamic name.
pub(crate) const LONG_TEXT_LENGTH: usize = 255;
pub(crate) const LONG_PS_BYTES: usize = 32;
pub(crate) const ERT_BYTES: usize = 128;
/// RadioTexts that take turns.
pub(crate) const MAX_TEXTS: usize = 16;

/// Other encoders' names for programme types, with the code in Europe and in North America.
const PTY_ALIASES: [(&str, Option<u8>, Option<u8>); 7] = [
    ("none", Some(0), Some(0)),
    ("undefined", Some(0), Some(0)),
    ("sports", Some(4), None),
    ("childrensprograms", Some(18), None),
    ("softmusic", None, Some(12)),
    ("rb", None, Some(16)),
    ("softrb", None, Some(17)),
];

/// A message that quotes what was typed, made safe for a terminal and short enough to read.
pub(crate) fn printable(message: &str) -> String {
    // Longer than any message that quotes a value of ordinary length.
    const MAX_CHARACTERS: usize = 600;
    const KEPT_START: usize = 80;
    const KEPT_END: usize = 160;
    let mut characters: Vec<char> = message.chars().collect();
    if characters.len() > MAX_CHARACTERS {
        characters.splice(KEPT_START..characters.len() - KEPT_END, " ... ".chars());
    }
    let mut safe = String::new();
    for character in characters {
        match character {
            '"' | '\'' | '\\' => safe.push(character),
            _ => safe.extend(character.escape_debug()),
        }
    }
    safe
}

pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|item| !item.is_empty())
}

pub(crate) fn switch(text: &str) -> Parsed<bool> {
    match text.trim().to_ascii_lowercase().as_str() {
        "1" | "on" | "true" | "yes" => Ok(true),
        "0" | "off" | "false" | "no" => Ok(false),
        _ => Err(format!("{text:?} is neither on (1, true) nor off (0, false)")),
    }
}

/// One of two words, or a switch.
pub(crate) fn either(text: &str, [off, on]: [&str; 2]) -> Parsed<bool> {
    if text.trim().eq_ignore_ascii_case(on) {
        return Ok(true);
    }
    if text.trim().eq_ignore_ascii_case(off) {
        return Ok(false);
    }
    switch(text).map_err(|_| format!("{text:?} is neither {on} (1) nor {off} (0)"))
}

pub(crate) fn number<T: TryFrom<u32>>(text: &str, range: RangeInclusive<u32>) -> Parsed<T> {
    let digits = text.trim();
    let value = match digits.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => digits.parse::<u32>().ok(),
    };
    let value = value.filter(|value| range.contains(value));
    let value = value.and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| {
        format!("{text:?} is not a whole number from {} to {}", range.start(), range.end())
    })
}

pub(crate) fn decimal(text: &str, range: RangeInclusive<f32>) -> Parsed<f32> {
    let value = text.trim().parse::<f32>().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| {
        format!("{text:?} is not a number from {} to {}", range.start(), range.end())
    })
}

pub(crate) fn hex(text: &str, max_digits: usize) -> Parsed<u16> {
    let digits = text.trim().trim_start_matches("0x").trim_start_matches("0X");
    let is_hex =
        digits.len() <= max_digits && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    let value = u16::from_str_radix(digits, 16).ok().filter(|_| is_hex);
    value.ok_or_else(|| format!("{text:?} is not a code of up to {max_digits} hex digits"))
}

/// The PI of a call sign. What follows its letters, such as `-FM` or `-LP`, has no part in that.
pub(crate) fn callsign(text: &str) -> Parsed<u16> {
    let letters = text.trim().split(['-', ' ']).next().unwrap_or_default();
    pi_of_callsign(letters)
        .ok_or_else(|| format!("{text:?} is no call sign with a PI: K or W and three more letters"))
}

/// A code by its number or its name.
pub(crate) fn named(text: &str, names: Names, last: u32, example: u8) -> Parsed<u8> {
    match names.code(text) {
        Some(code) => Ok(code),
        None => number::<u8>(text, 0..=last)
            .map_err(|reason| format!("{reason}, nor a name such as {:?}", names.name(example))),
    }
}

/// With `rbds`, its names are the North American ones. The start of a name will do, if only one
/// begins so: "Rock" for "Rock music".
pub(crate) fn programme_type(text: &str, rbds: bool) -> Parsed<u8> {
    const MIN_LETTERS: usize = 3;
    let names = Names::programme_types(rbds);
    let reason = match named(text, names, 31, 1) {
        Ok(code) => return Ok(code),
        Err(reason) => reason,
    };
    // A name that only Europe knows is the sign by which a file is read as European.
    if rbds && Names::programme_types(false).code(text).is_some() {
        return Err(reason);
    }
    let letters = |text: &str| -> String {
        text.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
    };
    let typed = letters(text);
    let alias = PTY_ALIASES.iter().find(|(alias, ..)| *alias == typed);
    if let Some(code) = alias.and_then(|&(_, europe, america)| if rbds { america } else { europe })
    {
        return Ok(code);
    }
    let begins_so = |code: &u8| letters(names.name(*code)).starts_with(&typed);
    match (0..32).filter(begins_so).collect::<Vec<u8>>()[..] {
        [code] if typed.len() >= MIN_LETTERS => Ok(code),
        _ if !rbds && Names::programme_types(true).code(text).is_some() => {
            Err(format!("{text:?} is a North American name, which needs rbds or a call sign"))
        }
        _ => Err(reason),
    }
}

/// Four flags by their names, or as one number.
pub(crate) fn flags(text: &str, names: Names) -> Parsed<u8> {
    let mut bits = 0;
    for name in items(text) {
        let Some(place) = names.code(name) else {
            let all = names.flags(15).join(", ");
            return number::<u8>(text, 0..=15)
                .map_err(|reason| format!("{reason}, nor a list out of {all}"));
        };
        bits |= 8 >> place;
    }
    Ok(bits)
}

/// Text in the RDS character set. Empty text is none.
pub(crate) fn rds_text(text: &str, max: usize) -> Parsed<Option<String>> {
    let codes = charset::encode(text, max)?;
    Ok((!codes.is_empty()).then(|| charset::decode(&codes)))
}

pub(crate) fn unicode_text(text: &str) -> Parsed<Option<String>> {
    match text.chars().find(|c| c.is_control() && *c != '\n') {
        Some(control) => {
            Err(format!("the text holds the control code U+{:04X}", u32::from(control)))
        }
        None => Ok((!text.is_empty()).then(|| text.nfc().collect())),
    }
}

/// Megahertz for FM, kilohertz for LF and MF.
pub(crate) fn frequency(text: &str) -> Parsed<Frequency> {
    let number = text.trim().to_ascii_lowercase();
    let number = number.trim_end_matches("hz").trim_end_matches(['k', 'm']).parse::<f64>().ok();
    let in_any_unit =
        |number: f64| [1e3, 1.0, 1e-3].iter().find_map(|unit| Frequency::from_khz(number * unit));
    number.and_then(in_any_unit).ok_or_else(|| {
        format!(
            "{text:?} is not a frequency that RDS can name: 87.6 to 107.9 MHz in steps of 0.1, \
             or 153 to 279 and 531 to 1602 kHz in steps of 9"
        )
    })
}

pub(crate) fn frequencies(text: &str) -> Parsed<Vec<Frequency>> {
    frequency_list(items(text).map(frequency).collect::<Parsed<_>>()?)
}

pub(crate) fn frequency_from_khz(khz: u32) -> Parsed<Frequency> {
    Frequency::from_khz(khz.into())
        .ok_or_else(|| format!("{khz} kHz is not a frequency that RDS can name"))
}

pub(crate) fn frequencies_from_khz(list: &[u32]) -> Parsed<Vec<Frequency>> {
    frequency_list(list.iter().map(|khz| frequency_from_khz(*khz)).collect::<Parsed<_>>()?)
}

fn frequency_list(list: Vec<Frequency>) -> Parsed<Vec<Frequency>> {
    if list.len() > MAX_FREQUENCIES {
        return Err(format!("{} frequencies, where a list holds {MAX_FREQUENCIES}", list.len()));
    }
    if !are_distinct(&list) {
        return Err("a frequency is listed twice".into());
    }
    Ok(list)
}

/// `DAY HH:MM`.
pub(crate) fn pin(text: &str) -> Parsed<Pin> {
    let numbers: Result<Vec<u8>, _> = text.trim().split([' ', ':']).map(str::parse::<u8>).collect();
    let pin = match numbers.as_deref() {
        Ok(&[day, hour, minute]) => Some(Pin { day, hour, minute }).filter(|pin| pin.is_valid()),
        _ => None,
    };
    pin.ok_or_else(|| {
        format!("{text:?} is not a day of the month and a time, such as \"21 18:30\"")
    })
}

/// Raw groups, each as its last five bits of block B and blocks C and D, in hex.
pub(crate) fn bodies(text: &str) -> Parsed<Vec<Body>> {
    let words: Vec<&str> = items(text).collect();
    words.chunks(3).map(body).collect()
}

fn body(words: &[&str]) -> Parsed<Body> {
    let head = hex(words[0], 2)?;
    match words {
        [_, c, d] if head < 32 => {
            Ok(Body { head: head as u8, c: Some(hex(c, 4)?), d: Some(hex(d, 4)?) })
        }
        _ => {
            Err("each group is three hex numbers, the first up to 1F, as in \"1F 1234 ABCD\""
                .into())
        }
    }
}
