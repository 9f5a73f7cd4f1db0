//! The lines of dump978 and dump978-fa.

use std::fmt::Write;
use std::time::Duration;

use crate::uat::{Link, Payload, Reception};

/// The first line to a client of the raw port. `fecfix` tells faup978 that the Reed-Solomon decoder
/// never places an error in the padding of a shortened word.
pub(crate) const GREETING: &str =
    concat!("!fecfix=1;program=biphase;version=", env!("CARGO_PKG_VERSION"), ";\n");

pub(super) fn message(payload: &Payload) -> String {
    let sign = if payload.link() == Link::Fisb { '+' } else { '-' };
    format!("{sign}{};", hex::encode(payload.bytes()))
}

pub(super) fn line(payload: &Payload, reception: &Reception) -> String {
    match reception.corrected_bytes() {
        0 => message(payload),
        count => format!("{}rs={count};", message(payload)),
    }
}

pub(super) fn flightaware_line(payload: &Payload, reception: &Reception) -> String {
    let mut line = self::line(payload, reception);
    if let Some(rssi_db) = reception.arrival.rssi_db {
        let _ = write!(line, "rssi={rssi_db:.1};");
    }
    // fisb-decode needs the time to come last.
    if let Some(time) = reception.arrival.time {
        let _ = write!(line, "t={};", seconds(time));
    }
    line
}

pub(super) fn seconds(time: Duration) -> String {
    format!("{}.{:03}", time.as_secs(), time.subsec_millis())
}
