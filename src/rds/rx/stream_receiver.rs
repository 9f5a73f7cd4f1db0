//! From the multiplex to the groups of one subcarrier.

use super::decode::{ChannelModel, GroupDecoder};
use super::demod::{Demodulator, SoftDemapper, Strobe};
use super::diagnosis::SubcarrierLevels;
use super::options::{Fec, Options};
use super::reception::Reception;
use super::soft_symbol::SoftSymbol;
use super::sync::Framer;
use crate::error::Error;
use crate::rds::waveform::STREAM_CARRIERS_HZ;

/// For each 40 ms, which makes 10 dB in about a second.
const POWER_DECAY: f64 = 0.9;

#[derive(Clone, Debug)]
pub(super) struct StreamReceiver {
    stream: u8,
    demodulator: Demodulator,
    back_end: BackEnd,
}

/// All that follows the demodulator.
#[derive(Clone, Debug)]
struct BackEnd {
    demapper: SoftDemapper,
    /// Whether the symbols' reliabilities are thrown away.
    is_sliced: bool,
    symbols: Vec<SoftSymbol>,
    framer: Framer,
    levels: SubcarrierLevels,
    /// The highest of the last hops, so that it outlasts the signal as the groups do.
    recent_power: f64,
}

impl StreamReceiver {
    /// `stream` is 0 to 3.
    pub(super) fn new(rate_hz: f64, stream: u8, options: Options) -> Result<Self, Error> {
        let is_sliced = options.fec == Fec::Hard;
        let channel = if is_sliced { ChannelModel::SLICED } else { ChannelModel::SOFT };
        let back_end = BackEnd {
            demapper: SoftDemapper::default(),
            is_sliced,
            symbols: Vec::new(),
            framer: Framer::new(GroupDecoder::new(stream, options, channel)),
            levels: SubcarrierLevels::default(),
            recent_power: 0.0,
        };
        let demodulator = Demodulator::new(rate_hz, STREAM_CARRIERS_HZ[usize::from(stream)])?;
        Ok(Self { stream, demodulator, back_end })
    }

    pub(super) fn process(&mut self, mpx: &[f32], groups: &mut Vec<Reception>) {
        self.demodulator.process(mpx, |hop| self.back_end.process(hop.strobes, groups));
    }

    pub(super) fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.demodulator.finish(|hop| self.back_end.process(hop.strobes, groups));
        self.back_end.framer.finish(groups);
    }

    pub(super) fn stream(&self) -> u8 {
        self.stream
    }

    /// The subcarrier's power lately, without that of the noise.
    pub(super) fn power(&self) -> f64 {
        self.back_end.recent_power
    }

    pub(super) fn levels(&self) -> SubcarrierLevels {
        self.back_end.levels
    }
}

impl BackEnd {
    fn process(&mut self, strobes: &[Strobe], groups: &mut Vec<Reception>) {
        self.symbols.clear();
        self.demapper.process(strobes, &mut self.symbols);
        self.recent_power = self.demapper.power().max(POWER_DECAY * self.recent_power);
        if let (Some(strobe), Some(symbol)) = (strobes.first(), self.symbols.first()) {
            self.levels.add(strobe.value.re, symbol.ebn0);
        }
        if self.is_sliced {
            for symbol in &mut self.symbols {
                *symbol = symbol.sliced();
            }
        }
        self.framer.process(&self.symbols, groups);
    }
}
