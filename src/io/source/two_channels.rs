//! What the two channels of a recording hold: IQ, or MPX on either or both.

use std::io;

use super::pair::Pairs;
use super::stream::{Notify, Source, StreamInfo};
use crate::io::format::Signal;
use crate::rds::measure::{DETECTOR_PIECE_S, detect_mpx};

/// Sound cards stop short of this. Faster recordings are looked at once, and not for a pilot.
const MAX_MPX_RATE_HZ: f64 = 800e3;
/// More finds weaker stations, but delays the start of a pipe.
const PIECES_IN_A_LOOK: usize = 25;
/// How much silence or noise may come before the signal.
const MAX_LOOKS: usize = 20;
/// A side that is this many times weaker than the other holds only crosstalk or hiss.
const LOUDER_POWER_RATIO: f64 = 100.0;
/// Above this correlation, one side is a copy of the other.
const MIN_COPY_CORRELATION: f64 = 0.99;
/// Values passed on at a time, of those that were read ahead.
const REPLAYED_VALUES: usize = 32 * 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Content {
    Iq,
    Left,
    Right,
    SameOnBoth,
    TwoStations,
    /// Reading both loses nothing.
    Unclear,
}

/// Looks at the start of `source`, says what it holds, and gives all of it as that.
pub(super) fn resolve(mut source: Box<dyn Source>, notify: Notify) -> io::Result<impl Source> {
    let mut info = source.info().clone();
    let mut ahead = Vec::new();
    let content = classify(&mut *source, &mut ahead)?;
    let mono = Signal::Mpx { channels: 1 };
    let (signal, side, description) = match content {
        Content::Iq => (Signal::Iq, None, "the two channels are IQ (-c 2 reads them as MPX)"),
        Content::Left => (mono, Some(0), "MPX on the left channel (-c 2 reads both)"),
        Content::Right => (mono, Some(1), "MPX on the right channel (-c 2 reads both)"),
        Content::SameOnBoth => (mono, Some(0), "the same MPX on both channels (-c 2 reads each)"),
        Content::Unclear => (
            info.signal,
            None,
            "MPX may be on either channel, so both are read (-i iq-wav reads them as IQ)",
        ),
        Content::TwoStations => {
            (info.signal, None, "MPX on each channel (-i iq-wav reads them as IQ)")
        }
    };
    notify(description);
    info.signal = signal;
    Ok(Resolved { source, info, side, ahead: ahead.into_iter(), samples: Vec::new() })
}

/// Reads into `ahead` until a station shows, or it is time to guess.
fn classify(source: &mut dyn Source, ahead: &mut Vec<f32>) -> io::Result<Content> {
    let rate_hz = source.info().rate_hz;
    let may_be_mpx = rate_hz <= MAX_MPX_RATE_HZ;
    let piece_frames = (rate_hz.min(MAX_MPX_RATE_HZ) * DETECTOR_PIECE_S) as usize;
    let look_len = 2 * PIECES_IN_A_LOOK * piece_frames;
    let mut content = Content::Unclear;
    for look in 1..=MAX_LOOKS {
        let wanted = look * look_len;
        while ahead.len() < wanted {
            let Some(samples) = source.read()? else { break };
            ahead.extend(samples);
        }
        let end = ahead.len().min(wanted);
        let pairs = Pairs::new(&ahead[end.saturating_sub(look_len)..end]);
        if pairs.is_fm() {
            return Ok(Content::Iq);
        }
        if may_be_mpx && let Some(found) = find_mpx(&pairs, rate_hz) {
            return Ok(found);
        }
        content = guess(&pairs);
        if end < wanted || (!may_be_mpx && pairs.is_circular()) {
            break;
        }
    }
    Ok(content)
}

fn find_mpx(pairs: &Pairs, rate_hz: f64) -> Option<Content> {
    let presence = detect_mpx(pairs.frames, pairs.means, rate_hz);
    match presence.has_mpx {
        [false, false] => None,
        // A channel that is not quiet may hold a station too weak to stand out.
        [true, false] if louder(pairs) == Some(Content::Left) => Some(Content::Left),
        [false, true] if louder(pairs) == Some(Content::Right) => Some(Content::Right),
        [true, false] | [false, true] => Some(Content::Unclear),
        [true, true] if presence.is_same_station => {
            Some(louder(pairs).unwrap_or(Content::SameOnBoth))
        }
        [true, true] => Some(Content::TwoStations),
    }
}

/// For when no station stands out, as in a wide band or a weak signal.
fn guess(pairs: &Pairs) -> Content {
    match louder(pairs) {
        _ if pairs.is_circular() => Content::Iq,
        Some(side) => side,
        None if pairs.correlation.abs() > MIN_COPY_CORRELATION => Content::SameOnBoth,
        None => Content::Unclear,
    }
}

/// The side that is far above the other.
fn louder(pairs: &Pairs) -> Option<Content> {
    let [left, right] = pairs.powers;
    if left > LOUDER_POWER_RATIO * right {
        Some(Content::Left)
    } else if right > LOUDER_POWER_RATIO * left {
        Some(Content::Right)
    } else {
        None
    }
}

struct Resolved {
    source: Box<dyn Source>,
    info: StreamInfo,
    /// The only channel to pass on.
    side: Option<usize>,
    /// Read for the decision, and not yet passed on.
    ahead: std::vec::IntoIter<f32>,
    samples: Vec<f32>,
}

impl Source for Resolved {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        let (first, step) = self.side.map_or((0, 1), |side| (side, 2));
        self.samples.clear();
        if self.ahead.len() > 0 {
            let piece: Vec<f32> = self.ahead.by_ref().take(REPLAYED_VALUES).collect();
            self.samples.extend(piece.iter().skip(first).step_by(step));
        } else {
            match self.source.read()? {
                Some(piece) if step > 1 => {
                    self.samples.extend(piece.iter().skip(first).step_by(step))
                }
                whole => return Ok(whole),
            }
        }
        Ok(Some(&self.samples))
    }
}
