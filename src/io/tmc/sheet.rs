//! Delimited text with a row of column titles, one record to a line.

use std::borrow::Cow;
use std::cell::RefCell;

/// The last is that of a table in a wiki's source.
const DELIMITERS: [&str; 4] = [";", "\t", ",", "||"];

pub(super) struct Sheet<'a> {
    text: &'a str,
    /// How many lines come before the first record.
    skipped_lines: usize,
    delimiter: &'static str,
    /// In upper case.
    titles: Vec<String>,
    bad_values: RefCell<BadValues>,
}

#[derive(Default)]
struct BadValues {
    first: Option<String>,
    count: usize,
}

pub(super) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    line_number: usize,
    fields: Vec<Cow<'a, str>>,
}

impl<'a> Sheet<'a> {
    /// The titles are in the first line that has one of `keys` among several fields.
    pub(super) fn with_titles(text: &'a str, keys: &[&str]) -> Option<Self> {
        for (index, line) in text.lines().enumerate() {
            let line = line.to_ascii_uppercase().replace("!!", "||");
            if !keys.iter().any(|key| line.contains(key)) {
                continue;
            }
            for delimiter in DELIMITERS {
                let titles: Vec<_> =
                    split(&line, delimiter).iter().map(|it| it.trim().to_owned()).collect();
                if titles.len() > 1 && titles.iter().any(|title| keys.contains(&title.as_str())) {
                    return Some(Self::new(text, index + 1, delimiter, titles));
                }
            }
        }
        None
    }

    /// For records that start with a number. `titles` names the columns by how many there are.
    pub(super) fn without_titles(
        text: &'a str,
        titles: fn(usize) -> &'static [&'static str],
    ) -> Option<Self> {
        for line in text.lines() {
            for delimiter in DELIMITERS.into_iter().filter(|delimiter| line.contains(delimiter)) {
                let fields = split(line, delimiter);
                if fields.first().is_some_and(|first| first.trim().parse::<u16>().is_ok()) {
                    let titles = titles(fields.len()).iter().map(|title| title.to_string());
                    return Some(Self::new(text, 0, delimiter, titles.collect()));
                }
            }
        }
        None
    }

    fn new(
        text: &'a str,
        skipped_lines: usize,
        delimiter: &'static str,
        titles: Vec<String>,
    ) -> Self {
        Self { text, skipped_lines, delimiter, titles, bad_values: RefCell::default() }
    }

    pub(super) fn titles(&self) -> &[String] {
        &self.titles
    }

    pub(super) fn has(&self, title: &str) -> bool {
        self.titles.iter().any(|own| own == title)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let lines = self.text.lines().zip(1..).skip(self.skipped_lines);
        lines.map(|(line, line_number)| Row {
            sheet: self,
            line_number,
            fields: split(line, self.delimiter),
        })
    }

    /// About the values that [`Row::parsed`] could not read.
    pub(super) fn warning(&self, file: &str) -> Option<String> {
        let BadValues { first, count } = self.bad_values.take();
        let more = if count > 1 {
            format!(", and so are {} more values", count - 1)
        } else {
            String::new()
        };
        Some(format!("{file} {}: it is left out{more}", first?))
    }
}

impl Row<'_> {
    /// `None` for a field that is empty or missing.
    pub(super) fn field(&self, title: &str) -> Option<&str> {
        let column = self.sheet.titles.iter().position(|own| own == title)?;
        Some(self.fields.get(column)?.trim()).filter(|field| !field.is_empty())
    }

    /// The field with no control characters.
    pub(super) fn text(&self, title: &str) -> Option<String> {
        self.field(title).map(|field| field.replace(char::is_control, " "))
    }

    /// A field that `parse` refuses counts as empty, and goes into the sheet's warning.
    pub(super) fn parsed<T>(
        &self,
        title: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let field = self.field(title)?;
        let value = parse(field);
        if value.is_none() {
            let mut bad = self.sheet.bad_values.borrow_mut();
            bad.count += 1;
            bad.first.get_or_insert_with(|| {
                let shown: String = field.chars().take(40).collect();
                format!("has {shown:?} as {title} in line {}", self.line_number)
            });
        }
        value
    }

    pub(super) fn number<T: TryFrom<i64>>(&self, title: &str) -> Option<T> {
        self.parsed(title, whole_number)
    }
}

/// A data frame that has held empty fields writes `12.0`.
pub(super) fn whole_number<T: TryFrom<i64>>(text: &str) -> Option<T> {
    text.strip_suffix(".0").unwrap_or(text).parse::<i64>().ok()?.try_into().ok()
}

/// Quotes are read within one line, so that a stray one cannot swallow the rest of the file.
fn split<'a>(line: &'a str, delimiter: &str) -> Vec<Cow<'a, str>> {
    let &[byte] = delimiter.as_bytes() else {
        return line.trim_start_matches(['|', '!']).split(delimiter).map(Cow::from).collect();
    };
    // A name such as `"Zur Post" Inn` starts with a quote and is not quoted.
    let any_field = |test: fn(&str) -> bool| line.split(delimiter).any(test);
    if any_field(|field| field.starts_with('"')) && any_field(|field| field.ends_with('"')) {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(byte)
            .has_headers(false)
            .from_reader(line.as_bytes());
        if let Some(Ok(record)) = reader.records().next() {
            return record.iter().map(|field| field.to_owned().into()).collect();
        }
    }
    line.split(delimiter).map(Cow::from).collect()
}
