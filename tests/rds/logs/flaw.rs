//! Signs that a reported value was never sent. The logs come with no truth, so a value is held
//! against the others under its key in the same log. The rules know nothing of either decoder.

use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    /// A remark of the decoder about itself.
    Note,
    /// A list that has a frequency twice.
    Repeat,
    /// The start of a value that is at least as common.
    Cut,
    /// One block off from a value that is over four times as common.
    WrongBlock,
    /// Every block is from the same place in some commoner value.
    Mix,
}

/// A value, and how many lines have it.
pub(super) struct Seen {
    pub(super) value: Value,
    pub(super) lines: usize,
}

pub(super) fn flaw(key: &str, seen: &Seen, all: &[Seen]) -> Option<Flaw> {
    let own = items(&seen.value);
    let is_frequencies = key == "/alt_frequencies_a";
    if key == "/debug" && seen.value.to_string().contains("TODO") {
        return Some(Flaw::Note);
    } else if is_frequencies && (1..own.len()).any(|at| own[..at].contains(&own[at])) {
        return Some(Flaw::Repeat);
    } else if !is_frequencies && !["/ps", "/radiotext", "/pty_name"].contains(&key) {
        // Under other keys, many values that look alike are on the air together.
        return None;
    }
    let blocks = |seen: &Seen| {
        // The count of a list shares a block with its first frequency. Texts lose their padding.
        let mut items = [vec![Value::Null; is_frequencies.into()], items(&seen.value)].concat();
        let length = own.len().next_multiple_of(2).max(items.len());
        items.resize(length.next_multiple_of(2), " ".into());
        items.chunks(2).map(<[Value]>::to_vec).collect::<Vec<_>>()
    };
    let ours = blocks(seen);
    if all.iter().any(|other| other.value != seen.value && blocks(other) == ours) {
        // The same text with other padding.
        return None;
    }
    let commoner =
        |times: usize| all.iter().filter(move |it| it.lines > times * seen.lines).map(blocks);
    let is_near = |other: Vec<Vec<Value>>| {
        other.len() == ours.len() && other.iter().zip(&ours).filter(|(a, b)| a != b).count() == 1
    };
    let is_borrowed = |at: usize| commoner(1).any(|other| other.get(at) == Some(&ours[at]));
    let is_start_of = |other: &Seen| {
        other.lines >= seen.lines
            && other.value != seen.value
            && items(&other.value).starts_with(&own)
    };
    [
        (Flaw::Cut, all.iter().any(is_start_of)),
        (Flaw::Mix, (0..ours.len()).all(is_borrowed)),
        (Flaw::WrongBlock, commoner(4).any(is_near)),
    ]
    .into_iter()
    .find_map(|(flaw, applies)| applies.then_some(flaw))
}

/// The characters of a text, or the items of a list.
fn items(value: &Value) -> Vec<Value> {
    match value {
        Value::String(text) => text.chars().map(|it| it.to_string().into()).collect(),
        Value::Array(items) => items.clone(),
        _ => Vec::new(),
    }
}
