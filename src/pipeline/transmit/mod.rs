//! Runs the transmitter: feeds it groups and audio, keeps its pace, and writes what it makes.

mod audio;
mod destination;
mod feed;
mod job;
mod length;
mod pace;
mod signal;
mod text;

use anyhow::Result;
pub(crate) use audio::AudioInput;
pub(crate) use destination::Destination;
pub(crate) use job::{Content, Format, Job};

use crate::io::interrupt;

pub(crate) fn run(job: &Job) -> Result<()> {
    interrupt::catch();
    match job.format {
        Format::Signal(format) => signal::write(job, format),
        Format::Bits | Format::Hex => text::write(job),
    }
}
