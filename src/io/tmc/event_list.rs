//! Event lists: `EL.DAT` and `SIL.DAT`, and the table of the OpenStreetMap wiki with its likes.

use anyhow::{Context, Result, ensure};

use super::sheet::{Row, Sheet, whole_number};
use crate::rds::tmc::{EventList, Wording};

const MAX_EVENT_CODE: u16 = 2047;
const MAX_QUANTIFIER_TYPE: u8 = 12;
/// Text has a control character less often than this. Random bytes have one in about ten.
const BYTES_PER_CONTROL: usize = 100;

/// Adds the events of `text` to `list`. They are supplementary phrases if the columns are those of
/// `SIL.DAT`, or if the `file`'s name says so.
pub(super) fn parse(
    text: &str,
    file: &str,
    list: &mut EventList,
    warnings: &mut Vec<String>,
) -> Result<()> {
    ensure!(!is_binary(text), "it is not an event list: it is not text");
    let sheet = Sheet::with_titles(text, &["CODE", "TEXT"])
        .or_else(|| Sheet::without_titles(text, usual_titles))
        .context("it is not an event list: no line has a code and then a text, with ; or , or a tab between")?;
    let has_letter_and_number = !sheet.has("CODE") && sheet.has("L") && sheet.has("N");
    let code_title = if has_letter_and_number { "N" } else { "CODE" };
    let name = file.to_lowercase();
    let is_supplementary =
        has_letter_and_number || name.starts_with("sil.") || name.contains("suppl");
    let text_title = text_title(&sheet).context("it has no column Text or Description")?;

    let mut count = 0;
    for row in sheet.rows() {
        // Lists have headings among their events.
        let code = row.field(code_title).and_then(whole_number::<u16>);
        let Some(code) = code.filter(|code| *code <= MAX_EVENT_CODE) else { continue };
        let Some(text) = row.text(text_title).filter(|text| text.contains(char::is_alphabetic))
        else {
            continue;
        };
        let wording = wording(&row, text);
        if is_supplementary {
            list.supplements.insert(code, wording.plain);
        } else {
            list.events.insert(code, wording);
        }
        count += 1;
    }
    ensure!(
        count > 0,
        "it is not an event list: no line has a code from 0 to {MAX_EVENT_CODE} and a text"
    );
    let has_quantities = text.contains("Q)") || text.contains("$Q");
    if has_quantities && !is_supplementary && !sheet.has("Q") {
        warnings.push(format!("{file} has no column Q, so quantities are left out"));
    }
    warnings.extend(sheet.warning(file));
    Ok(())
}

/// Any large binary file has some line that passes for an event. NULs do not count, since exports
/// pad their fields with them.
fn is_binary(text: &str) -> bool {
    let is_odd = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace() && *byte != 0;
    text.bytes().filter(is_odd).count() > 1 + text.len() / BYTES_PER_CONTROL
}

/// For a list whose row of titles was left behind.
fn usual_titles(columns: usize) -> &'static [&'static str] {
    match columns {
        9 => &["CODE", "TEXT", "N", "Q"],
        10 => &["CODE", "TEXT", "DESCRIPTION WITH Q", "N", "Q"],
        13 => &["CODE", "TEXT", "TEXT_Q0", "TEXT_Q1", "TEXT_QN", "N", "Q"],
        _ => &["CODE", "TEXT"],
    }
}

/// A title may go on, as in `Text (English)`.
fn text_title<'a>(sheet: &'a Sheet) -> Option<&'a str> {
    let is_text = |title: &&String| {
        let first_word = title.split([' ', '(']).next();
        matches!(first_word, Some("TEXT" | "DESCRIPTION" | "EVENT")) && !title.ends_with("WITH Q")
    };
    sheet.titles().iter().find(is_text).map(String::as_str)
}

fn wording(row: &Row, text: String) -> Wording {
    let with_quantity = row.text("TEXT_QN").or(row.text("DESCRIPTION WITH Q"));
    let quantifier_type = |field: &str| whole_number(field).filter(|it| *it <= MAX_QUANTIFIER_TYPE);
    Wording {
        plain: row.text("TEXT_Q0").unwrap_or_else(|| text.clone()),
        with_quantity: with_quantity.unwrap_or(text),
        with_one: row.text("TEXT_Q1"),
        quantifier_type: row.parsed("Q", quantifier_type),
    }
}
