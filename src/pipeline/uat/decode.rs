//! Every message of an input, to the outlets.

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::feed::Feed;
use super::outlets::Outlets;
use crate::io::note::note;
use crate::pipeline::Outcome;

pub(crate) fn run(mut feed: Feed, mut outlets: Outlets) -> Result<Outcome> {
    if outlets.has_ports() {
        feed.play_in_real_time();
    }
    let mut decoded = 0u64;
    let mut failed = 0u64;
    while let Some(receptions) = feed.read()? {
        for reception in receptions {
            match reception.payload {
                Some(_) => decoded += 1,
                None => failed += 1,
            }
            outlets.deliver(reception, feed.is_dated_recording())?;
        }
    }
    if failed > 0 && (decoded == 0 || io::stderr().is_terminal()) {
        note!("biphase: {failed} of {} bursts could not be corrected", decoded + failed);
    }
    if decoded == 0 {
        feed.note_absence("message");
        return Ok(Outcome::Invalid);
    }
    if outlets.lacks_reports() {
        note!("biphase: no FIS-B text report in {decoded} messages");
    }
    Ok(Outcome::Done)
}
