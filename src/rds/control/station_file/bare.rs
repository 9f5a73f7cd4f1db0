//! Values without the quotes that TOML wants, as people type codes and names: `pi = C201`.

use std::collections::BTreeSet;

use toml::de::DeTable;

use super::tree::line_at;

/// In these a `#` or a comma may belong to the text, so they always need their quotes.
const TEXT_KEYS: [&str; 12] = [
    "ps",
    "rt",
    "rt2",
    "rt_list",
    "rt_template",
    "dynamic_ps",
    "artist",
    "title",
    "ptyn",
    "long_ps",
    "ert",
    "provider",
];
/// A file with more faults than this is no station file.
const MAX_REPAIRS: usize = 1000;

/// Puts quotes round such values. Lines keep their numbers, and valid TOML stays as it is.
pub(super) fn quoted(source: &str) -> String {
    let (_, errors) = DeTable::parse_recoverable(source);
    let spans = errors.iter().take(MAX_REPAIRS).filter_map(toml::de::Error::span);
    let faulty: BTreeSet<usize> = spans.map(|span| line_at(source, span.start)).collect();
    let mut repaired = String::new();
    for (line, number) in source.split_inclusive('\n').zip(1..) {
        match faulty.contains(&number).then(|| quoted_line(line)).flatten() {
            Some(line) => repaired.push_str(&line),
            None => repaired.push_str(line),
        }
    }
    repaired
}

fn quoted_line(line: &str) -> Option<String> {
    let (key, value) = line.split_once('=')?;
    let value = value.split('#').next()?.trim();
    let list = value.strip_prefix('[').and_then(|list| list.strip_suffix(']'));
    let is_plain = |c: char| c.is_ascii_alphanumeric() || " .,:+-_".contains(c);
    let words = list.unwrap_or(value);
    if TEXT_KEYS.contains(&key.trim()) || words.is_empty() || !words.chars().all(is_plain) {
        return None;
    }
    if list.is_none() {
        return Some(format!("{key}= \"{words}\"\n"));
    }
    let items = words.split(',').map(str::trim).filter(|item| !item.is_empty());
    let items: Vec<String> = items.map(|item| format!("\"{item}\"")).collect();
    Some(format!("{key}= [{}]\n", items.join(", ")))
}
