//! The reports in a product: generic text, or the text records of "text with graphic overlay"
//! (TWGO).

use super::apdu::ProductTime;
use super::dlac::{self, RECORD_SEPARATOR};
use crate::uat::fields::Fields;

/// METAR, TAF, PIREP and winds aloft.
const GENERIC_TEXT: u16 = 413;
pub(super) const TWGO_HEADER_BYTES: usize = 6;
const TEXT_RECORD_FORMAT: u32 = 2;
const RECORD_HEADER_BYTES: usize = 5;
/// A facility, and none. Records with any other reference point are to be discarded.
const REFERENCE_POINTS: [u8; 2] = [0x00, 0xFF];

/// What names a TWGO report, together with its product and location.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ReportId {
    /// Its last two digits, or for some NOTAMs its last one.
    pub(crate) year: u8,
    pub(crate) number: u16,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Report {
    pub(crate) product: u16,
    /// Such as `METAR` or `NOTAM`.
    pub(crate) kind: String,
    /// Such as `SPECI` for a METAR, or `TFR` for a NOTAM.
    pub(crate) subtype: Option<String>,
    pub(crate) location: Option<String>,
    pub(crate) id: Option<ReportId>,
    pub(crate) time: ProductTime,
    /// It withdraws the report with this `id`, and has no text.
    pub(crate) is_cancellation: bool,
    /// Printable ASCII and line feeds, with no spaces at the ends of lines.
    pub(crate) text: String,
}

impl Report {
    /// The reports in the whole payload of a product. Pictures and shapes give none.
    pub(super) fn parse_all(product: u16, time: ProductTime, payload: &[u8]) -> Vec<Self> {
        if product == GENERIC_TEXT {
            let text = dlac::decode(payload);
            let reports = text.split(RECORD_SEPARATOR);
            return reports.filter_map(|text| generic_report(time, tidy(text))).collect();
        }
        twgo_reports(product, time, payload).unwrap_or_default()
    }
}

/// The kind of report that a TWGO product holds.
pub(super) fn twgo_kind(product: u16) -> Option<&'static str> {
    match product {
        8 | 16 | 17 => Some("NOTAM"),
        11 => Some("AIRMET"),
        12 => Some("SIGMET"),
        13 => Some("SUA"),
        15 => Some("CWA"),
        _ => None,
    }
}

/// The text starts with its kind and its place, as in `TAF.AMD KLAS`.
fn generic_report(time: ProductTime, text: String) -> Option<Report> {
    let mut words = text.split_whitespace().peekable();
    let (kind, subtype) = match words.next()? {
        "SPECI" => ("METAR", Some("SPECI")),
        word => match word.split_once('.') {
            Some((kind, subtype)) => (kind, Some(subtype)),
            None => (word, words.next_if(|next| word == "TAF" && matches!(*next, "AMD" | "COR"))),
        },
    };
    Some(Report {
        product: GENERIC_TEXT,
        kind: kind.into(),
        subtype: subtype.map(String::from),
        location: words.next().map(String::from),
        id: None,
        time,
        is_cancellation: false,
        text,
    })
}

/// `None` if a record is cut short, which may be a sign of segments that do not belong together.
fn twgo_reports(product: u16, time: ProductTime, payload: &[u8]) -> Option<Vec<Report>> {
    let kind = twgo_kind(product)?;
    let (header, mut rest) = payload.split_first_chunk::<TWGO_HEADER_BYTES>()?;
    let mut fields = Fields::new(header);
    let format = fields.number(4);
    fields.skip(4);
    let record_count = fields.number(4);
    if format != TEXT_RECORD_FORMAT || !REFERENCE_POINTS.contains(&header[5]) {
        return None;
    }
    let facility = dlac::decode(&header[2..5]).replace(|c: char| !c.is_ascii_graphic(), "");

    let mut reports = Vec::new();
    for _ in 0..record_count {
        let mut fields = Fields::new(rest);
        let (record, after) = rest.split_at_checked(fields.number(16) as usize)?;
        rest = after;
        let number = fields.number(14) as u16;
        let year = fields.number(7) as u8;
        let is_cancellation = !fields.flag();
        let body = record.get(RECORD_HEADER_BYTES..)?;
        let text = if is_cancellation { String::new() } else { tidy(&dlac::decode(body)) };
        // An active record with no text only says that an earlier one still holds.
        if text.is_empty() && !is_cancellation {
            continue;
        }
        let mut words = text.split_whitespace();
        let subtype = words.next().filter(|word| *word != kind);
        let subtype = subtype.map(|word| word.strip_prefix("NOTAM-").unwrap_or(word));
        // An advisory has no facility, but names its office, as in `AIRMET KSFO`.
        let office = words.next().filter(|word| word.bytes().all(|b| b.is_ascii_uppercase()));
        let location = if facility.is_empty() { office } else { Some(facility.as_str()) };
        reports.push(Report {
            product,
            kind: kind.into(),
            subtype: subtype.map(String::from),
            location: location.map(String::from),
            id: Some(ReportId { year, number }),
            time,
            is_cancellation,
            text,
        });
    }
    Some(reports)
}

/// Spaces at the start of a line stay, since winds aloft are in columns.
fn tidy(text: &str) -> String {
    let text = text.replace(RECORD_SEPARATOR, "");
    text.trim().lines().map(str::trim_end).collect::<Vec<_>>().join("\n")
}
