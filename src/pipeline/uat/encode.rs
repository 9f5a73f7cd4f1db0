//! Message lines to an IQ file. It writes files and pipes, and has no way to reach a radio.

use std::io::{self};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::io::format::SignalFormat;
use crate::io::interrupt;
use crate::io::note::note;
use crate::io::sink::{SampleFile, Sink, refuse_overwrite};
use crate::io::source::ByteInput;
use crate::io::uat::read_log;
use crate::pipeline::Outcome;
use crate::uat::channel::{Channel, ChannelSettings};

/// dump978-fa never looks at the last part of a file.
const TAIL_SECONDS: f64 = 0.01;
const PIECE_SAMPLES: u64 = 16 * 1024;

pub(crate) struct Settings {
    pub(crate) messages: PathBuf,
    pub(crate) output: PathBuf,
    pub(crate) format: SignalFormat,
    /// Before each burst.
    pub(crate) gap_seconds: f64,
    pub(crate) channel: ChannelSettings,
}

pub(crate) fn run(settings: &Settings) -> Result<Outcome> {
    refuse_overwrite([&settings.output], [&settings.messages])?;
    let cannot_read = || format!("cannot read the messages of {}", settings.messages.display());
    let cannot_write = || format!("cannot write {}", settings.output.display());
    let lines = ByteInput::open(&settings.messages).with_context(cannot_read)?;
    let file = SampleFile::create(&settings.output, settings.format, settings.channel.rate_hz);
    let mut file = Box::new(file.with_context(cannot_write)?);
    let mut channel = Channel::new(&settings.channel);

    interrupt::catch();
    let mut sent_any = false;
    for reception in read_log(lines) {
        let Some(payload) = reception.with_context(cannot_read)?.payload else { continue };
        pause(&mut channel, settings.gap_seconds, &mut file).with_context(cannot_write)?;
        file.write(channel.burst(&payload)).with_context(cannot_write)?;
        sent_any = true;
        if interrupt::requested() {
            break;
        }
    }
    // Ctrl-C also ends a pipe, and what has been made of it must not replace a whole file.
    ensure!(!interrupt::requested(), "interrupted");
    if !sent_any {
        note!("biphase: no message in the input, so nothing is written");
        return Ok(Outcome::Invalid);
    }
    pause(&mut channel, TAIL_SECONDS, &mut file).with_context(cannot_write)?;
    file.finish().with_context(cannot_write)?;
    Ok(Outcome::Done)
}

fn pause(channel: &mut Channel, seconds: f64, file: &mut SampleFile) -> io::Result<()> {
    let mut left = (seconds * channel.rate_hz()).round() as u64;
    while left > 0 {
        let samples = left.min(PIECE_SAMPLES);
        file.write(channel.idle(samples as usize))?;
        left -= samples;
    }
    Ok(())
}
