//! UAT messages as lines for programs and for people, and bursts as eye diagrams.

pub(crate) mod eye;
mod fisb978;
mod json;
mod text;

use std::fmt::Write;
use std::time::Duration;

pub(crate) use fisb978::{Extras, LowestLevels, block_codes, failure_line};

use crate::uat::{Link, Payload, Reception};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// -hex;rs=2;rssi=-12.3;t=1639226996.293;
    #[value(name = "dump978-fa")]
    Dump978Fa,
    /// -hex;rs=2;
    Dump978,
    /// -hex;rs=0/2;ss=3.29/-12.3;t=1639226996.293
    #[value(name = "fisb-978")]
    Fisb978,
    /// The fields of ADS-B, as from dump978-fa; uplinks are left out
    Json,
    /// For people
    Text,
}

/// What `format` has to say about a reception, with the end of the line.
pub(crate) fn line(format: Format, extras: Extras, reception: &Reception) -> Option<String> {
    let payload = reception.payload.as_ref()?;
    let line = match format {
        Format::Dump978 => dump978(payload, reception),
        Format::Dump978Fa => dump978_fa(payload, reception),
        Format::Fisb978 => fisb978::line(payload, reception, extras),
        Format::Json if payload.link() == Link::Fisb => return None,
        Format::Json => json::line(payload, reception),
        Format::Text => text::line(payload, reception),
    };
    Some(line + "\n")
}

fn message(payload: &Payload) -> String {
    let sign = if payload.link() == Link::Fisb { '+' } else { '-' };
    format!("{sign}{};", hex::encode(payload.bytes()))
}

fn dump978(payload: &Payload, reception: &Reception) -> String {
    match reception.corrected_bytes() {
        0 => message(payload),
        count => format!("{}rs={count};", message(payload)),
    }
}

fn dump978_fa(payload: &Payload, reception: &Reception) -> String {
    let mut line = dump978(payload, reception);
    if let Some(rssi_db) = reception.arrival.rssi_db {
        let _ = write!(line, "rssi={rssi_db:.1};");
    }
    // fisb-decode needs the time to come last.
    if let Some(time) = reception.arrival.time {
        let _ = write!(line, "t={};", seconds(time));
    }
    line
}

fn seconds(time: Duration) -> String {
    format!("{}.{:03}", time.as_secs(), time.subsec_millis())
}
