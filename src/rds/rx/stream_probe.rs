//! Finds out whether a station sends RDS2, at next to no cost: now and then it receives the three
//! further streams for half a second. Only a group counts, since other services use that band too.

use super::crosstalk::is_leakage;
use super::options::Options;
use super::reception::Reception;
use super::stream_receiver::StreamReceiver;
use crate::rds::waveform::min_rate_for_stream_hz;

/// Longer finds weaker streams, and costs time.
const LOOK_S: f64 = 0.5;
/// Between looks. Shorter notices sooner when streams come on the air, and costs time.
const PAUSE_S: f64 = 120.0;
/// After a change of station. It is not zero, so that two stations in turn cost little.
const SHORT_PAUSE_S: f64 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct StreamProbe {
    rate_hz: f64,
    pi: Option<u16>,
    /// Bit n is set if stream n was found.
    found: u8,
    /// During a look.
    receivers: Vec<StreamReceiver>,
    heard: Vec<Reception>,
    /// Of the look, or of the pause.
    remaining_s: f64,
}

impl StreamProbe {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            pi: None,
            found: 0,
            receivers: Vec::new(),
            heard: Vec::new(),
            remaining_s: 0.0,
        }
    }

    /// `groups` are those that `stream_0` made of the same samples. They are marked with what is known.
    pub(super) fn process(
        &mut self,
        mpx: &[f32],
        stream_0: &StreamReceiver,
        groups: &mut [Reception],
    ) {
        self.remaining_s -= mpx.len() as f64 / self.rate_hz;
        for receiver in &mut self.receivers {
            receiver.process(mpx, &mut self.heard);
        }
        if self.remaining_s <= 0.0 && !self.receivers.is_empty() {
            self.end_look(stream_0);
        }
        for reception in groups {
            if let Some(pi) = reception.group.0[0] {
                self.hear_pi(pi);
            }
            reception.other_streams = self.found;
        }
    }

    pub(super) fn finish(&mut self, stream_0: &StreamReceiver, groups: &mut [Reception]) {
        self.end_look(stream_0);
        for reception in groups {
            reception.other_streams = self.found;
        }
    }

    fn hear_pi(&mut self, pi: u16) {
        if self.pi.replace(pi).is_some_and(|last| last != pi) {
            self.found = 0;
            self.receivers.clear();
            self.heard.clear();
            self.remaining_s = self.remaining_s.min(SHORT_PAUSE_S);
        }
        if self.remaining_s <= 0.0 {
            self.start_look();
        }
    }

    fn start_look(&mut self) {
        for stream in 1..4 {
            if self.found & (1 << stream) == 0 && self.rate_hz >= min_rate_for_stream_hz(stream) {
                self.receivers.extend(StreamReceiver::new(
                    self.rate_hz,
                    stream,
                    Options::default(),
                ));
            }
        }
        self.remaining_s = if self.receivers.is_empty() { PAUSE_S } else { LOOK_S };
    }

    fn end_look(&mut self, stream_0: &StreamReceiver) {
        for mut receiver in self.receivers.drain(..) {
            receiver.finish(&mut self.heard);
            // A group that starts with the PI is a copy of stream 0.
            let is_own = |reception: &Reception| {
                reception.stream == receiver.stream()
                    && reception.group.0[0].is_some_and(|header| Some(header) != self.pi)
            };
            if self.heard.iter().any(is_own) && !is_leakage(receiver.power(), stream_0.power()) {
                self.found |= 1 << receiver.stream();
            }
        }
        self.heard.clear();
        self.remaining_s = PAUSE_S;
    }
}
