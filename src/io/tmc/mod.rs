//! The location tables and event lists of TMC, from files.

mod charset;
mod event_list;
mod folder;
mod location_table;
mod sheet;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use folder::{Folder, read_file};

use super::note::note;
use crate::rds::tmc::{Dictionary, EventList};

/// A later event list overrides an earlier one. What is odd but readable gets a warning.
pub(crate) fn load(table_folders: &[PathBuf], event_lists: &[PathBuf]) -> Result<Dictionary> {
    let mut dictionary = Dictionary::default();
    for path in table_folders {
        let mut warnings = Vec::new();
        let added = add_tables(path, &mut dictionary, &mut warnings);
        for warning in warnings {
            note!("biphase: warning: {}: {warning}", path.display());
        }
        added.with_context(|| format!("cannot read the location table in {}", path.display()))?;
    }
    for path in event_lists {
        let is_main_list = path.file_name().is_some_and(|name| name.eq_ignore_ascii_case("EL.DAT"));
        let supplements = is_main_list.then(|| folder::beside(path, "SIL.DAT")).flatten();
        for path in std::iter::once(path).chain(&supplements) {
            add_events(path, &mut dictionary.events)
                .with_context(|| format!("cannot read the event list {}", path.display()))?;
        }
    }
    Ok(dictionary)
}

fn add_tables(path: &Path, dictionary: &mut Dictionary, warnings: &mut Vec<String>) -> Result<()> {
    let folder = Folder::holding(path, "POINTS.DAT")?;
    for table in location_table::parse(&|name| folder.read(name), warnings)? {
        let id = (table.number, table.country_code, table.ecc);
        ensure!(
            dictionary
                .tables
                .iter()
                .all(|other| (other.number, other.country_code, other.ecc) != id),
            "table {} of this country is given twice",
            table.number
        );
        dictionary.tables.push(table);
    }
    Ok(())
}

fn add_events(path: &Path, list: &mut EventList) -> Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut warnings = Vec::new();
    let text = charset::decode(&read_file(path)?, None, &name, &mut warnings);
    event_list::parse(&text, &name, list, &mut warnings)?;
    for warning in warnings {
        note!("biphase: warning: {warning}");
    }
    Ok(())
}

/// Reads `bytes` as an event list and as each file of a table, and puts messages into their words.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    use crate::rds::group::tmc::TmcMessage;
    use crate::rds::tmc::TableId;

    let mut dictionary = Dictionary::default();
    let warnings = &mut Vec::new();
    let text = charset::decode(bytes, None, "", warnings);
    let _ = event_list::parse(&text, "", &mut dictionary.events, warnings);
    let tables = location_table::parse(&|_| Ok(Some(bytes.to_vec())), warnings);
    dictionary.tables = tables.unwrap_or_default();
    for (code, byte) in (0..10).zip(bytes) {
        let optional = vec![(4, u16::from(byte % 32)), (5, (*byte).into()), (6, code)];
        let message = TmcMessage {
            event: code,
            location: code,
            extent: byte % 32,
            optional,
            ..TmcMessage::default()
        };
        assert!(!dictionary.describe(&message).unwrap_or_default().contains(char::is_control));
        let table = TableId { number: 1, country_code: 1, ecc: None };
        let place = dictionary.place(&message, table).unwrap_or_default();
        assert!(place.coordinates.iter().all(|at| at.lat.abs() <= 90.0 && at.lon.abs() <= 180.0));
    }
}
