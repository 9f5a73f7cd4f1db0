//! A list of stations as a table, JSON or CSV.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::printable;
use super::rds::{json::code, tenths};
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
    match format {
        Format::Text => write_table(out, results, rbds),
        Format::Csv => write_csv(out, results, rbds),
        Format::Json => {
            for result in results {
                writeln!(out, "{}", to_json(result, rbds))?;
            }
            Ok(())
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

fn write_csv(out: &mut impl Write, results: &[ScanResult], rbds: bool) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["frequency", "level", "pi", "ps", "prog_type", "radiotext"])?;
    for result in results {
        let numbers = [
            format!("{:.0}", result.frequency_hz),
            format!("{:.1}", result.level_db),
            result.pi.map(code).unwrap_or_default(),
        ];
        table.write_record(numbers.into_iter().chain(texts(result, rbds).map(inert)))?;
    }
    out.write_all(&table.into_inner().map_err(|error| error.into_error())?)
}

fn write_table(out: &mut impl Write, results: &[ScanResult], rbds: bool) -> io::Result<()> {
    writeln!(out, "    MHz   dBFS  PI    PS        PTY                    RadioText")?;
    for result in results {
        let megahertz = result.frequency_hz / 1e6;
        let level = result.level_db;
        let pi = result.pi.map_or("-".into(), |pi| format!("{pi:04X}"));
        let [ps, pty, text] = texts(result, rbds);
        let row = format!("{megahertz:7.2} {level:6.1}  {pi:4}  {ps:8}  {pty:21}  {text}");
        writeln!(out, "{}", row.trim_end())?;
    }
    Ok(())
}

fn programme_type(result: &ScanResult, rbds: bool) -> Option<&'static str> {
    result.pty.map(|pty| Names::programme_types(rbds).name(pty))
}

/// The name, the programme type and the RadioText.
fn texts(result: &ScanResult, rbds: bool) -> [String; 3] {
    let texts = [result.ps.as_deref(), programme_type(result, rbds), result.radiotext.as_deref()];
    texts.map(|text| printable(text.unwrap_or_default()))
}

/// A spreadsheet would run a cell that starts like a formula.
fn inert(text: String) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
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
