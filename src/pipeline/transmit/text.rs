//! Writes groups as lines of hex or of bits.

use std::io::{BufWriter, Write};

use anyhow::{Context, Result};

use super::feed::Feed;
use super::job::{Format, Job};
use super::length::Length;
use super::pace::Pace;
use crate::io::interrupt;
use crate::io::note::note;
use crate::io::sink::Output;
use crate::rds::waveform::GROUP_S;
use crate::rds::{RawGroup, block};

const CANNOT_WRITE: &str = "cannot write the output";

pub(super) fn write(job: &Job) -> Result<()> {
    let length = Length::of(job)?;
    let path = job.destination.path().context("bits and hex go to a file or a pipe")?;
    if job.options.logo.is_some() {
        note!("biphase: warning: bits and hex hold stream 0 alone, so the logo is not sent");
    }
    let (mut feed, mut groups) = Feed::start(job)?;
    let output =
        Output::create(path).with_context(|| format!("cannot write {}", path.display()))?;
    let mut output = BufWriter::new(output);
    let pace = Pace::new(job, length);
    for number in 1..=length.groups() {
        feed.supply(&mut groups, (number - 1) as f64 * GROUP_S)?;
        let Some(group) = groups.next_group().filter(|_| !interrupt::requested()) else { break };
        let line: String = match job.format {
            Format::Hex => RawGroup::from(group).to_string(),
            _ => block::group_bits(group).map(|bit| if bit { '1' } else { '0' }).collect(),
        };
        writeln!(output, "{line}").context(CANNOT_WRITE)?;
        if job.is_realtime || job.takes_changes() {
            output.flush().context(CANNOT_WRITE)?;
        }
        pace.reach(number as f64 * GROUP_S);
    }
    let output = output.into_inner().map_err(|error| error.into_error());
    output.and_then(Output::commit).context(CANNOT_WRITE)
}
