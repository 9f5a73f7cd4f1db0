//! Results as people and programs read them.

pub(crate) mod dx;
pub(crate) mod inspect;
pub(crate) mod monitor;
pub(crate) mod plot;
pub(crate) mod rds;
pub(crate) mod rds2;
pub(crate) mod scan;
pub(crate) mod uat;
pub(crate) mod web;

/// Text from the air or from a file, with spaces for whatever could steer a terminal.
pub(crate) fn printable(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    text.replace(|c: char| c.is_control() || reorders(c), " ")
}
