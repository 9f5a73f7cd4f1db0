//! A station's state as rows of text, or as one JSON object.

use std::io::{self, Write};

use serde_json::Value;

use super::json::{Object, STATE_NAMES, set, tenths};
use super::summary_json;
use super::words::{describe, join};
use crate::rds::station::{Event, StationState};

/// These lead the summary, in this order; the rest follow by label.
const FIRST_LABELS: [&str; 12] =
    ["PI", "PS", "Long PS", "PTY", "PTYN", "RadioText", "RT+", "eRT", "eRT+", "TP", "TA", "MS"];

#[derive(Clone, Copy)]
pub(crate) struct Summary<'a> {
    pub(crate) station: &'a StationState,
    pub(crate) rbds: bool,
}

struct Entry<'a> {
    label: String,
    value: String,
    event: &'a Event,
}

impl<'a> Summary<'a> {
    /// Labels and values. The values that share a label share a row.
    pub(crate) fn rows(&self) -> Vec<(String, String)> {
        let mut rows = Vec::new();
        for row in self.entries().chunk_by(|one, next| one.label == next.label) {
            let values = row.iter().map(|entry| &entry.value);
            rows.push((row[0].label.clone(), join(values, " | ")));
        }
        rows
    }

    fn entries(&self) -> Vec<Entry<'a>> {
        let mut entries = Vec::new();
        for event in self.station.fields() {
            if !matches!(event, Event::PartialText(..))
                && let Some((label, value)) = describe(event, self.rbds)
            {
                entries.push(Entry { label, value, event });
            }
        }
        entries.sort_by_cached_key(|entry| {
            let rank = FIRST_LABELS.iter().position(|first| *first == entry.label);
            let is_list = matches!(entry.event, Event::Eon(..) | Event::Tmc(_));
            (rank.unwrap_or(FIRST_LABELS.len()), is_list, entry.label.clone())
        });
        entries
    }

    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for (label, value) in self.rows() {
            write_row(out, &label, &value)?;
        }
        let statistics = self.station.statistics();
        let known = statistics.group_counts().map(|(_, count)| count).sum::<u64>().max(1);
        let shares = statistics
            .group_counts()
            .map(|(kind, count)| format!("{kind} {:.0}%", 100.0 * count as f64 / known as f64));
        write_row(out, "Groups", &format!("{}: {}", statistics.groups(), join(shares, ", ")))?;

        let [_, repaired, remembered, lost] = statistics.block_percentages();
        let parts =
            format!("{repaired:.1}% repaired, {remembered:.1}% from memory, {lost:.1}% lost");
        write_row(out, "Block errors", &format!("{:.1}%: {parts}", statistics.error_percentage()))?;
        if let Some(db) = statistics.mean_ebn0_db() {
            write_row(out, "Eb/N0", &format!("{db:.1} dB"))?;
        }
        Ok(())
    }

    pub(crate) fn to_json(self) -> Object {
        let events = self.entries().into_iter().map(|entry| entry.event);
        let mut out = summary_json::gather(events, self.rbds);
        let statistics = self.station.statistics();
        let group_counts = statistics.group_counts().map(|(kind, count)| (kind.to_string(), count));
        let block_counts = STATE_NAMES.into_iter().zip(statistics.block_counts());
        set(&mut out, "groups", statistics.groups());
        set(&mut out, "group_counts", Value::from_iter(group_counts));
        set(&mut out, "block_counts", Value::from_iter(block_counts));
        set(&mut out, "bler", tenths(statistics.error_percentage()));
        if let Some(db) = statistics.mean_ebn0_db() {
            set(&mut out, "ebn0_db", tenths(db));
        }
        out
    }
}

pub(super) fn write_row(out: &mut impl Write, label: &str, value: &str) -> io::Result<()> {
    writeln!(out, "{label:<18} {value}")
}
