//! Messages as lines, in the forms of dump978, dump978-fa and fisb-978.

use std::io::{BufRead, Read};

use super::error::{Error, LineError};
use super::numbers::{parse_number, parse_time};
use crate::uat::{Arrival, BlockOutcome, Link, Payload, Reception};

/// An uplink takes 865 characters, and its fields about 80.
const MAX_LINE_BYTES: usize = 4096;

/// Skips comments. Reading may go on after an [`Error::Line`].
pub(crate) struct LogReader<R> {
    reader: R,
    line: Vec<u8>,
    lines: u64,
}

impl<R: BufRead> LogReader<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, line: Vec::new(), lines: 0 }
    }

    fn read(&mut self) -> Result<Option<Reception>, Error> {
        loop {
            self.line.clear();
            let mut limited = (&mut self.reader).take(MAX_LINE_BYTES as u64);
            if limited.read_until(b'\n', &mut self.line)? == 0 {
                return Ok(None);
            }
            self.lines += 1;
            let too_long = self.line.len() == MAX_LINE_BYTES && !self.line.ends_with(b"\n");
            if too_long {
                self.reader.skip_until(b'\n')?;
            }
            let parsed = match self.line.trim_ascii() {
                [] | [b'#' | b'!', ..] => continue,
                _ if too_long => Err(LineError::TooLong),
                line => parse_line(&String::from_utf8_lossy(line)),
            };
            return parsed.map(Some).map_err(|reason| Error::Line { number: self.lines, reason });
        }
    }
}

impl<R: BufRead> Iterator for LogReader<R> {
    type Item = Result<Reception, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

/// Fields that are unknown or unreadable are left out; the message is what matters.
fn parse_line(line: &str) -> Result<Reception, LineError> {
    let (message, fields) = line.split_once(';').unwrap_or((line, ""));
    let (link, digits) = match message.split_at_checked(1) {
        Some(("+", digits)) => (Link::Fisb, digits),
        Some(("-", digits)) => (Link::Adsb, digits),
        _ => return Err(LineError::NoSign),
    };
    let payload = Payload::new(link, hex::decode(digits).map_err(|_| LineError::NotHex)?)?;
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
