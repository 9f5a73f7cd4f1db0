//! A list of stations as a table, JSON or CSV.

use std::io::{self, Write};

use serde_json::json;

use super::printable;
use super::rds::{json::code, tenths};
use crate::rds::scan::ScanResult;
use crate::rds::tables::{Names, callsign};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// A table
    #[value(alias = "table")]
    Text,
    /// One object for each station
    Json,
    /// With a row of headings
    Csv,
}

pub(crate) fn write(
    out: &mut impl Write,
    findings: &[ScanResult],
    format: Format,
    rbds: bool,
) -> io::Result<()> {
    let pty = |finding: &ScanResult| finding.pty.map(|pty| Names::programme_types(rbds).name(pty));
    let cells = |it: &ScanResult| {
        let texts = [it.ps.as_deref(), pty(it), it.radiotext.as_deref()];
        texts.map(|text| printable(text.unwrap_or_default()))
    };
    match format {
        Format::Json => findings.iter().try_for_each(|it| {
            let mut line = json!({
                "frequency": it.frequency_hz.round() as i64,
                "level": tenths(it.level_db),
                "pi": it.pi.map(code),
                "ps": it.ps,
                "prog_type": pty(it),
                "radiotext": it.radiotext,
            });
            it.pi
                .filter(|_| rbds)
                .and_then(callsign)
                .into_iter()
                .for_each(|sign| line["callsign"] = sign.into());
            writeln!(out, "{line}")
        }),
        Format::Csv => {
            let mut table = csv::Writer::from_writer(Vec::new());
            table.write_record(["frequency", "level", "pi", "ps", "prog_type", "radiotext"])?;
            for it in findings {
                let pi = it.pi.map(code).unwrap_or_default();
                let numbers =
                    [format!("{:.0}", it.frequency_hz), format!("{:.1}", it.level_db), pi];
                table.write_record(numbers.into_iter().chain(cells(it).map(inert)))?;
            }
            out.write_all(&table.into_inner().map_err(|error| error.into_error())?)
        }
        Format::Text => {
            writeln!(out, "    MHz   dBFS  PI    PS        PTY                    RadioText")?;
            findings.iter().try_for_each(|it| {
                let (pi, [ps, pty, text]) =
                    (it.pi.map_or("-".into(), |pi| format!("{pi:04X}")), cells(it));
                let row = format!(
                    "{:7.2} {:6.1}  {pi:4}  {ps:8}  {pty:21}  {text}",
                    it.frequency_hz / 1e6,
                    it.level_db
                );
                writeln!(out, "{}", row.trim_end())
            })
        }
    }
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
        let (ps, radiotext) = (Some("=1+1".into()), Some("a,\"b\"\nc".into()));
        let mut out = Vec::new();
        write(
            &mut out,
            &[ScanResult { pi: Some(0x1E10), ps, radiotext, ..<_>::default() }],
            Format::Csv,
            false,
        )
        .unwrap();
        assert!(out.ends_with(b"\n0,0.0,0x1E10,'=1+1,,\"a,\"\"b\"\" c\"\n"));
    }
}
