//! Location tables in the exchange format of ISO 14819-3: a folder of files that refer to each
//! other by numbers. A location is known by its country (`CID`), table (`TABCD`) and code (`LCD`).

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;

use super::charset;
use super::sheet::{Row, Sheet, whole_number};
use crate::rds::tmc::locations::{Coordinates, Location, LocationTable, Shape};

/// Coordinates are whole numbers of this many to a degree.
const UNITS_PER_DEGREE: f64 = 1e5;

/// Gives the file of this name, or `None` if the table lacks it.
pub(super) type Files<'a> = &'a dyn Fn(&str) -> Result<Option<Vec<u8>>>;

/// `CID` and `TABCD`.
type TableKey = (Option<u32>, u8);

struct Reader<'a> {
    files: Files<'a>,
    charset: Option<&'static Encoding>,
    warnings: &'a mut Vec<String>,
}

/// By `CID` and `NID`.
#[derive(Default)]
struct Names(HashMap<(Option<u32>, u32), String>);

#[derive(Default)]
struct Tables {
    /// Those of `LOCATIONDATASETS.DAT`.
    listed: Vec<TableKey>,
    tables: BTreeMap<TableKey, LocationTable>,
}

/// All the tables of one folder, which is nearly always one.
pub(super) fn parse(files: Files, warnings: &mut Vec<String>) -> Result<Vec<LocationTable>> {
    let charset = files("README.DAT")?.and_then(|readme| charset::declared(&readme));
    let mut reader = Reader { files, charset, warnings };
    let mut tables = Tables::default();
    reader.read("LOCATIONDATASETS.DAT", &["TABCD"], |row| {
        tables.listed.extend(row.number("TABCD").map(|number| (row.number("CID"), number)));
    })?;
    let mut names = Names::default();
    let has_names =
        reader.read("NAMES.DAT", &["NID", "NAME"], |row| names.add(row, tables.country(row)))?;
    if !has_names {
        reader.warnings.push("there is no NAMES.DAT, so places have no names".into());
    }

    for file in ["ADMINISTRATIVEAREA.DAT", "OTHERAREAS.DAT"] {
        reader.read(file, &["LCD"], |row| tables.add(row, &names, area))?;
    }
    for file in ["ROADS.DAT", "SEGMENTS.DAT"] {
        reader.read(file, &["LCD"], |row| tables.add(row, &names, line))?;
    }
    reader.read("POINTS.DAT", &["LCD"], |row| tables.add(row, &names, point))?;
    let offset_titles = ["LCD", "NEG_OFF_LCD", "POS_OFF_LCD"];
    if !reader.read("POFFSETS.DAT", &offset_titles, |row| tables.add_offsets(row))? {
        reader.warnings.push("there is no POFFSETS.DAT, so extents cannot be followed".into());
    }
    reader.read("SOFFSETS.DAT", &offset_titles, |row| tables.add_offsets(row))?;
    reader.read("COUNTRIES.DAT", &["CCD"], |row| tables.add_country(row))?;
    ensure!(
        !tables.tables.is_empty(),
        "it has no location with a code (LCD) and a table number (TABCD)"
    );
    Ok(tables.tables.into_values().collect())
}

impl Reader<'_> {
    /// Passes on each row of a file that must have these `titles`. Says whether the file is there.
    fn read(&mut self, file: &str, titles: &[&str], mut take: impl FnMut(&Row)) -> Result<bool> {
        let Some(bytes) = (self.files)(file)? else { return Ok(false) };
        let text = charset::decode(&bytes, self.charset, file, self.warnings);
        if text.trim().is_empty() {
            return Ok(false);
        }
        let sheet = Sheet::with_titles(&text, titles);
        let sheet =
            sheet.with_context(|| format!("{file} has no row of titles with {}", titles[0]))?;
        for title in titles {
            ensure!(sheet.has(title), "{file} has no column {title}");
        }
        for row in sheet.rows() {
            take(&row);
        }
        self.warnings.extend(sheet.warning(file));
        Ok(true)
    }
}

impl Names {
    /// Where a name comes in several languages, the first stays.
    fn add(&mut self, row: &Row, country: Option<u32>) {
        if let (Some(id), Some(name)) = (row.number("NID"), row.text("NAME")) {
            self.0.entry((country, id)).or_insert(name);
        }
    }

    fn get(&self, country: Option<u32>, id: u32) -> Option<String> {
        self.0.get(&(country, id)).or_else(|| self.0.get(&(None, id))).cloned()
    }
}

/// Gives the name that a row refers to in the column of this title.
type NameOf<'a> = &'a dyn Fn(&str) -> Option<String>;

impl Tables {
    /// A row need not name its table if the folder has only one.
    fn only(&self) -> Option<TableKey> {
        let mut keys = self.listed.iter().chain(self.tables.keys());
        keys.next().copied().filter(|first| keys.all(|key| key.1 == first.1))
    }

    fn country(&self, row: &Row) -> Option<u32> {
        row.number("CID").or_else(|| self.only()?.0)
    }

    fn key(&self, row: &Row) -> Option<TableKey> {
        let number = row.number("TABCD").or_else(|| Some(self.only()?.1))?;
        Some((self.country(row), number))
    }

    fn add(&mut self, row: &Row, names: &Names, shape: fn(&Row, NameOf) -> Shape) {
        let (Some(code), Some(key)) = (location_code(row, "LCD"), self.key(row)) else { return };
        let name_of = |title: &str| names.get(key.0, row.number(title)?);
        let location = Location {
            shape: shape(row, &name_of),
            road_number: row.text("ROADNUMBER"),
            road_name: name_of("RNID"),
            parent: location_code(row, "ROA_LCD").or_else(|| location_code(row, "SEG_LCD")),
            negative_offset: None,
            positive_offset: None,
        };
        let table = self.tables.entry(key).or_default();
        table.number = key.1;
        table.locations.insert(code, location);
    }

    /// One side is empty at the end of a road.
    fn add_offsets(&mut self, row: &Row) {
        if let Some(code) = location_code(row, "LCD")
            && let Some(key) = self.key(row)
            && let Some(location) =
                self.tables.get_mut(&key).and_then(|table| table.locations.get_mut(&code))
        {
            location.negative_offset = location_code(row, "NEG_OFF_LCD");
            location.positive_offset = location_code(row, "POS_OFF_LCD");
        }
    }

    fn add_country(&mut self, row: &Row) {
        let hex = |text: &str| u8::from_str_radix(text.trim_start_matches("0x"), 16).ok();
        // Some write the digits A to F as 10 to 15.
        let digit =
            |text: &str| whole_number(text).or(hex(text)).filter(|code| (1..=15).contains(code));
        let Some(code) = row.parsed("CCD", digit) else { return };
        let country = self.country(row);
        for (key, table) in &mut self.tables {
            if key.0 == country && table.country_code.is_none() {
                table.country_code = Some(code);
                table.ecc = row.parsed("ECC", hex).filter(|ecc| *ecc != 0);
            }
        }
    }
}

/// Some tables write 0 for none.
fn location_code(row: &Row, title: &str) -> Option<u16> {
    row.number(title).filter(|code| *code != 0)
}

fn area(_: &Row, name_of: NameOf) -> Shape {
    Shape::Area { name: name_of("NID") }
}

fn line(_: &Row, name_of: NameOf) -> Shape {
    Shape::Line { negative_end: name_of("N1ID"), positive_end: name_of("N2ID") }
}

fn point(row: &Row, name_of: NameOf) -> Shape {
    let degrees = |title, limit: f64| {
        row.parsed(title, |text| {
            let degrees = f64::from(whole_number::<i32>(text)?) / UNITS_PER_DEGREE;
            (degrees.abs() <= limit).then_some(degrees)
        })
    };
    let coordinates = match (degrees("YCOORD", 90.0), degrees("XCOORD", 180.0)) {
        (Some(lat), Some(lon)) if lat != 0.0 || lon != 0.0 => Some(Coordinates { lat, lon }),
        _ => None,
    };
    Shape::Point { name: name_of("N1ID"), coordinates }
}
