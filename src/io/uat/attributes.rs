//! The header that demod_978 puts before a packet, and that names a saved one:
//! `1646349679.663000.A.01000000.0.-0200` is seconds, microseconds, link, level in millionths,
//! sync errors, and tenths of a dB.

use std::fmt;

use super::numbers::{parse_number, parse_time};
use crate::uat::{Arrival, Link};

pub(super) const LEN: usize = 36;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Attributes {
    pub(crate) link: Link,
    pub(crate) arrival: Arrival,
}

impl Attributes {
    pub(super) fn from_header(header: &[u8]) -> Option<Self> {
        let attributes = Self::from_name(str::from_utf8(header).ok()?)?;
        (header.len() == LEN && attributes.arrival.rssi_db.is_some()).then_some(attributes)
    }

    /// A name may stop after the link, as in `1646349680.227.F.i32`.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        let mut parts = name.split('.');
        let time = Some(parse_time(parts.next()?, parts.next()?)?);
        let wanted = parts.next()?;
        let link = [Link::Adsb, Link::Fisb].into_iter().find(|link| letter(*link) == wanted)?;
        let mut number = || parts.next().and_then(parse_number);
        let level = number().map(|millionths| millionths / 1e6);
        let sync_errors = number().unwrap_or(0.0) as u8;
        let rssi_db = number().map(|tenths| tenths / 10.0);
        Some(Self { link, arrival: Arrival { time, level, rssi_db, sync_errors } })
    }
}

pub(super) fn letter(link: Link) -> &'static str {
    if link == Link::Fisb { "F" } else { "A" }
}

/// Always [`LEN`] characters: what does not fit is limited.
impl fmt::Display for Attributes {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Arrival { time, level, rssi_db, sync_errors } = self.arrival;
        let time = time.unwrap_or_default();
        write!(
            out,
            "{:010}.{:06}.{}.{:08}.{}.{:05}",
            time.as_secs().min(9_999_999_999),
            time.subsec_micros(),
            letter(self.link),
            ((level.unwrap_or(0.0) * 1e6).round() as u32).min(99_999_999),
            sync_errors.min(9),
            ((rssi_db.unwrap_or(0.0) * 10.0).round() as i32).clamp(-9999, 9999),
        )
    }
}
