//! Messages as lines, in the forms of dump978, dump978-fa and fisb-978.

use std::io::{BufRead, Read};

use super::error::{Error, LineError};
use super::numbers::{parse_number, parse_time};
use crate::io::text::{self, Lines, MAX_LINE_BYTES};
use crate::uat::{Arrival, BlockOutcome, Link, Payload, Reception};

/// Skips comments. Reading may go on after an [`Error::Line`].
pub(crate) fn read_log(reader: impl Read) -> impl Iterator<Item = Result<Reception, Error>> {
    let mut lines = Lines::new(text::decoded(reader));
    let mut number = 0;
    std::iter::from_fn(move || next_message(&mut lines, &mut number).transpose())
}

/// `number` counts the lines.
fn next_message(
    lines: &mut Lines<impl BufRead>,
    number: &mut u64,
) -> Result<Option<Reception>, Error> {
    while let Some(line) = lines.next()? {
        *number += 1;
        let parsed = match line.trim_ascii() {
            [] | [b'#' | b'!', ..] => continue,
            _ if line.len() > MAX_LINE_BYTES => Err(LineError::TooLong),
            line => parse_line(&String::from_utf8_lossy(line)),
        };
        return parsed.map(Some).map_err(|reason| Error::Line { number: *number, reason });
    }
    Ok(None)
}

/// Fields that are unknown or unreadable are left out; the message is what matters.
fn parse_line(line: &str) -> Result<Reception, LineError> {
    let (message, fields) = line.split_once(';').unwrap_or((line, ""));
    let (link, digits) = match message.split_at_checked(1) {
        Some(("+", digits)) => (Link::Fisb, digits),
        Some(("-", digits)) => (Link::Adsb, digits),
        _ => return Err(LineError::NoSign),
    };
    let payload =
        Payload::new(link, hex::decode(digits.trim_end()).map_err(|_| LineError::NotHex)?)?;
    let mut arrival = Arrival::default();
    let mut blocks = vec![BlockOutcome::Corrected(0); link.blocks()];
    for (key, value) in fields.split(';').filter_map(|field| field.split_once('=')) {
        let mut parts = value.split('/');
        match (key, parts.next().unwrap_or_default(), parts.next()) {
            ("rs", total, None) => blocks[0] = BlockOutcome::Corrected(total.parse().unwrap_or(0)),
            ("rs", sync_errors, Some(counts)) => {
                arrival.sync_errors = sync_errors.parse().unwrap_or(0);
                for (block, count) in blocks.iter_mut().zip(counts.split(':')) {
                    *block = BlockOutcome::from_code(count.parse().unwrap_or(0));
                }
            }
            ("ss", level, rssi) => {
                arrival.level = parse_number(level);
                arrival.rssi_db = rssi.and_then(parse_number);
            }
            ("rssi", rssi, _) => arrival.rssi_db = parse_number(rssi),
            ("t", time, _) => {
                let (seconds, fraction) = time.split_once('.').unwrap_or((time, ""));
                arrival.time = parse_time(seconds, fraction);
            }
            _ => {}
        }
    }
    Ok(Reception { link, arrival, payload: Some(payload), blocks, packet: None })
}
