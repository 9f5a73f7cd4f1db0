//! The rows of a log, as CSV or as JSON lines. Fields go by name, and those that are not ours are
//! kept, so that a later release or the user can add some.

use std::io::{self, BufRead, ErrorKind, Read};

use jiff::Timestamp;
use serde_json::{Map, Value, json};

use crate::rds::scan::Catch;

/// What a CSV file must have to be taken for a log.
const NEEDED_COLUMNS: [&str; 4] = ["frequency", "pi", "first_heard", "last_heard"];
const MAX_ROW_BYTES: usize = 64 * 1024;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// A spreadsheet would run a cell that starts with one of these.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

type Fields = Map<String, Value>;

#[derive(Clone, Debug)]
pub(super) enum Layout {
    Json,
    Csv { columns: Vec<String>, delimiter: u8, line_end: &'static str },
}

pub(crate) fn to_json(catch: &Catch) -> Value {
    json!({
        "frequency": catch.frequency_hz,
        "pi": format!("0x{:04X}", catch.pi),
        "ps": catch.ps,
        "radiotext": catch.radiotext,
        "country": catch.country,
        "first_heard": format!("{:.3}", catch.first_heard),
        "last_heard": format!("{:.3}", catch.last_heard),
        "pi_count": catch.pi_count,
        "level": catch.level_db.map(|db| (db * 10.0).round() / 10.0),
        "new": catch.is_new,
    })
}

fn fields_of(catch: &Catch) -> Fields {
    match to_json(catch) {
        Value::Object(fields) => fields,
        _ => Fields::new(),
    }
}

/// The first line of a new CSV log.
pub(super) fn csv_heading() -> String {
    let names: Vec<String> = fields_of(&Catch::default()).keys().cloned().collect();
    names.join(",") + "\n"
}

/// Text as a CSV cell that no spreadsheet runs, and that steers no terminal.
pub(crate) fn inert(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.trim_start().starts_with(FORMULA_STARTS) { format!("'{text}") } else { text }
}

fn invalid(reason: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, reason.into())
}

impl Layout {
    /// From the first line of a file. Spreadsheets choose their own delimiter and line ends.
    pub(super) fn detect(first_line: &[u8], is_json: bool) -> io::Result<Self> {
        if first_line.starts_with(b"\xFF\xFE") || first_line.starts_with(b"\xFE\xFF") {
            return Err(invalid("it is in UTF-16: save it as UTF-8"));
        }
        if is_json {
            let is_ours = Self::Json.parse(first_line).is_some() || Self::Json.is_cut(first_line);
            return if is_ours || first_line.trim_ascii().is_empty() {
                Ok(Self::Json)
            } else {
                Err(invalid("it holds something else than a log of catches as JSON lines"))
            };
        }
        if first_line.starts_with(b"frequency") && first_line.trim_ascii_end().contains(&b'\r') {
            return Err(invalid("its lines end in CR alone: save it with LF or CR LF"));
        }
        let line_end = if first_line.ends_with(b"\r\n") { "\r\n" } else { "\n" };
        for delimiter in *b",;\t" {
            let columns = column_names(first_line, delimiter);
            if NEEDED_COLUMNS.iter().all(|needed| columns.iter().any(|name| name == needed)) {
                return Ok(Self::Csv { columns, delimiter, line_end });
            }
        }
        let needed = NEEDED_COLUMNS.join(", ");
        Err(invalid(format!("it is no log of catches: its first line does not name {needed}")))
    }

    pub(super) fn line_end(&self) -> &'static str {
        match self {
            Self::Json => "\n",
            Self::Csv { line_end, .. } => line_end,
        }
    }

    /// Reads the next row with its line end. A quoted cell may span lines. False at the end.
    pub(super) fn read_row(
        &self,
        reader: &mut impl BufRead,
        row: &mut Vec<u8>,
    ) -> io::Result<bool> {
        row.clear();
        loop {
            let room = MAX_ROW_BYTES - row.len();
            let count = reader.by_ref().take(room as u64).read_until(b'\n', row)?;
            if row.len() == MAX_ROW_BYTES {
                return Err(invalid(format!("it has a row of over {MAX_ROW_BYTES} bytes")));
            }
            if count == 0 || !self.ends_within_quotes(row) {
                return Ok(!row.is_empty());
            }
        }
    }

    /// Whether this is the start of a row of ours, whose writing was cut short.
    pub(super) fn is_cut(&self, row: &[u8]) -> bool {
        let is_partial = match self {
            Self::Json => row.starts_with(b"{") && self.fields(row).is_none(),
            Self::Csv { columns, delimiter, .. } => {
                let starts_as_ours =
                    |byte: &u8| byte.is_ascii_digit() || [b'-', *delimiter].contains(byte);
                row.first().is_some_and(starts_as_ours)
                    && cells(row, *delimiter).len() < columns.len()
            }
        };
        is_partial && !row.ends_with(b"\n")
    }

    pub(super) fn parse(&self, row: &[u8]) -> Option<Catch> {
        let fields = self.fields(row)?;
        let text = |key: &str| fields.get(key)?.as_str().filter(|text| !text.is_empty());
        let time = |key: &str| text(key)?.trim().parse::<Timestamp>().ok();
        let number = |key: &str| {
            let written = || text(key)?.trim().replace(',', ".").parse().ok();
            fields.get(key)?.as_f64().or_else(written).filter(|number| number.is_finite())
        };
        let from_air = |key: &str| {
            let text = text(key)?;
            let unescaped = text.strip_prefix('\'').filter(|rest| {
                matches!(self, Self::Csv { .. }) && rest.trim_start().starts_with(FORMULA_STARTS)
            });
            Some(unescaped.unwrap_or(text).to_owned())
        };
        Some(Catch {
            frequency_hz: number("frequency").map(|hz| hz.round() as i64),
            pi: u16::from_str_radix(text("pi")?.trim().trim_start_matches("0x"), 16).ok()?,
            ps: from_air("ps"),
            radiotext: from_air("radiotext"),
            country: from_air("country"),
            first_heard: time("first_heard")?,
            last_heard: time("last_heard")?,
            pi_count: number("pi_count").unwrap_or(0.0) as u64,
            level_db: number("level"),
            is_new: fields.get("new") == Some(&Value::Bool(true))
                || text("new").is_some_and(|word| word.trim().eq_ignore_ascii_case("true")),
            is_dated: false,
        })
    }

    /// The row of a catch. What else `old_row` holds is carried over.
    pub(super) fn format(&self, catch: &Catch, old_row: &[u8]) -> io::Result<Vec<u8>> {
        let ours = fields_of(catch);
        let mut row = match self {
            Self::Json => {
                let mut fields = self.fields(old_row).unwrap_or_default();
                fields.extend(ours);
                serde_json::to_vec(&fields)?
            }
            Self::Csv { columns, delimiter, .. } => {
                let mut cells = cells(old_row, *delimiter);
                cells.resize(cells.len().max(columns.len()), String::new());
                for (cell, name) in cells.iter_mut().zip(columns) {
                    match ours.get(name) {
                        Some(Value::String(text)) => *cell = inert(text),
                        Some(Value::Null) | None => {}
                        Some(other) => *cell = other.to_string(),
                    }
                }
                let mut writer =
                    csv::WriterBuilder::new().delimiter(*delimiter).from_writer(vec![]);
                writer.write_record(cells)?;
                let mut row = writer.into_inner().map_err(|error| error.into_error())?;
                row.pop();
                row
            }
        };
        row.extend(self.line_end().as_bytes());
        Ok(row)
    }

    fn fields(&self, row: &[u8]) -> Option<Fields> {
        match self {
            Self::Json => {
                serde_json::from_slice(row.strip_prefix(BYTE_ORDER_MARK).unwrap_or(row)).ok()
            }
            Self::Csv { columns, delimiter, .. } => {
                let values = cells(row, *delimiter).into_iter().map(Value::String);
                Some(columns.iter().cloned().zip(values).collect())
            }
        }
    }

    pub(super) fn ends_within_quotes(&self, row: &[u8]) -> bool {
        let Self::Csv { delimiter, .. } = self else { return false };
        let mut is_within = false;
        // At the start of a cell, or after a quote that may be the first of a pair.
        let mut may_open = true;
        for byte in row {
            if *byte == b'"' && (is_within || may_open) {
                is_within = !is_within;
                may_open = true;
            } else {
                may_open = byte == delimiter;
            }
        }
        is_within
    }
}

/// Case and spaces do not count, unless they tell a user's own column from one of ours.
fn column_names(heading: &[u8], delimiter: u8) -> Vec<String> {
    let written = cells(heading, delimiter);
    let name = |cell: &String| {
        let plain = cell.trim().to_lowercase().replace(' ', "_");
        if written.contains(&plain) { cell.clone() } else { plain }
    };
    written.iter().map(name).collect()
}

fn cells(row: &[u8], delimiter: u8) -> Vec<String> {
    let row = row.strip_prefix(BYTE_ORDER_MARK).unwrap_or(row);
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).delimiter(delimiter);
    let record = builder.from_reader(row).into_byte_records().flatten().next().unwrap_or_default();
    record.iter().map(|cell| String::from_utf8_lossy(cell).into_owned()).collect()
}
