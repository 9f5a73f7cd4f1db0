//! The station of a watched band that an outlet has tuned to. It has a receiver of its own, which
//! gives what a scan's does not: the multiplex, the sound and every field.

use crate::fm::front_end::Effort;
use crate::fm::stereo_decoder::Origin;
use crate::pipeline::inspect::explain;
use crate::pipeline::receive::{Capture, Fanout, Snapshot};
use crate::rds::station::StationDecoder;
use crate::rds::{Options, Receiver, Reception};

pub(super) struct Chosen {
    pub(super) frequency_hz: f64,
    pub(super) since_s: f64,
    /// With the time at which it started. `None` while a sweep is elsewhere.
    receiver: Option<(Receiver, f64)>,
    decoder: StationDecoder,
    heard: Vec<Reception>,
    mpx: Vec<f32>,
}

impl Chosen {
    pub(super) fn new(frequency_hz: f64, since_s: f64) -> Self {
        let decoder = StationDecoder::new();
        Self { frequency_hz, since_s, receiver: None, decoder, heard: Vec::new(), mpx: Vec::new() }
    }

    /// From here on the IQ is of this capture, or of one that does not hold the station.
    pub(super) fn start(&mut self, capture: Option<Capture>, options: Options, now_s: f64) {
        let options = Options { wide_channel: true, ..options };
        let receiver = capture.and_then(|capture| {
            Receiver::iq(capture.rate_hz, self.frequency_hz - capture.center_hz, options).ok()
        });
        self.receiver = receiver.map(|receiver| (receiver, now_s));
    }

    pub(super) fn process(&mut self, iq: &[f32], effort: Effort, now_s: f64, fanout: &mut Fanout) {
        let Some((receiver, start_s)) = &mut self.receiver else { return };
        receiver.set_effort(effort);
        self.mpx.clear();
        receiver.process_with_mpx(iq, &mut self.heard, &mut self.mpx);
        fanout.mpx(&self.mpx, receiver.mpx_rate_hz(), Origin::Discriminator);
        for mut reception in self.heard.drain(..) {
            reception.time_s = reception.time_s.map(|time_s| time_s + *start_s);
            let decoded = self.decoder.read(&reception);
            fanout.group(&reception, &decoded, self.decoder.station(), now_s);
        }
    }

    pub(super) fn snapshot(&self) -> Snapshot<'_> {
        let receiver = self.receiver.as_ref().map(|(receiver, _)| receiver);
        let diagnosis = match receiver {
            Some(receiver) => explain(&receiver.diagnosis()),
            None => "the sweep is on another part of the band".into(),
        };
        let station = self.decoder.station();
        Snapshot { receiver, station, diagnosis: Some(diagnosis), ..Snapshot::default() }
    }
}
