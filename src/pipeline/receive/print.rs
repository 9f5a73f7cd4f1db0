//! Prints what a stream gives, as fast as it comes.

use std::io::{self, BufWriter, Write};

use anyhow::Result;

use super::stream::GroupStream;
use super::timestamp::TimestampFormat;
use crate::io::interrupt;
use crate::io::note::note;
use crate::report::rds::{Details, Format, Printer};

const NO_PI: &str = "groups came, but none with a PI to say whose they are; -o hex shows them";

pub(crate) struct PrintSettings {
    pub(crate) format: Format,
    pub(crate) details: Details,
    pub(crate) timestamp: Option<TimestampFormat>,
    /// Standard output carries something else.
    pub(crate) to_stderr: bool,
}

/// Returns whether any RDS came. If none did, it has said why.
pub(crate) fn print(mut stream: GroupStream, settings: &PrintSettings) -> Result<bool> {
    let format = settings.format;
    let out: Box<dyn Write> =
        if settings.to_stderr { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut printer =
        Printer::new(BufWriter::new(out), format, settings.details, stream.channels());
    while let Some(heard) = stream.next(interrupt::requested())? {
        for (channel, reception) in &heard {
            let stamp = settings.timestamp.as_ref().map(TimestampFormat::now).transpose()?;
            printer.print(*channel, reception, stamp.as_deref())?;
        }
        if stream.is_live || format == Format::Text {
            printer.out.flush()?;
        }
        stream.explain_if_quiet();
    }
    printer.finish()?;

    if let Some(warning) = stream.warning() {
        note!("biphase: {warning}");
    }
    if let Some(reason) = stream.diagnosis() {
        note!("biphase: no RDS: {reason}");
        return Ok(false);
    }
    if !printer.has_station && format != Format::Hex {
        note!("biphase: no RDS: {NO_PI}");
        return Ok(false);
    }
    Ok(true)
}
