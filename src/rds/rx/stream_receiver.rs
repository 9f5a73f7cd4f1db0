//! From the multiplex to the groups of one subcarrier.

use super::decode::{ChannelModel, GroupDecoder};
use super::demod::{Demodulator, SoftDemapper, Strobe};
use super::diagnosis::SubcarrierLevels;
use super::options::{Fec, Options};
use super::reception::Reception;
use super::soft_symbol::SoftSymbol;
use super::sync::Framer;
use crate::error::Error;
use crate::rds::waveform::SUBCARRIER_HZ;

#[derive(Clone, Debug)]
pub(super) struct StreamReceiver {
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
}

impl StreamReceiver {
    pub(super) fn new(rate_hz: f64, options: Options) -> Result<Self, Error> {
        let is_sliced = options.fec == Fec::Hard;
        let channel = if is_sliced { ChannelModel::SLICED } else { ChannelModel::SOFT };
        let back_end = BackEnd {
            demapper: SoftDemapper::default(),
            is_sliced,
            symbols: Vec::new(),
            framer: Framer::new(GroupDecoder::new(options, channel)),
            levels: SubcarrierLevels::default(),
        };
        Ok(Self { demodulator: Demodulator::new(rate_hz, SUBCARRIER_HZ)?, back_end })
    }

    pub(super) fn process(&mut self, mpx: &[f32], groups: &mut Vec<Reception>) {
        self.demodulator.process(mpx, |hop| self.back_end.process(hop.strobes, groups));
    }

    pub(super) fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.demodulator.finish(|hop| self.back_end.process(hop.strobes, groups));
        self.back_end.framer.finish(groups);
    }

    pub(super) fn levels(&self) -> SubcarrierLevels {
        self.back_end.levels
    }
}

impl BackEnd {
    fn process(&mut self, strobes: &[Strobe], groups: &mut Vec<Reception>) {
        self.symbols.clear();
        self.demapper.process(strobes, &mut self.symbols);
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
