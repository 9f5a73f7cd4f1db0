//! What the stations of one channel have sent since they were last looked at.

use super::result::ScanResult;
use crate::rds::station::{Decoded, PiConfidence, StationDecoder, StationState};

/// Bounds the memory of a long scan on a channel where PIs keep changing.
const MAX_DEPARTED: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// Each station's PI, and how often that had come at the last look.
    counts: Vec<(u16, u64)>,
    /// Stations that the decoder has forgotten since then.
    departed: Vec<ScanResult>,
    last_look_s: f64,
}

impl Tally {
    /// Call it with each group.
    pub(crate) fn note(&mut self, decoded: &Decoded, now_s: f64) {
        let Some(station) = &decoded.departed else { return };
        let result = self.news_of(station, now_s);
        self.counts.retain(|(pi, _)| *pi != station.pi());
        if self.departed.len() < MAX_DEPARTED && station.pi_confidence() >= PiConfidence::Likely {
            self.departed.extend(result);
        }
    }

    /// The stations whose PI has come since the last call, with no frequency or level.
    pub(crate) fn take(&mut self, decoder: &StationDecoder, now_s: f64) -> Vec<ScanResult> {
        let mut results = std::mem::take(&mut self.departed);
        for result in decoder.stations().filter_map(|station| self.news_of(station, now_s)) {
            match results.iter_mut().find(|earlier| earlier.pi == result.pi) {
                Some(earlier) => earlier.extend(result),
                None => results.push(result),
            }
        }
        self.counts.clear();
        self.counts.extend(decoder.stations().map(|station| (station.pi(), station.pi_count())));
        self.last_look_s = now_s;
        results
    }

    fn news_of(&self, station: &StationState, now_s: f64) -> Option<ScanResult> {
        let known = self.counts.iter().find(|(pi, _)| *pi == station.pi());
        let pi_count = station.pi_count().saturating_sub(known.map_or(0, |(_, count)| *count));
        let last_heard_s = station.last_heard_s().unwrap_or(now_s);
        let first_heard_s = match station.first_heard_s() {
            Some(first_s) if known.is_none() => first_s,
            _ => self.last_look_s.min(last_heard_s),
        };
        (pi_count > 0).then(|| ScanResult {
            pi_count,
            first_heard_s,
            last_heard_s,
            ..ScanResult::of(station)
        })
    }
}
