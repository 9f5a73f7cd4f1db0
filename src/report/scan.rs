//! A list of stations as a table, JSON or CSV.

use std::io::{self, Write};

use jiff::Timestamp;
use jiff::tz::TimeZone;
use serde_json::{Value, json};

use super::printable;
use super::rds::{code, tenths};
use crate::io::catch_log::inert;
use crate::rds::scan::ScanResult;
use crate::rds::tables::{Names, callsign};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Json,
    Csv,
}

pub(crate) fn write(
    out: &mut impl Write,
    results: &[ScanResult],
    format: Format,
    rbds: bool,
) -> io::Result<()> {
    write_heading(out, format, false)?;
    for result in results {
        write_row(out, result, format, rbds, None)?;
    }
    Ok(())
}

pub(crate) fn write_heading(
    out: &mut impl Write,
    format: Format,
    has_time: bool,
) -> io::Result<()> {
    match format {
        Format::Text => {
            let time = if has_time { "Time     " } else { "" };
            writeln!(out, "{time}    MHz   dBFS  PI    PS        PTY                    RadioText")
        }
        Format::Csv => {
            let time = if has_time { ",time" } else { "" };
            writeln!(out, "frequency,level,pi,ps,prog_type,radiotext{time}")
        }
        Format::Json => Ok(()),
    }
}

/// A table shows `time` by the local clock, and the other formats in UTC.
pub(crate) fn write_row(
    out: &mut impl Write,
    result: &ScanResult,
    format: Format,
    rbds: bool,
    time: Option<Timestamp>,
) -> io::Result<()> {
    match format {
        Format::Text => {
            if let Some(time) = time {
                write!(out, "{} ", TimeZone::system().to_datetime(time).strftime("%H:%M:%S"))?;
            }
            write_table_row(out, result, rbds)
        }
        Format::Csv => write_csv_row(out, result, rbds, time),
        Format::Json => {
            let mut object = to_json(result, rbds);
            if let Some(time) = time {
                object["time"] = format!("{time:.3}").into();
            }
            writeln!(out, "{object}")
        }
    }
}

/// One line of `scan -o json`.
pub(crate) fn to_json(result: &ScanResult, rbds: bool) -> Value {
    let mut object = json!({
        "frequency": result.frequency_hz.round() as i64,
        "level": tenths(result.level_db),
        "pi": result.pi.map(code),
        "ps": result.ps,
        "prog_type": programme_type(result, rbds),
        "radiotext": result.radiotext,
    });
    if rbds && let Some(sign) = result.pi.and_then(callsign) {
        object["callsign"] = sign.into();
    }
    object
}

fn write_csv_row(
    out: &mut impl Write,
    result: &ScanResult,
    rbds: bool,
    time: Option<Timestamp>,
) -> io::Result<()> {
    let mut cells = vec![
        format!("{:.0}", result.frequency_hz),
        format!("{:.1}", result.level_db),
        result.pi.map(code).unwrap_or_default(),
    ];
    cells.extend(texts(result, rbds).iter().map(|text| inert(text)));
    cells.extend(time.map(|time| format!("{time:.3}")));
    let mut row = csv::Writer::from_writer(Vec::new());
    row.write_record(cells)?;
    out.write_all(&row.into_inner().map_err(|error| error.into_error())?)
}

fn write_table_row(out: &mut impl Write, result: &ScanResult, rbds: bool) -> io::Result<()> {
    let megahertz = result.frequency_hz / 1e6;
    let level = result.level_db;
    let pi = result.pi.map_or("-".into(), |pi| format!("{pi:04X}"));
    let [ps, pty, text] = texts(result, rbds);
    let row = format!("{megahertz:7.2} {level:6.1}  {pi:4}  {ps:8}  {pty:21}  {text}");
    writeln!(out, "{}", row.trim_end())
}

fn programme_type(result: &ScanResult, rbds: bool) -> Option<&'static str> {
    result.pty.map(|pty| Names::programme_types(rbds).name(pty))
}

/// The name, the programme type and the RadioText.
fn texts(result: &ScanResult, rbds: bool) -> [String; 3] {
    let texts = [result.ps.as_deref(), programme_type(result, rbds), result.radiotext.as_deref()];
    texts.map(|text| printable(text.unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_the_air_stays_text_in_csv() {
        let result = ScanResult {
            pi: Some(0x1E10),
            ps: Some("=1+1".into()),
            radiotext: Some("a,\"b\"\nc".into()),
            ..ScanResult::default()
        };
        let mut out = Vec::new();
        write(&mut out, &[result], Format::Csv, false).unwrap();
        assert!(out.ends_with(b"\n0,0.0,0x1E10,'=1+1,,\"a,\"\"b\"\" c\"\n"));
    }
}
