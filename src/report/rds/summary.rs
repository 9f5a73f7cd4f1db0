//! All that is known of one station: the latest of each field, and how well it came in.

use std::io::{self, Write};

use serde_json::Value;

use super::json::{Object, set};
use super::summary_json;
use super::words::{describe, join};
use crate::rds::group::{Bits, GroupType};
use crate::rds::station::{EonEvent, Event, TmcEvent};
use crate::rds::tables::event_kind;
use crate::rds::{BlockState, Reception};

/// Past this, the oldest traffic message or other network's field makes room.
const MAX_ENTRIES: usize = 1000;
/// These lead the summary, in this order; the rest follow by label.
const FIRST_LABELS: [&str; 12] =
    ["PI", "PS", "Long PS", "PTY", "PTYN", "RadioText", "RT+", "eRT", "eRT+", "TP", "TA", "MS"];

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) label: String,
    pub(crate) value: String,
    field: Event,
}

impl Entry {
    /// A label has one value, except that a network has many frequencies, and a place may have a
    /// traffic message in each update class.
    fn is_replaced_by(&self, label: &str, field: &Event) -> bool {
        let class = |event: u16| event_kind(event).map(|kind| kind.update_class).ok_or(event);
        self.label == label
            && match (&self.field, field) {
                (Event::Other(_, EonEvent::Mapped { .. }), _) => false,
                (
                    Event::Tmc(TmcEvent::Message { message: old, .. }),
                    Event::Tmc(TmcEvent::Message { message: new, .. }),
                ) => class(old.event) == class(new.event),
                _ => true,
            }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    rbds: bool,
    entries: Vec<Entry>,
    kinds: [u64; GroupType::COUNT],
    /// Clean, repaired, from memory and lost.
    blocks: [u64; 4],
    /// The sum of the estimates, and their number.
    ebn0_db: (f64, f64),
}

impl Summary {
    pub(crate) fn new(rbds: bool) -> Self {
        Self { rbds, ..Self::default() }
    }

    pub(crate) fn pi(&self) -> Option<u16> {
        self.entries
            .first()
            .and_then(|entry| if let Event::Pi(pi) = entry.field { Some(pi) } else { None })
    }

    pub(super) fn count(&mut self, reception: &Reception, lost_groups: usize) {
        self.blocks[BlockState::Lost as usize] += 4 * lost_groups as u64;
        reception.states.iter().for_each(|state| self.blocks[*state as usize] += 1);
        if let Some(db) = reception.ebn0_db {
            self.ebn0_db = (self.ebn0_db.0 + f64::from(db), self.ebn0_db.1 + 1.0);
        }
    }

    /// Returns the field's entry if that is new, or has changed.
    pub(super) fn note(&mut self, field: &Event) -> Option<&Entry> {
        if let Event::Kind(kind) = field {
            self.kinds[kind.index()] += 1;
            return None;
        } else if self.entries.iter().any(|entry| entry.field == *field) {
            return None;
        }
        let (label, value) = describe(field, self.rbds)?;
        let old = self.entries.iter().position(|entry| entry.is_replaced_by(&label, field));
        let is_same = old.is_some_and(|old| self.entries[old].value == value);
        let is_minor = |entry: &Entry| matches!(entry.field, Event::Tmc(_) | Event::Other(..));
        if let Some(old) = old {
            self.entries.remove(old);
        } else if self.entries.len() == MAX_ENTRIES {
            self.entries.remove(self.entries.iter().position(is_minor).unwrap_or(MAX_ENTRIES - 1));
        }
        self.entries.push(Entry { label, value, field: field.clone() });
        self.entries.last().filter(|_| !is_same)
    }

    /// Labels and values. The values that share a label share a row.
    pub(crate) fn rows(&self) -> Vec<(&str, String)> {
        let entries = self.entries();
        let rows = entries.chunk_by(|one, next| one.label == next.label);
        rows.map(|row| (row[0].label.as_str(), join(row.iter().map(|it| &it.value), " | ")))
            .collect()
    }

    fn entries(&self) -> Vec<&Entry> {
        let is_whole = |entry: &&Entry| !matches!(entry.field, Event::PartialText(..));
        let mut entries: Vec<&Entry> = self.entries.iter().filter(is_whole).collect();
        entries.sort_by_key(|entry| {
            let rank = FIRST_LABELS.iter().position(|first| *first == entry.label);
            let is_list = matches!(entry.field, Event::Other(..) | Event::Tmc(_));
            (rank.unwrap_or(FIRST_LABELS.len()), is_list, &entry.label)
        });
        entries
    }

    /// The count of each group type that has come.
    pub(crate) fn mix(&self) -> impl Iterator<Item = (GroupType, u64)> {
        (0..).map(GroupType::unpack).zip(self.kinds).filter(|(_, count)| *count > 0)
    }

    pub(crate) fn groups(&self) -> u64 {
        self.blocks.iter().sum::<u64>() / 4
    }

    /// The percentages of blocks that were clean, repaired, from memory and lost.
    pub(crate) fn block_percentages(&self) -> [f64; 4] {
        self.blocks.map(|count| 25.0 * count as f64 / self.groups().max(1) as f64)
    }

    pub(crate) fn mean_ebn0_db(&self) -> Option<f64> {
        (self.ebn0_db.1 > 0.0).then(|| self.ebn0_db.0 / self.ebn0_db.1)
    }

    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        for (label, value) in self.rows() {
            write_row(out, label, &value)?;
        }
        let known = self.kinds.iter().sum::<u64>().max(1) as f64;
        let mix =
            self.mix().map(|(kind, count)| format!("{kind} {:.0}%", 100.0 * count as f64 / known));
        write_row(out, "Groups", &format!("{}: {}", self.groups(), join(mix, ", ")))?;
        let [clean, repaired, remembered, lost] = self.block_percentages();
        let parts =
            format!("{repaired:.1}% repaired, {remembered:.1}% from memory, {lost:.1}% lost");
        write_row(out, "Block errors", &format!("{:.1}%: {parts}", 100.0 - clean))?;
        self.mean_ebn0_db().map_or(Ok(()), |db| write_row(out, "Eb/N0", &format!("{db:.1} dB")))
    }

    pub(crate) fn to_json(&self) -> Object {
        let mut out =
            summary_json::gather(self.entries().iter().map(|entry| &entry.field), self.rbds);
        set(&mut out, "groups", self.groups());
        set(
            &mut out,
            "group_counts",
            Value::from_iter(self.mix().map(|(kind, n)| (kind.to_string(), n))),
        );
        set(
            &mut out,
            "block_counts",
            Value::from_iter(super::STATE_NAMES.into_iter().zip(self.blocks)),
        );
        set(&mut out, "bler", super::tenths(100.0 - self.block_percentages()[0]));
        self.mean_ebn0_db().into_iter().for_each(|db| set(&mut out, "ebn0_db", super::tenths(db)));
        out
    }
}

pub(super) fn write_row(out: &mut impl Write, label: &str, value: &str) -> io::Result<()> {
    writeln!(out, "{label:<18} {value}")
}
