//! Groups from a hex log or a tuner.

use std::io::{self, BufRead, Read};

use super::text::{self, Lines};
use crate::rds::RawGroup;
use crate::rds::log::{Entry, Line, TunerLines, hex_line};

pub(crate) struct GroupLog {
    lines: Lines<Box<dyn BufRead + Send>>,
    tuner: Option<TunerLines>,
    line_number: u64,
    unreadable: u64,
    first_unreadable: u64,
}

impl GroupLog {
    pub(crate) fn new(reader: impl Read + Send + 'static, is_tuner: bool) -> Self {
        let lines = Lines::new(Box::new(text::decoded(reader)) as Box<dyn BufRead + Send>);
        let tuner = is_tuner.then(TunerLines::default);
        Self { lines, tuner, line_number: 0, unreadable: 0, first_unreadable: 0 }
    }

    /// The next group of the subcarrier at 57 kHz.
    pub(crate) fn next(&mut self) -> io::Result<Option<RawGroup>> {
        while let Some(entry) = self.next_entry()? {
            if let Entry::Group { group, stream: 0, .. } = entry {
                return Ok(Some(group));
            }
        }
        Ok(None)
    }

    pub(crate) fn next_entry(&mut self) -> io::Result<Option<Entry>> {
        while let Some(line) = self.lines.next()? {
            self.line_number += 1;
            let line = String::from_utf8_lossy(line);
            let line = match &mut self.tuner {
                Some(tuner) => tuner.line(&line),
                None => hex_line(&line),
            };
            match line {
                Line::Entry(entry) => return Ok(Some(entry)),
                Line::Other => {}
                Line::Unreadable => {
                    if self.unreadable == 0 {
                        self.first_unreadable = self.line_number;
                    }
                    self.unreadable += 1;
                }
            }
        }
        Ok(None)
    }

    /// What to tell the user about the lines so far, if anything.
    pub(crate) fn complaint(&self) -> Option<String> {
        let first = self.first_unreadable;
        match self.unreadable {
            0 => None,
            1 => Some(format!("1 line could not be read and was skipped: line {first}")),
            count => Some(format!(
                "{count} lines could not be read and were skipped, the first at line {first}"
            )),
        }
    }
}
