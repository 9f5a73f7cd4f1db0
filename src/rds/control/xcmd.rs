//! Pira's `XCMD=`: a text with its tags in angle brackets.
//!
//! It looks like XML, but Rivendell leaves `&` and `<` in a title unescaped. So only the names that
//! are known count as marks, and all else is text.

use super::command::Command;
use super::request::Request;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::tags::{ARTIST, TITLE};
use crate::rds::tx::config::template::{self, Piece};
use crate::rds::tx::config::value::{self, Parsed};

/// With their content types in RadioText+.
const MARKS: [(&str, u8); 15] = [
    ("title", TITLE),
    ("album", 2),
    ("artist", ARTIST),
    ("comment", 10),
    ("genre", 11),
    ("news", 12),
    ("sport", 15),
    ("weather", 25),
    ("traffic", 26),
    ("short", 31),
    ("long", 32),
    ("page", 39),
    ("phone", 41),
    ("sms", 44),
    ("email", 46),
];
/// The bits of `dest`.
const TO_RADIOTEXT: u8 = 1;
const TO_TAGS: u8 = 2;
const TO_NAME: u8 = 4;

pub(super) fn parse(markup: &str, station: &Station) -> Parsed<Request> {
    let item = inner(markup, "item").ok_or("it takes <rds><item>...</item></rds>")?;
    let destination = match inner(item.split("<text>").next().unwrap_or(item), "dest") {
        Some(bits) => value::number::<u8>(bits, 0..=u8::MAX.into())?,
        None => TO_RADIOTEXT | TO_TAGS,
    };
    let mut pieces = match (inner(item, "text"), inner(item, "artist"), inner(item, "title")) {
        (Some(text), ..) => pieces(text),
        (None, None, None) => return Err("the item has no <text>, <artist> or <title>".into()),
        (None, artist, title) => {
            let template = station.rt_template.as_deref().unwrap_or(template::DEFAULT);
            template::fill(template, artist.unwrap_or_default(), title.unwrap_or_default())
        }
    };
    for piece in &mut pieces {
        piece.text = unescaped(&piece.text);
    }
    let whole: String = pieces.iter().map(|piece| piece.text.as_str()).collect();
    let mut commands = Vec::new();
    if destination & TO_NAME != 0 {
        commands.push(Command::DynamicPs(whole.trim().into()));
    }
    if destination & (TO_RADIOTEXT | TO_TAGS) == 0 {
        return Ok(Request::Change(Command::All(commands)));
    }
    if whole.trim().is_empty() {
        let text = Request::DefaultText;
        return Ok(Request::Several(vec![Request::Change(Command::All(commands)), text]));
    }
    if destination & TO_TAGS == 0 {
        commands.push(Command::RadioText(whole));
        return Ok(Request::Change(Command::All(commands)));
    }
    Ok(Request::Several(vec![Request::Change(Command::All(commands)), Request::Tagged(pieces)]))
}

/// From the first opening mark to the last closing one.
fn inner<'a>(markup: &'a str, name: &str) -> Option<&'a str> {
    let (_, rest) = markup.split_once(&format!("<{name}>"))?;
    Some(rest.rsplit_once(&format!("</{name}>"))?.0)
}

fn pieces(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut rest = text;
    loop {
        let marked = MARKS.iter().filter_map(|(name, class)| {
            let (before, from_mark) = rest.split_once(&format!("<{name}>"))?;
            let (within, after) = from_mark.split_once(&format!("</{name}>"))?;
            Some((before, *class, within, after))
        });
        let Some((before, class, within, after)) = marked.min_by_key(|mark| mark.0.len()) else {
            pieces.push(Piece { class: None, text: rest.into() });
            return pieces;
        };
        pieces.push(Piece { class: None, text: before.into() });
        pieces.push(Piece { class: Some(class), text: within.into() });
        rest = after;
    }
}

/// Reads `&amp;` and `&#233;`, and leaves any other `&` as it is.
fn unescaped(text: &str) -> String {
    let mut parts = text.split('&');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (character, rest) = part
            .split_once(';')
            .and_then(|(name, rest)| Some((entity(name)?, rest)))
            .unwrap_or(('&', part));
        plain.push(character);
        plain.push_str(rest);
    }
    plain
}

fn entity(name: &str) -> Option<char> {
    match name {
        "amp" => Some('&'),
        "lt" => Some('<'),
        "gt" => Some('>'),
        "quot" => Some('"'),
        "apos" => Some('\''),
        _ => {
            let number = name.strip_prefix('#')?;
            char::from_u32(match number.strip_prefix(['x', 'X']) {
                Some(hex) => u32::from_str_radix(hex, 16).ok()?,
                None => number.parse().ok()?,
            })
        }
    }
}
