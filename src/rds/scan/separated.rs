//! The channels of a band that the adaptive front end takes apart, for as long as it does.

use super::channel::ChannelReceiver;
use super::moments::Moments;
use super::plan::Tuning;
use super::result::ScanResult;
use crate::fm::front_end::{BandFrontEnd, Effort};
use crate::rds::{Error, Options};

/// A channel that has needed no help for this long gives up its receiver.
const IDLE_S: f64 = 2.0;

pub(super) struct SeparatedChannels {
    front_end: BandFrontEnd,
    values_per_second: f64,
    fresh_receiver: ChannelReceiver,
    slots: Vec<Slot>,
}

#[derive(Default)]
struct Slot {
    frequency_hz: f64,
    mpx: Vec<f32>,
    /// Its clock stands still while it gets no multiplex.
    receiver: Option<Box<ChannelReceiver>>,
    idle_s: f64,
}

impl SeparatedChannels {
    pub(super) fn new(rate_hz: f64, tuning: &Tuning, options: Options) -> Result<Self, Error> {
        let offsets_hz: Vec<f64> =
            tuning.channels_hz.iter().map(|hz| hz - tuning.center_hz).collect();
        let front_end = BandFrontEnd::new(rate_hz, &offsets_hz)?;
        let slot = |&frequency_hz: &f64| Slot { frequency_hz, ..Slot::default() };
        Ok(Self {
            fresh_receiver: ChannelReceiver::new(front_end.mpx_rate_hz(), options)?,
            front_end,
            values_per_second: 2.0 * rate_hz,
            slots: tuning.channels_hz.iter().map(slot).collect(),
        })
    }

    pub(super) fn set_effort(&mut self, effort: Effort) {
        self.front_end.set_effort(effort);
    }

    pub(super) fn process(&mut self, iq: &[f32]) {
        for slot in &mut self.slots {
            slot.idle_s += iq.len() as f64 / self.values_per_second;
        }
        self.front_end.process(iq, |channel, mpx| self.slots[channel].mpx.extend_from_slice(mpx));
        self.receive();
    }

    pub(super) fn finish(&mut self) {
        self.front_end.finish(|channel, mpx| self.slots[channel].mpx.extend_from_slice(mpx));
        self.receive();
        for receiver in self.slots.iter_mut().filter_map(|slot| slot.receiver.as_mut()) {
            receiver.finish();
        }
    }

    /// `now_s` is the length of the input so far.
    pub(super) fn take_results(&mut self, lists_carriers: bool, now_s: f64) -> Vec<ScanResult> {
        let mut results = Vec::new();
        for slot in &mut self.slots {
            let Some(receiver) = &mut slot.receiver else { continue };
            let lag_s = now_s - slot.idle_s - receiver.now_s();
            for mut result in receiver.take_results(lists_carriers) {
                result.frequency_hz = slot.frequency_hz;
                result.first_heard_s += lag_s;
                result.last_heard_s += lag_s;
                results.push(result);
            }
            if slot.idle_s > IDLE_S {
                slot.receiver = None;
            }
        }
        results
    }

    fn receive(&mut self) {
        for (channel, slot) in self.slots.iter_mut().enumerate() {
            let mpx = std::mem::take(&mut slot.mpx);
            if !mpx.is_empty()
                && let Some(station) = self.front_end.separated(channel)
            {
                let receiver =
                    slot.receiver.get_or_insert_with(|| self.fresh_receiver.clone().into());
                let moments = Moments::steady(station.level_dbfs, station.mistuning_hz, mpx.len());
                receiver.process(&mpx, moments);
                slot.idle_s = 0.0;
            }
        }
    }
}
