//! From the multiplex of one channel of a band to the stations on it.

use std::collections::VecDeque;

use super::moments::Moments;
use super::result::ScanResult;
use super::tally::Tally;
use crate::fm::front_end::FrontEndMode;
use crate::rds::station::{PiConfidence, StationDecoder};
use crate::rds::waveform::GROUP_S;
use crate::rds::{Error, Options, Receiver, Reception};

/// A carrier further than this from a channel's centre belongs to another channel.
pub(super) const MAX_MISTUNING_HZ: f64 = 56e3;
/// That of FM 9 dB above the noise. Higher lists weaker carriers, and some noise.
const MAX_CARRIER_ROUGHNESS: f64 = 0.22;
/// Longer than any group takes to come out of the receiver.
const HISTORY_S: f64 = 2.0;
/// A station that fills less of the time is measured only while its groups come, since the channel
/// holds noise or another station for the rest.
const STEADY_SHARE: f64 = 0.6;

#[derive(Clone)]
pub(super) struct ChannelReceiver {
    receiver: Receiver,
    decoder: StationDecoder,
    tally: Tally,
    rate_hz: f64,
    samples: u64,
    /// The latest pieces of input, each with the time of its end.
    history: VecDeque<(f64, Moments)>,
    /// Since the results were last taken: in all, and during each PI's groups.
    since_s: f64,
    overall: Moments,
    by_pi: Vec<(u16, Moments)>,
    heard: Vec<Reception>,
}

impl ChannelReceiver {
    pub(super) fn new(rate_hz: f64, options: Options) -> Result<Self, Error> {
        Ok(Self {
            // The multiplex has been through a front end already.
            receiver: Receiver::mpx(
                rate_hz,
                Options { front_end: FrontEndMode::Plain, ..options },
            )?,
            decoder: StationDecoder::new(),
            tally: Tally::default(),
            rate_hz,
            samples: 0,
            history: VecDeque::new(),
            since_s: 0.0,
            overall: Moments::default(),
            by_pi: Vec::new(),
            heard: Vec::new(),
        })
    }

    /// `moments` are of the same stretch as `mpx`.
    pub(super) fn process(&mut self, mpx: &[f32], moments: Moments) {
        self.samples += mpx.len() as u64;
        let now_s = self.now_s();
        self.overall.add(moments);
        self.history.push_back((now_s, moments));
        while self.history.front().is_some_and(|(end_s, _)| *end_s < now_s - HISTORY_S) {
            self.history.pop_front();
        }
        self.receiver.process(mpx, &mut self.heard);
        self.read_groups();
    }

    pub(super) fn finish(&mut self) {
        self.receiver.finish(&mut self.heard);
        self.read_groups();
    }

    /// Whether the channel has held a steady FM carrier since the results were last taken.
    pub(super) fn has_carrier(&self) -> bool {
        self.overall.roughness() < MAX_CARRIER_ROUGHNESS
            && self.overall.mistuning_hz() < MAX_MISTUNING_HZ
    }

    /// The stations heard since the last call. With `lists_carriers`, one with no RDS will do.
    pub(super) fn take_results(&mut self, lists_carriers: bool) -> Vec<ScanResult> {
        let now_s = self.now_s();
        let mut results = self.tally.take(&self.decoder, now_s);
        if results.iter().any(|result| result.pi_confidence >= Some(PiConfidence::Likely)) {
            // Beside a station, a PI that came once is most likely a wrong block of that one's.
            results.retain(|result| result.pi_confidence >= Some(PiConfidence::Likely));
        }
        if results.is_empty() && lists_carriers && self.has_carrier() {
            let first_heard_s = self.since_s;
            results.push(ScanResult { first_heard_s, last_heard_s: now_s, ..Default::default() });
        }
        let is_alone = results.len() == 1;
        for result in &mut results {
            let share = result.pi_count as f64 * GROUP_S / (now_s - self.since_s);
            let own = self.by_pi.iter().find(|(pi, _)| Some(*pi) == result.pi);
            let moments = match own {
                Some((_, own)) if !own.is_empty() && (!is_alone || share < STEADY_SHARE) => own,
                _ => &self.overall,
            };
            result.level_db = moments.level_db();
            result.mistuning_hz = moments.mistuning_hz();
        }
        results.retain(|result| result.mistuning_hz < MAX_MISTUNING_HZ);
        self.since_s = now_s;
        self.overall = Moments::default();
        self.by_pi.clear();
        results
    }

    pub(super) fn now_s(&self) -> f64 {
        self.samples as f64 / self.rate_hz
    }

    fn read_groups(&mut self) {
        for reception in std::mem::take(&mut self.heard) {
            let decoded = self.decoder.read(&reception);
            self.tally.note(&decoded, self.now_s());
            if let Some(station) = self.decoder.station()
                && let Some(start_s) = reception.time_s
                && station.last_heard_s() == Some(start_s)
            {
                self.measure_group(station.pi(), start_s);
            }
        }
    }

    fn measure_group(&mut self, pi: u16, start_s: f64) {
        let mut moments = Moments::default();
        for (end_s, piece) in self.history.iter().filter(|(end_s, _)| *end_s > start_s) {
            moments.add(*piece);
            if *end_s >= start_s + GROUP_S {
                break;
            }
        }
        match self.by_pi.iter_mut().find(|(own, _)| *own == pi) {
            Some((_, sums)) => sums.add(moments),
            None => self.by_pi.push((pi, moments)),
        }
    }
}
