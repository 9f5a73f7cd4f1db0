//! Station files. Their values take the same path as flags and control commands, so the TOML is
//! walked here and not through serde. That also keeps `pi = 6204` the hex that it was meant as.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Conflict, Part, Section, Station, warnings};

/// The version of the format that this release reads. A file with no `version` is version 1.
const VERSION: &str = "1";

pub(super) struct Fault {
    pub(super) at: Range<usize>,
    pub(super) key: String,
    pub(super) reason: String,
}

/// The station, and warnings about it. `rbds` holds unless the file says otherwise.
pub(super) fn read(source: &str, rbds: bool) -> Result<(Station, Vec<String>), String> {
    let line_at = |at: usize| 1 + source.bytes().take(at).filter(|byte| *byte == b'\n').count();
    let table = DeTable::parse(source).map_err(|error| {
        let line = line_at(error.span().map_or(0, |span| span.start));
        let shown: String =
            source.lines().nth(line - 1).unwrap_or_default().chars().take(80).collect();
        let quotes = if shown.contains(['“', '”', '‘', '’']) {
            " (use straight quotes)"
        } else {
            ""
        };
        format!("line {line}: {}, in {shown:?}{quotes}", error.message())
    })?;
    let (mut station, table) = (Station { rbds, ..Station::default() }, table.get_ref());
    let words = |Fault { at, key, reason }| {
        format!("line {}: {}: {reason}", line_at(at.start), key.escape_debug())
    };
    fill(&mut station, table, source).map_err(words)?;
    station.conflict().map_err(|conflict| words(locate(conflict, table)))?;
    Ok((station, warnings::find(table, "", source).into_iter().map(words).collect()))
}

fn locate(Conflict { key, part, reason }: Conflict, table: &DeTable) -> Fault {
    let (at, sections) = table
        .get_key_value(key)
        .map_or((0..0, &[][..]), |(key, value)| (key.span(), values_of(value)));
    let exact = match part {
        Part::Whole => None,
        Part::Section(index) => sections.get(index).map(|section| (section.span(), key.into())),
        Part::InnerKey(index) => {
            let tables = sections.iter().filter_map(|section| section.get_ref().as_table());
            let mut inner: Vec<_> = tables.flat_map(DeTable::keys).collect();
            inner.sort_by_key(|inner| inner.span().start);
            inner.get(index).map(|inner| (inner.span(), format!("{key}.{}", inner.get_ref())))
        }
    };
    let (at, key) = exact.unwrap_or((at, key.into()));
    Fault { at, key, reason }
}

fn fill(section: &mut dyn Section, table: &DeTable, source: &str) -> Result<(), Fault> {
    let mut entries: Vec<_> = table.iter().collect();
    // What decides the meaning of other keys goes first.
    let is_later = |key: &str| !["version", "rbds", "callsign"].contains(&key);
    entries.sort_by_key(|(key, _)| (is_later(key.get_ref()), key.span().start));
    for (key, value) in entries {
        let fault = |at, reason| Fault { at, key: key.get_ref().to_string(), reason };
        let values = values_of(value);
        if !values.iter().any(|value| value.get_ref().is_table()) {
            let text = text_of(value, source);
            let result = match key.get_ref().as_ref() {
                "version" if text == VERSION => Ok(()),
                "version" => Err(format!("this release reads version {VERSION}")),
                key => section.set(key, &text),
            };
            result.map_err(|reason| fault(key.span(), reason))?;
            continue;
        }
        for value in values {
            let unknown = || {
                fault(
                    key.span(),
                    "there is no such section (a key with a dot in it needs quotes)".into(),
                )
            };
            let (table, child) = value
                .get_ref()
                .as_table()
                .zip(section.section(key.get_ref()))
                .ok_or_else(unknown)?;
            fill(child, table, source).map_err(|inner| Fault {
                key: format!("{}.{}", key.get_ref(), inner.key),
                ..inner
            })?;
            child.check().map_err(|reason| fault(value.span(), reason))?;
        }
    }
    Ok(())
}

/// A value as it would be typed in a flag.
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
