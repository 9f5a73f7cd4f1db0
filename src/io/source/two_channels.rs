//! What the two channels of a recording hold: IQ, or MPX on either or both.

use std::io;

use biphase_dsp::{Complex32, oscillator::Oscillator, taps::kaiser};

use super::pair::Pairs;
use super::{Notify, Source, StreamInfo};
use crate::io::format::Signal;
use crate::rds::waveform::{PILOT_HZ, SUBCARRIER_HZ};

/// Sound cards stop short of this. Faster recordings are looked at once, and not for a pilot.
const HIGHEST_MPX_RATE_HZ: f64 = 800e3;
/// The spectrum is measured in pieces of this length, which resolves about 300 Hz.
const PIECE_SECONDS: f64 = 0.01;
const PIECES_IN_A_LOOK: usize = 25;
/// How much silence or noise may come before the signal.
const MAX_LOOKS: usize = 20;
/// From the subcarrier: where RDS is strongest, and the gap beyond its edge.
const RDS_PEAKS_HZ: [f64; 6] = [-1300.0, -1000.0, -700.0, 700.0, 1000.0, 1300.0];
const RDS_GAPS_HZ: [[f64; 2]; 2] = [[-3300.0, -3000.0], [3000.0, 3300.0]];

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
    let look_len =
        2 * PIECES_IN_A_LOOK * (info.rate_hz.min(HIGHEST_MPX_RATE_HZ) * PIECE_SECONDS) as usize;
    let may_be_mpx = info.rate_hz <= HIGHEST_MPX_RATE_HZ;
    let (mut ahead, mut content) = (Vec::new(), Content::Unclear);
    for start in (0..MAX_LOOKS).map(|look| look * look_len) {
        while ahead.len() < start + look_len {
            let Some(samples) = source.read()? else { break };
            ahead.extend(samples);
        }
        let end = ahead.len().min(start + look_len);
        let pairs = Pairs::new(&ahead[end.saturating_sub(look_len)..end]);
        let recognised = pairs.is_fm().then_some(Content::Iq);
        let recognised =
            recognised.or_else(|| may_be_mpx.then(|| find_mpx(&pairs, info.rate_hz))?);
        content = recognised.unwrap_or_else(|| guess(&pairs));
        if recognised.is_some() || end < start + look_len || !may_be_mpx && pairs.is_circular() {
            break;
        }
    }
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

/// Goes by the pilot and the subcarrier.
fn find_mpx(pairs: &Pairs, rate_hz: f64) -> Option<Content> {
    let piece_len = (rate_hz * PIECE_SECONDS) as usize;
    let position = |at: usize| 2.0 * at as f64 / piece_len as f64 - 1.0;
    let window: Vec<f32> = (0..piece_len).map(|at| kaiser(position(at), 70.0) as f32).collect();
    let spectrum = |middle_hz: f64, offsets_hz: &[f64]| -> Vec<[Complex32; 2]> {
        offsets_hz
            .iter()
            .flat_map(|offset_hz| {
                tone(pairs, &window, Oscillator::new(middle_hz + offset_hz, rate_hz))
            })
            .collect()
    };
    let power = |values: &[[Complex32; 2]], side: usize| {
        values.iter().map(|value| f64::from(value[side].norm()).powi(2)).sum::<f64>()
            / values.len() as f64
    };
    let (pilot, rds) = (spectrum(PILOT_HZ, &[0.0]), spectrum(SUBCARRIER_HZ, &RDS_PEAKS_HZ));
    let beside_pilot = [-600.0, 600.0].map(|offset_hz| spectrum(PILOT_HZ, &[offset_hz]));
    let beside_rds = RDS_GAPS_HZ.map(|gap_hz| spectrum(SUBCARRIER_HZ, &gap_hz));
    let has_mpx = [0, 1].map(|side| {
        let stands_out = |peak: &[_], ratio: f64, beside: &[Vec<_>; 2]| {
            beside.iter().all(|floor| power(peak, side) > ratio * power(floor, side))
        };
        stands_out(&pilot, 10.0, &beside_pilot) || stands_out(&rds, 3.0, &beside_rds)
    });
    // Two stations may share a pilot and a programme, so only their RDS is compared.
    let shared =
        rds.iter().map(|[left, right]| left * right.conj()).sum::<Complex32>() / rds.len() as f32;
    let is_same = f64::from(shared.norm()).powi(2) > 0.95 * power(&rds, 0) * power(&rds, 1);
    match has_mpx {
        [false, false] => None,
        // A channel that is not quiet may hold a station too weak to stand out.
        [true, false] if louder(pairs) == Some(Content::Left) => Some(Content::Left),
        [false, true] if louder(pairs) == Some(Content::Right) => Some(Content::Right),
        [true, false] | [false, true] => Some(Content::Unclear),
        [true, true] if is_same => Some(louder(pairs).unwrap_or(Content::SameOnBoth)),
        [true, true] => Some(Content::TwoStations),
    }
}

/// The amplitude of one frequency on both sides, in each piece.
fn tone(pairs: &Pairs, window: &[f32], oscillator: Oscillator) -> Vec<[Complex32; 2]> {
    let taps: Vec<Complex32> =
        window.iter().zip(0..).map(|(weight, at)| oscillator.at(at) * weight).collect();
    let correlate = |piece: &[[f32; 2]], side: usize| {
        piece
            .iter()
            .zip(&taps)
            .map(|(frame, tap)| tap * (frame[side] - pairs.means[side] as f32))
            .sum()
    };
    pairs
        .frames
        .chunks_exact(taps.len())
        .map(|piece| [0, 1].map(|side| correlate(piece, side)))
        .collect()
}

/// For when no station stands out, as in a wide band or a weak signal.
fn guess(pairs: &Pairs) -> Content {
    match louder(pairs) {
        _ if pairs.is_circular() => Content::Iq,
        Some(side) => side,
        None if pairs.correlation.abs() > 0.99 => Content::SameOnBoth,
        None => Content::Unclear,
    }
}

/// The side that is 20 dB above the other, which then holds only crosstalk or hiss.
fn louder(pairs: &Pairs) -> Option<Content> {
    let [left, right] = pairs.powers;
    (left > 100.0 * right)
        .then_some(Content::Left)
        .or((right > 100.0 * left).then_some(Content::Right))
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
        const REPLAYED_VALUES: usize = 32 * 1024;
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
