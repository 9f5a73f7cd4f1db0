//! The receiver's verdicts, and its file.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};

use super::roles::Event;
use crate::io::sink::Output;
use crate::link::Totals;
use crate::pipeline::Outcome;

pub(super) struct Inbox {
    /// The data waits in a nameless file, since a pipe could not take it back.
    file: Option<(BufWriter<File>, Output)>,
    verdicts: Box<dyn Write>,
    packets: u64,
}

impl Inbox {
    pub(super) fn new(path: Option<&Path>) -> Result<Self> {
        let mut file = None;
        if let Some(path) = path {
            let spool = tempfile::tempfile().context("cannot make a temporary file")?;
            let output =
                Output::create(path).with_context(|| format!("cannot write {}", path.display()))?;
            file = Some((BufWriter::new(spool), output));
        }
        let verdicts: Box<dyn Write> = if path == Some(Path::new("-")) {
            Box::new(io::stderr())
        } else {
            Box::new(io::stdout())
        };
        Ok(Self { file, verdicts, packets: 0 })
    }

    pub(super) fn handle(&mut self, event: Event) -> io::Result<()> {
        match event {
            Event::Verdict(passed) => {
                self.packets += 1;
                let verdict = if passed { "No error detected" } else { "ERROR DETECTED" };
                self.print(&format!("Packet {}: {verdict}\n", self.packets))
            }
            Event::Closed => self.print("Closing marker: No error detected\n"),
            Event::Data(data) => match &mut self.file {
                Some((spool, _)) => spool.write_all(data),
                None => Ok(()),
            },
            Event::Whole => {
                let Some((mut spool, mut output)) = self.file.take() else { return Ok(()) };
                spool.rewind()?;
                let copied = io::copy(spool.get_mut(), &mut output);
                unless_reader_left(copied.and_then(|_| output.commit()))
            }
        }
    }

    pub(super) fn conclude(mut self, totals: Totals) -> Result<Outcome> {
        let Totals { packets, damaged, lost, whole } = totals;
        let file = match (whole, lost) {
            (true, _) => "The file is whole.",
            (false, 0) => "The file is not whole: damage slipped past the CRC.",
            (false, _) => "The file is not whole.",
        };
        self.print(&format!("Packets: {packets}, damaged: {damaged}, lost: {lost}. {file}\n"))?;
        Ok(if whole { Outcome::Done } else { Outcome::Invalid })
    }

    /// The transfer goes on when nobody reads the verdicts, as after `| head`.
    fn print(&mut self, line: &str) -> io::Result<()> {
        let printed = self.verdicts.write_all(line.as_bytes());
        unless_reader_left(printed)
    }
}

fn unless_reader_left(result: io::Result<()>) -> io::Result<()> {
    result.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
