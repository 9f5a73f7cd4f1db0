//! Commands spelt as `NAME=value`, as playout programs send them to hardware encoders.

use super::apply::refusal;
use super::command::Command;
use super::request::Request;
use super::{words, xcmd};
use crate::error::Error;
use crate::rds::group::frequency::{Frequency, MAX_FREQUENCIES};
use crate::rds::tx::config::Station;
use crate::rds::tx::config::value::{self, Parsed};

/// The names of several makers, and ours for each.
const OTHER_NAMES: [(&str, &str); 9] = [
    ("TEXT", "RT"),
    ("RT1", "RT"),
    ("RT_TEXT", "RT"),
    ("DPS1", "DPS"),
    ("PS_TEXT", "DPS"),
    ("PS_SCROLL", "DPS"),
    ("ARTISTNAME", "ARTIST"),
    ("SONGTITLE", "TITLE"),
    ("SQC", "SEQUENCE"),
];
/// Only Pira's encoders have these, and their clients wait for its one-character replies.
const PIRA_NAMES: [&str; 6] = ["XCMD", "RT1", "RT2", "DPS1", "RTP", "RTPRUN"];

pub(super) fn is_pira(name: &str) -> bool {
    PIRA_NAMES.contains(&name)
}

/// Our word for a name in capitals.
pub(super) fn own_name(name: &str) -> &str {
    OTHER_NAMES.iter().find(|(other, _)| *other == name).map_or(name, |(_, own)| own)
}

/// `name` is in capitals.
pub(super) fn parse(name: &str, text: &str, station: &Station) -> Result<Request, Error> {
    let command = match own_name(name) {
        // To Audemat's smallest encoder this is a switch.
        "RT" if name == "RT" && text == "1" => return Ok(Request::NoEffect("RadioText is on")),
        "RT" if name == "RT" && text == "0" => Ok(Command::RadioTexts(Vec::new())),
        // Such as a playout's "artist - title" for an item that has neither.
        "RT" if text.trim_matches([' ', '-']).is_empty() => return Ok(Request::DefaultText),
        "XCMD" => return xcmd::parse(text, station).map_err(|reason| refusal(name, &reason)),
        "RT+TAG" => timed_tags(text),
        "RTPRUN" if text.trim() == "0" => Ok(Command::RadioTextTags(Vec::new())),
        "RTPRUN" | "DURATION" => return Ok(Request::NoEffect("an item runs while it has tags")),
        "DPSS" | "DPSR" | "DPSM" | "PARSE" | "DPS1MOD" | "DPS1REP" | "SCRLSPD" | "LABPER" => {
            return Ok(Request::NoEffect("the name is paged by words, at dynamic_ps_seconds"));
        }
        "DATE" | "TIME" | "UTC" => return Ok(Request::NoEffect("the clock follows the system's")),
        "G" => single_group(text),
        "AF" if text.trim().is_empty() => Ok(Command::AlternativeFrequencies(Vec::new())),
        own => match own.strip_prefix("AF").and_then(|number| number.parse().ok()) {
            Some(number @ 1..=MAX_FREQUENCIES) => one_frequency(number - 1, text, station),
            _ => return words::parse(own, text, station),
        },
    };
    command.map(Request::Change).map_err(|reason| refusal(name, &reason))
}

/// DEVA's: two tags, then whether the item runs, and a time-out.
fn timed_tags(text: &str) -> Parsed<Command> {
    let items: Vec<&str> = value::items(text).collect();
    let tags = words::tags(&items[..items.len().min(6)])?;
    let is_running = items.get(6).map_or(Ok(true), |running| value::switch(running))?;
    Ok(Command::RadioTextTags(if is_running { tags } else { Vec::new() }))
}

/// Blocks B, C and D in hex. TP and PTY are the station's.
fn single_group(text: &str) -> Parsed<Command> {
    let mut bytes = [0; 6];
    hex::decode_to_slice(text.trim(), &mut bytes)
        .map_err(|_| "it takes blocks B, C and D as 12 hex digits")?;
    let [b, c, d] = [0, 2, 4].map(|at| u16::from_be_bytes([bytes[at], bytes[at + 1]]));
    Ok(Command::SendGroup { group: (b >> 11) as u8, data: [b & 0x1F, c, d] })
}

/// A whole number up to 204 is the frequency's code, and 0 empties the place.
fn one_frequency(place: usize, text: &str, station: &Station) -> Parsed<Command> {
    let frequency = match text.trim().parse::<u8>() {
        Ok(code @ ..=204) => Frequency::fm(code),
        _ if text.trim().is_empty() => None,
        _ => Some(value::frequency(text)?),
    };
    let mut list: Vec<Option<Frequency>> = station.af.iter().copied().map(Some).collect();
    // A script that sends its whole list anew may move a frequency to another place.
    for old in list.iter_mut().filter(|old| **old == frequency) {
        *old = None;
    }
    list.resize(list.len().max(place + 1), None);
    list[place] = frequency;
    Ok(Command::AlternativeFrequencies(list.into_iter().flatten().map(Frequency::khz).collect()))
}
