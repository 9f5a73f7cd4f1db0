//! The log of catches: one row for each, appended when it starts and renewed while it lasts.
//!
//! A renewed row moves to the end, so only the last few rows are ever written again. The file is
//! opened and locked for each write, so it may be edited, moved or shared in between.

mod journal;
mod layout;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use layout::Layout;
pub(crate) use layout::{inert, to_json};

use super::note::note;
use crate::rds::scan::Catch;

pub(crate) struct CatchLog {
    path: PathBuf,
    layout: Layout,
    /// All of the file, with its heading and whatever could not be read.
    rows: Vec<Row>,
    /// The file's length and time of change when `rows` matched it.
    version: Option<(u64, SystemTime)>,
}

struct Row {
    length: usize,
    /// Its texts are left empty, to save memory.
    outline: Option<Catch>,
}

/// Whether the name asks for JSON lines rather than CSV.
pub(crate) fn is_json(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["json", "jsonl", "ndjson"].iter().any(|json| extension.eq_ignore_ascii_case(json))
}

/// The last `count` catches of a log, in its order.
pub(crate) fn read_latest(path: &Path, count: usize) -> io::Result<Vec<Catch>> {
    let file = File::open(path)?;
    // Not every file system has locks.
    let _ = file.lock_shared();
    let mut latest = VecDeque::new();
    let layout = read_rows(BufReader::new(&file), is_json(path), |_, row| {
        latest.push_back(row.to_vec());
        if latest.len() > count {
            latest.pop_front();
        }
    })?;
    Ok(latest.iter().filter_map(|row| layout.parse(row)).collect())
}

fn read_rows(
    mut reader: impl BufRead,
    is_json: bool,
    mut take: impl FnMut(&Layout, &[u8]),
) -> io::Result<Layout> {
    let mut row = Vec::new();
    Layout::Json.read_row(&mut reader, &mut row)?;
    let layout = Layout::detect(&row, is_json)?;
    while !row.is_empty() {
        take(&layout, &row);
        layout.read_row(&mut reader, &mut row)?;
    }
    Ok(layout)
}

impl CatchLog {
    /// Makes the file if there is none. A file that is no log is refused, and left as it is.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") || fs::metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "it must be an ordinary file"));
        }
        let mut log =
            Self { path: path.into(), layout: Layout::Json, rows: Vec::new(), version: None };
        log.lock()?;
        Ok(log)
    }

    /// Whether this would start a row, or fill a gap in one.
    pub(crate) fn is_news(&self, catch: &Catch) -> bool {
        let Some(known) = self.row_of(catch).and_then(|index| self.rows[index].outline.as_ref())
        else {
            return true;
        };
        (catch.ps.is_some() && known.ps.is_none())
            || (catch.radiotext.is_some() && known.radiotext.is_none())
            || (catch.country.is_some() && known.country.is_none())
    }

    /// Adds each to the row of the catch that it continues, or to a new one. If this fails, either
    /// none is added or, once the file can be written again, all are.
    pub(crate) fn record(&mut self, catches: &mut Vec<Catch>) -> io::Result<()> {
        let mut file = self.lock()?;
        let continued = catches.iter().filter_map(|catch| self.row_of(catch));
        let first = continued.min().unwrap_or(self.rows.len());
        let offset: u64 = self.rows[..first].iter().map(|row| row.length as u64).sum();
        // Until the file is written, the rows do not match it.
        self.version = None;

        file.seek(SeekFrom::Start(offset))?;
        let mut texts = Vec::new();
        for row in &self.rows[first..] {
            let mut text = vec![0; row.length];
            file.read_exact(&mut text)?;
            texts.push(text);
        }
        for catch in catches.iter() {
            let old_text = match self.row_of(catch).filter(|index| *index >= first) {
                Some(index) => {
                    self.rows.remove(index);
                    texts.remove(index - first)
                }
                None => Vec::new(),
            };
            let text = self.layout.format(&self.merged(catch, &old_text), &old_text)?;
            self.rows.push(Row::of(&self.layout, &text));
            texts.push(text);
        }

        let tail = texts.concat();
        journal::save(&self.path, offset, file.metadata()?.len(), &tail)?;
        catches.clear();
        journal::recover(&mut file, &self.path)?;
        self.version = Some(version_of(&file)?);
        Ok(())
    }

    fn merged(&self, catch: &Catch, old_text: &[u8]) -> Catch {
        if let Some(mut known) = self.layout.parse(old_text) {
            known.extend(catch);
            return known;
        }
        let mut logged = self.rows.iter().filter_map(|row| row.outline.as_ref());
        Catch { is_new: !logged.any(|known| known.is_same_station(catch)), ..catch.clone() }
    }

    fn row_of(&self, catch: &Catch) -> Option<usize> {
        let continues = |known: &Catch| known.is_continued_by(catch);
        self.rows.iter().rposition(|row| row.outline.as_ref().is_some_and(continues))
    }

    /// Opens and locks the file, and makes the rows match it.
    fn lock(&mut self) -> io::Result<File> {
        let mut options = File::options();
        let mut file = options.read(true).write(true).create(true).open(&self.path)?;
        // Not every file system has locks.
        let _ = file.lock();
        journal::recover(&mut file, &self.path)?;
        if file.metadata()?.len() == 0 && !is_json(&self.path) {
            journal::replace_tail(&mut file, &self.path, 0, layout::csv_heading().as_bytes())?;
        }
        if self.version != Some(version_of(&file)?) {
            self.load(&mut file)?;
            self.version = Some(version_of(&file)?);
        }
        Ok(file)
    }

    fn load(&mut self, file: &mut File) -> io::Result<()> {
        self.version = None;
        self.rows.clear();
        file.rewind()?;
        let mut last = Vec::new();
        self.layout = read_rows(BufReader::new(&*file), is_json(&self.path), |layout, text| {
            self.rows.push(Row::of(layout, text));
            text.clone_into(&mut last);
        })?;

        // The next row must start on a line of its own.
        let offset = file.metadata()?.len() - last.len() as u64;
        let is_quote_open = self.layout.ends_within_quotes(&last);
        if self.layout.is_cut(&last) {
            note!("biphase: warning: the log's last row was cut short, and is dropped");
            self.rows.pop();
            journal::replace_tail(file, &self.path, offset, &[])?;
        } else if is_quote_open || last.last().is_some_and(|byte| *byte != b'\n') {
            last.extend(is_quote_open.then_some(b'"'));
            last.extend(self.layout.line_end().as_bytes());
            self.rows.pop();
            self.rows.push(Row::of(&self.layout, &last));
            journal::replace_tail(file, &self.path, offset, &last)?;
        }
        Ok(())
    }
}

impl Row {
    fn of(layout: &Layout, text: &[u8]) -> Self {
        let outline = layout.parse(text).map(|catch| Catch {
            ps: catch.ps.as_ref().map(|_| String::new()),
            radiotext: catch.radiotext.as_ref().map(|_| String::new()),
            country: catch.country.as_ref().map(|_| String::new()),
            ..catch
        });
        Self { length: text.len(), outline }
    }
}

fn version_of(file: &File) -> io::Result<(u64, SystemTime)> {
    let metadata = file.metadata()?;
    Ok((metadata.len(), metadata.modified().unwrap_or(SystemTime::UNIX_EPOCH)))
}

/// Reads any bytes as a log of either kind and as a journal. A row that is written again must read
/// as the same catch.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    journal::parse(bytes);
    let with_heading = [layout::csv_heading().as_bytes(), bytes].concat();
    for (file, is_json) in [(bytes, true), (bytes, false), (&with_heading, false)] {
        let _ = read_rows(file, is_json, |layout, row| {
            layout.is_cut(row);
            let Some(mut catch) = layout.parse(row) else { return };
            catch.extend(&Catch { is_dated: true, ..catch.clone() });
            let again = layout.parse(&layout.format(&catch, row).unwrap()).unwrap();
            assert_eq!(again.pi, catch.pi);
        });
    }
}
