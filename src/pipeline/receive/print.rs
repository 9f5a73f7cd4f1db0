//! Prints what a stream gives, as fast as it comes.

use std::io::{self, BufWriter, Write};

use anyhow::Result;

use super::stream::GroupStream;
use super::timestamp::TimestampFormat;
use crate::io::interrupt;
use crate::io::note::note;
use crate::pipeline::Outcome;
use crate::rds::station::StationDecoder;
use crate::report::rds::{Details, Format, Heard, Reporter};

const NO_PI: &str = "groups came, but none with a PI to say whose they are; -o hex shows them";

pub(crate) struct PrintSettings {
    pub(crate) format: Format,
    pub(crate) details: Details,
    pub(crate) timestamp: Option<TimestampFormat>,
    /// Standard output carries something else.
    pub(crate) to_stderr: bool,
}

/// If no RDS comes, it says why.
pub(crate) fn print(mut stream: GroupStream, settings: &PrintSettings) -> Result<Outcome> {
    let format = settings.format;
    let out: Box<dyn Write> =
        if settings.to_stderr { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let details = settings.details.clone();
    let decoder = StationDecoder::new().with_partial(details.show_partial);
    let mut decoders = vec![decoder; stream.channels()];
    let mut reporter = Reporter::new(BufWriter::new(out), format, details, stream.channels());
    let mut has_station = false;
    while let Some(heard) = stream.next(interrupt::requested())? {
        for &(channel, ref reception) in &heard {
            let stamp = settings.timestamp.as_ref().map(TimestampFormat::now).transpose()?;
            let decoded = if format == Format::Hex {
                Default::default()
            } else {
                decoders[channel].read(reception)
            };
            has_station |= !decoded.events.is_empty();
            let heard = Heard { channel, reception, stamp: stamp.as_deref(), recorded: None };
            reporter.group(&heard, &decoded)?;
        }
        if stream.is_live || format == Format::Text {
            reporter.out.flush()?;
        }
        stream.explain_if_quiet();
    }
    for (channel, decoder) in decoders.iter_mut().enumerate() {
        reporter.summaries(channel, &decoder.take_stations())?;
    }
    reporter.out.flush()?;

    if let Some(warning) = stream.warning() {
        note!("biphase: {warning}");
    }
    if let Some(reason) = stream.diagnosis() {
        note!("biphase: no RDS: {reason}");
        return Ok(Outcome::Invalid);
    }
    if !has_station && format != Format::Hex {
        note!("biphase: no RDS: {NO_PI}");
        return Ok(Outcome::Invalid);
    }
    Ok(Outcome::Done)
}
