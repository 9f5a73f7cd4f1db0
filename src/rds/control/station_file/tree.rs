//! The TOML of a station file, with the place of each part.

use std::ops::Range;

use toml::Spanned;
use toml::de::DeValue;

/// What is wrong or doubtful, and where.
pub(super) struct Fault {
    pub(super) at: Range<usize>,
    pub(super) key: String,
    pub(super) reason: String,
}

impl Fault {
    pub(super) fn describe(&self, source: &str) -> String {
        let line = line_at(source, self.at.start);
        format!("line {line}: {}: {}", self.key.escape_debug(), self.reason)
    }
}

/// Counted from 1.
pub(super) fn line_at(source: &str, at: usize) -> usize {
    1 + source.bytes().take(at).filter(|byte| *byte == b'\n').count()
}

/// A value as it would be typed on a command line.
pub(super) fn text_of(value: &Spanned<DeValue>, source: &str) -> String {
    match value.get_ref() {
        DeValue::String(text) => text.to_string(),
        DeValue::Array(items) => {
            items.iter().map(|item| text_of(item, source)).collect::<Vec<_>>().join(", ")
        }
        _ => source.get(value.span()).unwrap_or_default().into(),
    }
}

/// The items of a list, or the value alone.
pub(super) fn values_of<'a, 'i>(value: &'a Spanned<DeValue<'i>>) -> &'a [Spanned<DeValue<'i>>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| array)
}
