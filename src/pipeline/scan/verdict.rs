//! What both kinds of scan need at their end.

use crate::io::note::note;
use crate::pipeline::Outcome;
use crate::pipeline::receive::{Calendar, Feed};

/// Dates what was heard just now.
pub(super) fn calendar(feed: &Feed) -> Calendar {
    let time_s = feed.time_s();
    feed.info().time_at(time_s).map_or(Calendar::Clock, |time| Calendar::Recorded { time_s, time })
}

pub(super) fn verdict(has_found: bool) -> Outcome {
    if has_found {
        return Outcome::Done;
    }
    note!(
        "biphase: no station with RDS was found; check the rate (-r), the format (-i) and --center"
    );
    Outcome::Invalid
}
