//! Runs the transmitter: feeds it groups and audio, keeps its pace, and writes what it makes.

mod clock;
mod destination;
mod feed;
mod job;
mod length;
mod mix;
mod pace;
mod playout;
mod signal;
mod text;

use anyhow::Result;
pub(crate) use destination::Destination;
pub(crate) use job::{Content, Format, Job};
pub(crate) use mix::MixSettings;
pub(crate) use playout::{AudioSettings, Programme};

use crate::io::{interrupt, sink};

pub(crate) fn run(job: &Job) -> Result<()> {
    sink::refuse_overwrite(job.outputs(), job.inputs())?;
    interrupt::catch();
    match job.format {
        Format::Signal(format) => signal::write(job, format),
        Format::Bits | Format::Hex => text::write(job),
    }
}
