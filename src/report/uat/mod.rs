//! UAT messages as lines for programs and for people, and bursts as eye diagrams.

mod dump978;
pub(crate) mod eye;
mod fisb978;
mod json;
mod products;
mod text;

pub(crate) use dump978::GREETING;
pub(crate) use fisb978::{Extras, block_codes, failure_line, lowest_level_line};

use crate::uat::fisb::Report;
use crate::uat::uplink::Uplink;
use crate::uat::{Link, Reception};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Dump978Fa,
    Dump978,
    Fisb978,
    /// The fields of ADS-B, as from dump978-fa.
    Json,
    /// FIS-B reports as JSON.
    Products,
    Text,
}

impl Format {
    pub(crate) fn shows_reports(self) -> bool {
        matches!(self, Self::Products | Self::Text)
    }
}

/// What `format` has to say about a reception and the `reports` that it brought, as whole lines.
pub(crate) fn lines(
    format: Format,
    extras: Extras,
    reception: &Reception,
    reports: &[Report],
) -> String {
    let Some(payload) = &reception.payload else { return String::new() };
    let lines = match format {
        Format::Dump978 => vec![dump978::line(payload, reception)],
        Format::Dump978Fa => vec![dump978::flightaware_line(payload, reception)],
        Format::Fisb978 => vec![fisb978::line(payload, reception, extras)],
        Format::Json if payload.link() == Link::Fisb => Vec::new(),
        Format::Json => vec![json::line(payload, reception)],
        Format::Products => {
            let station = Uplink::parse(payload.bytes()).station;
            let line = |report| products::line(report, station, reception.arrival.time);
            reports.iter().map(line).collect()
        }
        Format::Text => text::lines(payload, reception, reports),
    };
    lines.into_iter().map(|line| line + "\n").collect()
}
