//! Every message of an input, to the outlets.

use std::io::{self, IsTerminal};

use anyhow::Result;

use super::feed::Feed;
use super::outlets::Outlets;
use crate::io::note::note;
use crate::pipeline::Outcome;

pub(crate) fn run(mut feed: Feed, mut outlets: Outlets) -> Result<Outcome> {
    let mut decoded = 0u64;
    let mut failed = 0u64;
    while let Some(receptions) = feed.read()? {
        for reception in receptions {
            match reception.payload {
                Some(_) => decoded += 1,
                None => failed += 1,
            }
            outlets.deliver(reception)?;
        }
    }
    if failed > 0 && (decoded == 0 || io::stderr().is_terminal()) {
        note!("biphase: {failed} of {} bursts could not be corrected", decoded + failed);
    }
    if decoded == 0 {
        feed.note_absence("message");
        return Ok(Outcome::Invalid);
    }
    Ok(Outcome::Done)
}
