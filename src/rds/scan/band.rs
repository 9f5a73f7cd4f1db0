//! A receiver for each channel of a wideband signal, on all cores.

use biphase_dsp::Complex32;
use biphase_dsp::channelizer::{Channel, Channelizer};
use rayon::prelude::*;

use super::channel::{CHANNEL, ChannelReceiver, Scratch};
use super::ghosts::without_images;
use super::plan::Tuning;
use super::result::ScanResult;
use crate::fm::IQ_RATES_HZ;
use crate::rds::{Error, Options};

/// The lowest rate that holds the channel filter's whole width.
const MIN_CHANNEL_RATE_HZ: f64 = 245e3;
/// Blocks, of about a millisecond, that each task takes at once. More wake the threads less often,
/// but leave the cache.
const BATCH_BLOCKS: usize = 24;
/// Blocks that one thread transforms, at the least.
const MIN_BLOCKS_PER_TASK: usize = 3;

struct Slot {
    frequency_hz: f64,
    channel: Channel,
    receiver: ChannelReceiver,
}

pub(crate) struct Band {
    center_hz: f64,
    channelizer: Channelizer,
    slots: Vec<Slot>,
    input: Vec<Complex32>,
    spectra: Vec<Complex32>,
}

impl Band {
    pub(crate) fn new(rate_hz: f64, tuning: &Tuning, options: Options) -> Result<Self, Error> {
        Error::check_iq(rate_hz, 0.0, IQ_RATES_HZ)?;
        let center_hz = tuning.center_hz;
        let channelizer = Channelizer::new(rate_hz, MIN_CHANNEL_RATE_HZ, CHANNEL);
        let receiver = ChannelReceiver::new(channelizer.channel_rate_hz(), options)?;
        let slot = |&frequency_hz: &f64| Slot {
            frequency_hz,
            channel: channelizer.channel(frequency_hz - center_hz),
            receiver: receiver.clone(),
        };
        let slots = tuning.channels_hz.iter().map(slot).collect();
        Ok(Self { center_hz, channelizer, slots, input: Vec::new(), spectra: Vec::new() })
    }

    pub(crate) fn process(&mut self, iq: &[f32]) {
        self.input.extend_from_slice(bytemuck::cast_slice(iq));
        while self.whole_blocks() >= BATCH_BLOCKS {
            self.transform(BATCH_BLOCKS);
            self.receive(false);
        }
    }

    /// The stations with RDS, and with `lists_carriers` also those without. Neighbouring channels
    /// may still hold the same station: see [`without_ghosts`](super::without_ghosts).
    pub(crate) fn finish(mut self, lists_carriers: bool) -> Vec<ScanResult> {
        self.transform(self.whole_blocks());
        self.receive(true);
        let result = |slot: &Slot| slot.receiver.result(slot.frequency_hz, lists_carriers);
        let results: Vec<ScanResult> = self.slots.iter().filter_map(result).collect();
        without_images(&results, self.center_hz)
    }

    fn whole_blocks(&self) -> usize {
        let overlap = self.channelizer.block_len() - self.channelizer.hop();
        self.input.len().saturating_sub(overlap) / self.channelizer.hop()
    }

    /// Turns this many blocks of the input into spectra.
    fn transform(&mut self, blocks: usize) {
        let length = self.channelizer.block_len();
        let hop = self.channelizer.hop();
        self.spectra.resize(blocks * length, Complex32::ZERO);
        let spectra =
            self.spectra.par_chunks_mut(length).enumerate().with_min_len(MIN_BLOCKS_PER_TASK);
        spectra.for_each_init(Vec::new, |scratch, (index, spectrum)| {
            self.channelizer.transform(&self.input[index * hop..][..length], spectrum, scratch);
        });
        self.input.drain(..blocks * hop);
    }

    fn receive(&mut self, is_last: bool) {
        self.slots.par_iter_mut().for_each_init(Scratch::default, |scratch, slot| {
            scratch.iq.clear();
            for spectrum in self.spectra.chunks(self.channelizer.block_len()) {
                self.channelizer.extract(&mut slot.channel, spectrum, &mut scratch.iq);
            }
            slot.receiver.process(scratch, is_last);
        });
    }
}
