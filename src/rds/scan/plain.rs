//! Every channel of a band through a fixed filter, which one channelizer applies to them all.

use biphase_dsp::Complex32;
use biphase_dsp::channelizer::{Channel, Channelizer};
use biphase_dsp::taps::LowPass;
use rayon::prelude::*;

use super::channel::ChannelReceiver;
use super::moments::Moments;
use super::plan::Tuning;
use super::result::ScanResult;
use crate::fm::front_end::{FrontEnd, FrontEndMode};
use crate::rds::{Error, Options};

/// Narrower lets in less of the neighbours, but distorts loud passages.
const CHANNEL: LowPass = LowPass { pass_hz: 75e3, stop_hz: 122e3, attenuation_db: 60.0 };
/// The lowest rate that holds the channel filter's whole width.
const MIN_CHANNEL_RATE_HZ: f64 = 245e3;
/// Blocks that one thread transforms, at the least.
const MIN_BLOCKS_PER_TASK: usize = 3;

pub(super) struct PlainChannels {
    channelizer: Channelizer,
    slots: Vec<Slot>,
    spectra: Vec<Complex32>,
}

struct Slot {
    frequency_hz: f64,
    channel: Channel,
    front_end: FrontEnd,
    receiver: ChannelReceiver,
}

/// Buffers that the channels on one thread share, so that they stay in the cache.
#[derive(Default)]
struct Scratch {
    iq: Vec<Complex32>,
    mpx: Vec<f32>,
}

impl PlainChannels {
    pub(super) fn new(rate_hz: f64, tuning: &Tuning, options: Options) -> Result<Self, Error> {
        let channelizer = Channelizer::new(rate_hz, MIN_CHANNEL_RATE_HZ, CHANNEL);
        let receiver = ChannelReceiver::new(channelizer.channel_rate_hz(), options)?;
        let slot = |&frequency_hz: &f64| Slot {
            frequency_hz,
            channel: channelizer.channel(frequency_hz - tuning.center_hz),
            front_end: FrontEnd::for_channel(channelizer.channel_rate_hz(), FrontEndMode::Plain),
            receiver: receiver.clone(),
        };
        let slots = tuning.channels_hz.iter().map(slot).collect();
        Ok(Self { channelizer, slots, spectra: Vec::new() })
    }

    /// The samples from one block to the next. Blocks overlap.
    pub(super) fn hop(&self) -> usize {
        self.channelizer.hop()
    }

    pub(super) fn whole_blocks(&self, samples: usize) -> usize {
        let overlap = self.channelizer.block_len() - self.hop();
        samples.saturating_sub(overlap) / self.hop()
    }

    /// Receives the first `blocks` blocks of `input`.
    pub(super) fn process(&mut self, input: &[Complex32], blocks: usize) {
        let length = self.channelizer.block_len();
        let hop = self.hop();
        self.spectra.resize(blocks * length, Complex32::ZERO);
        let spectra =
            self.spectra.par_chunks_mut(length).enumerate().with_min_len(MIN_BLOCKS_PER_TASK);
        spectra.for_each_init(Vec::new, |scratch, (index, spectrum)| {
            self.channelizer.transform(&input[index * hop..][..length], spectrum, scratch);
        });

        self.slots.par_iter_mut().for_each_init(Scratch::default, |Scratch { iq, mpx }, slot| {
            iq.clear();
            for spectrum in self.spectra.chunks(length) {
                self.channelizer.extract(&mut slot.channel, spectrum, iq);
            }
            mpx.clear();
            slot.front_end.process(bytemuck::cast_slice(iq), mpx);
            slot.receiver.process(mpx, Moments::of(iq, mpx));
        });
    }

    pub(super) fn finish(&mut self) {
        self.slots.par_iter_mut().for_each(|slot| slot.receiver.finish());
    }

    pub(super) fn keep_only_carriers(&mut self) {
        self.slots.retain(|slot| slot.receiver.has_carrier());
    }

    pub(super) fn take_results(&mut self, lists_carriers: bool) -> Vec<ScanResult> {
        let mut results = Vec::new();
        for slot in &mut self.slots {
            for result in slot.receiver.take_results(lists_carriers) {
                results.push(ScanResult { frequency_hz: slot.frequency_hz, ..result });
            }
        }
        results
    }
}
