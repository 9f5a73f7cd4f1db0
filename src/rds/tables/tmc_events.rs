//! What a TMC event code implies.

use std::collections::HashMap;
use std::sync::LazyLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EventKind {
    /// A message replaces an earlier one of the same class at the same place.
    pub(crate) update_class: u8,
    /// 0 is normal, 1 urgent, 2 extremely urgent.
    pub(crate) urgency: u8,
    pub(crate) is_both_ways: bool,
}

fn parse_line(line: &str) -> Option<impl Iterator<Item = (u16, EventKind)>> {
    let (kind, codes) = line.split_once(": ")?;
    let [class, urgency, directions] = kind.split(' ').collect::<Vec<_>>()[..] else { return None };
    let update_class = class.parse().ok()?;
    let urgency = "-UX".find(urgency)? as u8;
    let kind = EventKind { update_class, urgency, is_both_ways: directions == "2" };
    let range = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(first.parse::<u16>().ok()?..=last.parse().ok()?)
    };
    Some(codes.split(' ').filter_map(range).flatten().map(move |code| (code, kind)))
}

pub(crate) fn event_kind(code: u16) -> Option<EventKind> {
    static KINDS: LazyLock<HashMap<u16, EventKind>> = LazyLock::new(|| {
        include_str!("tmc_events.txt").lines().filter_map(parse_line).flatten().collect()
    });
    KINDS.get(&code).copied()
}
