//! UAT messages as lines for programs and for people, and bursts as eye diagrams.

mod dump978;
pub(crate) mod eye;
mod fisb978;
mod json;
mod text;

pub(crate) use fisb978::{Extras, block_codes, failure_line, lowest_level_line};

use crate::uat::{Link, Reception};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Dump978Fa,
    Dump978,
    Fisb978,
    /// The fields of ADS-B, as from dump978-fa.
    Json,
    Text,
}

/// What `format` has to say about a reception, with the end of the line.
pub(crate) fn line(format: Format, extras: Extras, reception: &Reception) -> Option<String> {
    let payload = reception.payload.as_ref()?;
    let line = match format {
        Format::Dump978 => dump978::line(payload, reception),
        Format::Dump978Fa => dump978::flightaware_line(payload, reception),
        Format::Fisb978 => fisb978::line(payload, reception, extras),
        Format::Json if payload.link() == Link::Fisb => return None,
        Format::Json => json::line(payload, reception),
        Format::Text => text::line(payload, reception),
    };
    Some(line + "\n")
}
