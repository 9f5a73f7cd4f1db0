//! A station's state as rows of text.

use std::io::{self, Write};

use super::details::Details;
use super::words::{self, describe, join};
use crate::rds::station::{EonEvent, Event, StationState, TmcEvent};
use crate::report::rds2;

/// These lead the summary, in this order; the rest follow by label.
const FIRST_LABELS: [&str; 12] =
    ["PI", "PS", "Long PS", "PTY", "PTYN", "RadioText", "RT+", "eRT", "eRT+", "TP", "TA", "MS"];
/// More traffic messages than this are only counted, so that the name stays on the screen.
const MAX_LISTED_MESSAGES: usize = 5;

/// One field in words.
pub(super) struct Entry<'a> {
    label: String,
    value: String,
    pub(super) event: &'a Event,
}

impl Entry<'_> {
    /// Labels that end in a frequency or a place go by its number.
    fn order(&self) -> (usize, bool, String, u32) {
        let whole_label = self.label.trim_end_matches(words::SO_FAR);
        let rank = FIRST_LABELS.iter().position(|first| *first == whole_label);
        let is_list = matches!(self.event, Event::Eon(..) | Event::Tmc(_));
        let (label, number) = match self.event {
            Event::Frequencies(list) => ("AF", list.tuned().map_or(0, |tuned| tuned.khz())),
            // A network starts with its name.
            Event::Eon(_, EonEvent::Name(_)) => (self.label.trim_end_matches(" PS"), 0),
            Event::Eon(_, EonEvent::Mapped { other, .. }) => (&*self.label, other.khz()),
            Event::Tmc(TmcEvent::Message { message, .. }) => {
                // A tilde sorts after the labels of the service.
                ("TMC~", 2 * u32::from(message.location) + u32::from(message.is_negative))
            }
            _ => (&*self.label, 0),
        };
        (rank.unwrap_or(FIRST_LABELS.len()), is_list, label.into(), number)
    }

    fn is_message(&self) -> bool {
        matches!(self.event, Event::Tmc(TmcEvent::Message { .. }))
    }

    fn shares_row_with(&self, next: &Self) -> bool {
        match (self.event, next.event) {
            (Event::Di(..), Event::Di(..)) => true,
            (Event::Eon(pi, _), Event::Eon(next_pi, _)) => pi == next_pi,
            _ => self.label == next.label,
        }
    }
}

/// Every field, in the order of a summary. Those of one network come together.
pub(super) fn entries<'a>(station: &'a StationState, details: &Details) -> Vec<Entry<'a>> {
    let mut entries = Vec::new();
    for event in station.fields() {
        if let Some((label, value)) = describe(event, details) {
            entries.push(Entry { label, value, event });
        }
    }
    entries.sort_by_cached_key(Entry::order);
    entries
}

/// A label and a value for each field, or for each set of fields that belong together.
pub(crate) fn summary_rows(station: &StationState, details: &Details) -> Vec<(String, String)> {
    let mut entries = entries(station, details);
    let messages = entries.iter().filter(|entry| entry.is_message()).count();
    let are_messages_counted = messages > MAX_LISTED_MESSAGES && !details.shows_traffic();
    if are_messages_counted {
        entries.retain(|entry| !entry.is_message());
    }
    let mut rows: Vec<_> = entries.chunk_by(Entry::shares_row_with).map(row).collect();
    if are_messages_counted {
        rows.push(("TMC messages".into(), format!("{messages} (--all-fields lists them)")));
    }
    rows.extend(rds2::summary_rows(&station.rds2));
    rows
}

fn row(entries: &[Entry]) -> (String, String) {
    let values = |entries: &[Entry]| join(entries.iter().map(|entry| &entry.value), " | ");
    let label = match entries[0].event {
        Event::Di(..) => "DI".to_owned(),
        Event::Eon(pi, _) => format!("EON {pi:04X}"),
        _ => return (entries[0].label.clone(), values(entries)),
    };
    let parts = entries.chunk_by(|one, next| one.label == next.label).map(|part| {
        let name = part[0].label.trim_start_matches(&label).trim_start();
        format!("{name} {}", values(part))
    });
    let value = join(parts, "; ");
    (label, value)
}

/// The rows, and then how well the station came in.
pub(crate) fn write_summary(
    out: &mut impl Write,
    station: &StationState,
    details: &Details,
) -> io::Result<()> {
    for (label, value) in summary_rows(station, details) {
        write_row(out, &label, &value)?;
    }
    if let (Some(first), Some(last)) = (station.first_heard_at(), station.last_heard_at()) {
        write_row(out, "Recorded", &format!("{first} to {last}"))?;
    }
    let statistics = station.statistics();
    let known = statistics.group_counts().map(|(_, count)| count).sum::<u64>().max(1);
    let shares = statistics
        .group_counts()
        .map(|(kind, count)| format!("{kind} {:.0}%", 100.0 * count as f64 / known as f64));
    write_row(out, "Groups", &format!("{}: {}", statistics.groups(), join(shares, ", ")))?;

    let [_, repaired, remembered, lost] = statistics.block_percentages();
    let parts = format!("{repaired:.1}% repaired, {remembered:.1}% from memory, {lost:.1}% lost");
    write_row(out, "Block errors", &format!("{:.1}%: {parts}", statistics.error_percentage()))?;
    if let Some(db) = statistics.mean_ebn0_db() {
        write_row(out, "Eb/N0", &format!("{db:.1} dB"))?;
    }
    Ok(())
}

pub(super) fn write_row(out: &mut impl Write, label: &str, value: &str) -> io::Result<()> {
    writeln!(out, "{label:<18} {value}")
}
