//! Station files. Their values take the same path as every other command, so the TOML is walked
//! here and not through serde. That also keeps `pi = 6204` the hex that it was meant as.

mod bare;
mod tree;
mod warnings;

use toml::de::DeTable;
use tree::{Fault, line_at, text_of, values_of};

use super::command::Command;
use super::keys;
use crate::error::Error;
use crate::rds::tx::config::Station;
use crate::rds::tx::config::conflict::{Conflict, Part};
use crate::rds::tx::config::section::{Section, push_section};
use crate::rds::tx::config::sections::{OtherNetwork, PairedList, RawData};
use crate::rds::tx::config::value::{Parsed, printable};
use crate::rds::tx::content;

/// The version of the format that this release reads. A file with no `version` is version 1.
const VERSION: &str = "1";
/// What these hold is no part of RDS, and is the program's to read.
const PROGRAM_KEYS: [&str; 5] = ["audio", "processing", "output", "control", "logo"];

/// All that a station file holds.
#[derive(Clone, Debug)]
pub(crate) struct StationFile {
    pub(crate) station: Station,
    /// In the order of the file.
    pub(crate) settings: Vec<Setting>,
    pub(crate) warnings: Vec<String>,
}

/// A key for the program that transmits the station.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setting {
    /// Empty for a key that stands in none.
    pub(crate) section: String,
    pub(crate) key: String,
    /// The items of a list, or the value alone, as they would be typed.
    pub(crate) values: Vec<String>,
    pub(crate) line: usize,
}

impl StationFile {
    /// With `rbds`, programme types are read as North American names, unless the file has one that
    /// only Europe knows.
    pub(crate) fn parse(source: &str, rbds: bool) -> Result<Self, Error> {
        let source = bare::quoted(source);
        let refusal = |error: String| Error::Setting(printable(&error));
        read(&source, rbds).or_else(|error| read(&source, false).map_err(|_| refusal(error)))
    }
}

impl Station {
    /// Reads a station file. Its sections on audio, output and control are passed over.
    ///
    /// # Errors
    /// With the line, the key and the reason.
    pub fn from_toml(source: &str) -> Result<Self, Error> {
        StationFile::parse(source, false).map(|file| file.station)
    }
}

impl Section for Station {
    fn set(&mut self, key: &str, text: &str) -> Parsed<()> {
        self.assign(&keys::parse(key, text, self.rbds)?)
    }

    fn set_list(&mut self, key: &str, items: &[String]) -> Parsed<()> {
        match key {
            "rt_list" => self.assign(&Command::RadioTexts(items.into())),
            _ => Section::set(self, key, &items.join(", ")),
        }
    }

    fn section(&mut self, key: &str) -> Option<&mut dyn Section> {
        Some(match key {
            "af_b" => push_section(&mut self.af_b, PairedList::default()),
            "rt_plus" => &mut self.rt_plus,
            "ert_plus" => &mut self.ert_plus,
            "other_network" => {
                let network = OtherNetwork { rbds: self.rbds, ..OtherNetwork::default() };
                push_section(&mut self.other_networks, network)
            }
            "tmc" => self.tmc.get_or_insert_default(),
            "raw" => push_section(&mut self.raw, RawData::default()),
            _ => return None,
        })
    }
}

/// `rbds` holds unless the file says otherwise.
fn read(source: &str, rbds: bool) -> Parsed<StationFile> {
    let mut table =
        DeTable::parse(source).map_err(|error| syntax_error(&error, source))?.into_inner();
    let settings = take_settings(&mut table, source).map_err(|fault| fault.describe(source))?;
    let mut station = Station { rbds, ..Station::default() };
    fill(&mut station, &table, source).map_err(|fault| fault.describe(source))?;
    content::check(&station)
        .and_then(|()| station.check_song_fits())
        .map_err(|conflict| locate(conflict, &table).describe(source))?;
    let warnings = warnings::find(&table, "", source);
    let warnings = warnings.iter().map(|fault| fault.describe(source)).collect();
    Ok(StationFile { station, settings, warnings })
}

fn take_settings(table: &mut DeTable, source: &str) -> Result<Vec<Setting>, Fault> {
    let mut settings = Vec::new();
    for name in PROGRAM_KEYS {
        let Some((key, value)) = table.remove_entry(name) else { continue };
        let (section, entries) = match value.get_ref().as_table() {
            Some(inner) => (name, inner.iter().collect()),
            None => ("", vec![(&key, &value)]),
        };
        for (key, value) in entries {
            if values_of(value).iter().any(|item| item.get_ref().is_table()) {
                let reason = "it takes a value or a list of them, and no section".into();
                return Err(Fault { at: key.span(), key: key.get_ref().to_string(), reason });
            }
            settings.push(Setting {
                section: section.into(),
                key: key.get_ref().to_string(),
                values: values_of(value).iter().map(|item| text_of(item, source)).collect(),
                line: line_at(source, key.span().start),
            });
        }
    }
    settings.sort_by_key(|setting| setting.line);
    Ok(settings)
}

fn syntax_error(error: &toml::de::Error, source: &str) -> String {
    let line = line_at(source, error.span().map_or(0, |span| span.start));
    let shown: String = source.lines().nth(line - 1).unwrap_or_default().chars().take(80).collect();
    let has_curly_quotes = shown.contains(['“', '”', '‘', '’']);
    let hint = if has_curly_quotes { " (use straight quotes)" } else { "" };
    format!("line {line}: {}, in {shown:?}{hint}", error.message())
}

fn locate(Conflict { key, part, reason }: Conflict, table: &DeTable) -> Fault {
    let mut fault = Fault { at: 0..0, key: key.into(), reason };
    let Some((name, value)) = table.get_key_value(key) else { return fault };
    fault.at = name.span();
    match part {
        Part::Whole => {}
        Part::Section(index) => {
            if let Some(section) = values_of(value).get(index) {
                fault.at = section.span();
            }
        }
        Part::InnerKey(index) => {
            let tables = values_of(value).iter().filter_map(|section| section.get_ref().as_table());
            let mut inner_keys: Vec<_> = tables.flat_map(DeTable::keys).collect();
            inner_keys.sort_by_key(|inner| inner.span().start);
            if let Some(inner) = inner_keys.get(index) {
                fault.at = inner.span();
                fault.key = format!("{key}.{}", inner.get_ref());
            }
        }
    }
    fault
}

fn fill(section: &mut dyn Section, table: &DeTable, source: &str) -> Result<(), Fault> {
    let mut entries: Vec<_> = table.iter().collect();
    // What decides the meaning of other keys goes first.
    let is_later = |key: &str| !["version", "rbds", "callsign"].contains(&key);
    entries.sort_by_key(|(key, _)| (is_later(key.get_ref()), key.span().start));
    for (key, value) in entries {
        let name: &str = key.get_ref();
        let fault = |at, reason| Fault { at, key: name.into(), reason };
        let values = values_of(value);
        if !values.iter().any(|value| value.get_ref().is_table()) {
            let text = text_of(value, source);
            let result = match name {
                "version" if text == VERSION => Ok(()),
                "version" => Err(format!("this release reads version {VERSION}")),
                _ if value.get_ref().is_array() => {
                    let items: Vec<String> = values.iter().map(|it| text_of(it, source)).collect();
                    section.set_list(name, &items)
                }
                _ => section.set(name, &text),
            };
            result.map_err(|reason| fault(key.span(), reason))?;
            continue;
        }
        for value in values {
            let (Some(table), Some(child)) = (value.get_ref().as_table(), section.section(name))
            else {
                let reason = "there is no such section (a key with a dot in it needs quotes)";
                return Err(fault(key.span(), reason.into()));
            };
            fill(child, table, source)
                .map_err(|inner| Fault { key: format!("{name}.{}", inner.key), ..inner })?;
            child.check().map_err(|reason| fault(value.span(), reason))?;
        }
    }
    Ok(())
}
