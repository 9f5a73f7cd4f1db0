//! Bursts as discriminator values: written as the stream of demod_978, or drawn.

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::{Context, Result};

use super::feed::Feed;
use crate::io::uat::write_packet;
use crate::pipeline::Outcome;
use crate::report::plot::PlotFile;
use crate::report::uat::eye::{Diagram, Eyes};
use crate::uat::{Link, Payload, Reception};

/// Writes every burst to standard output.
pub(crate) fn demodulate(mut feed: Feed) -> Result<Outcome> {
    feed.require_signal()?;
    let mut stdout = io::stdout().lock();
    let mut outcome = Outcome::Invalid;
    while let Some(receptions) = feed.read()? {
        for reception in &receptions {
            if let Some(packet) = &reception.packet {
                write_packet(&mut stdout, reception.arrival, packet)?;
                stdout.flush()?;
                outcome = Outcome::Done;
            }
        }
    }
    if outcome == Outcome::Invalid {
        feed.note_absence("burst");
    }
    Ok(outcome)
}

/// Draws the burst with this `number`, counted from 1.
pub(crate) fn draw_eyes(
    mut feed: Feed,
    number: NonZeroUsize,
    diagrams: Vec<Diagram>,
    picture: &PlotFile,
) -> Result<Outcome> {
    feed.require_signal()?;
    let Some(Reception { packet: Some(packet), payload, .. }) = nth(&mut feed, number.get() - 1)?
    else {
        feed.note_absence(&format!("burst number {number}"));
        return Ok(Outcome::Invalid);
    };
    let mut values = packet.values();
    // What follows a short frame would draw a line through the eye.
    if payload.as_ref().is_some_and(Payload::is_short) {
        values = &values[..=2 * Link::Adsb.min_bits()];
    }
    let saved = picture.save(&Eyes::new(values, diagrams));
    saved.with_context(|| format!("cannot write {}", picture.path().display()))?;
    Ok(Outcome::Done)
}

fn nth(feed: &mut Feed, mut index: usize) -> Result<Option<Reception>> {
    while let Some(mut receptions) = feed.read()? {
        if index < receptions.len() {
            return Ok(Some(receptions.swap_remove(index)));
        }
        index -= receptions.len();
    }
    Ok(None)
}
