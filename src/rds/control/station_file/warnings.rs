//! What in a station file can be sent, but is probably not what was meant. Version 1 allows all of
//! it, so these are warnings and not errors.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::tree::{Fault, text_of, values_of};
use crate::rds::group::GroupType;
use crate::rds::tx::config::value;

const TEXT_KEYS: [&str; 6] = ["ps", "rt", "ptyn", "long_ps", "ert", "provider"];

/// `path` leads to `table`, and ends in a dot unless it is empty.
pub(super) fn find(table: &DeTable, path: &str, source: &str) -> Vec<Fault> {
    let text = |key: &str| table.get(key).map(|value| text_of(value, source));
    let mut warnings = Vec::new();
    for (key, value) in table {
        let name = format!("{path}{}", key.get_ref());
        let warning = |at, reason: &str| Fault { at, key: name.clone(), reason: reason.into() };
        warnings
            .extend(of_key(key.get_ref(), value, text).map(|reason| warning(key.span(), reason)));
        for item in values_of(value) {
            let Some(section) = item.get_ref().as_table() else { continue };
            warnings.extend(of_section(&name, section).map(|reason| warning(item.span(), reason)));
            warnings.extend(find(section, &format!("{name}."), source));
        }
    }
    warnings.sort_by_key(|warning| warning.at.start);
    warnings
}

/// `text` gives the value of any key in the same table.
fn of_key(
    key: &str,
    value: &Spanned<DeValue>,
    text: impl Fn(&str) -> Option<String>,
) -> Option<&'static str> {
    let is_no_pair =
        |it: &Spanned<DeValue>| it.get_ref().as_array().is_some_and(|it| it.len() != 2);
    match key {
        _ if TEXT_KEYS.contains(&key) && values_of(value).len() > 1 => {
            Some("a list is sent as one text, joined by commas; texts take turns only in rt_list")
        }
        "rt_list" if text("rt").is_some() => Some("rt is sent in its place; put that in the list"),
        "callsign" if value::callsign(&text(key)?).ok() != value::hex(&text("pi")?, 4).ok() => {
            Some("pi is sent, and it stands for another call sign")
        }
        "mapped" if values_of(value).iter().any(is_no_pair) => {
            Some("its frequencies are taken two at a time, whatever the brackets say")
        }
        "message" if text("group").is_some() && text("aid").is_none() => {
            Some("it is sent only with an aid")
        }
        "data" if text("group")?.parse().is_ok_and(GroupType::is_version_b) => {
            let bodies = value::bodies(&text(key)?).ok()?;
            let has_third_block = bodies.iter().any(|body| body.c != Some(0));
            has_third_block
                .then_some("version B sends the PI in place of the middle number; write 0")
        }
        _ => None,
    }
}

fn of_section(name: &str, section: &DeTable) -> Option<&'static str> {
    let lacks = |key: &str| !section.contains_key(key);
    match name {
        "tmc.message" if lacks("location") => Some("it has no location, so 0 is sent"),
        "raw" if lacks("aid") && lacks("data") => {
            Some("with neither aid nor data, it sends nothing")
        }
        _ => None,
    }
}
