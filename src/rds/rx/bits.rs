//! Bits that something else has demodulated, into the same block layer.

use super::framer::Framer;
use super::reader::Hazards;
use super::soft::SoftSymbol;
use super::{Options, Reception};
use crate::rds::waveform::BIT_RATE_HZ;

/// Finds the groups in differentially decoded bits that may start anywhere, and may slip.
#[derive(Clone, Debug)]
pub(crate) struct BitReceiver {
    framer: Framer,
    /// Coding the bits again turns a pair of wrong bits back into the one wrong symbol it was.
    last: SoftSymbol,
    symbols: Vec<SoftSymbol>,
}

impl BitReceiver {
    pub(crate) fn new(options: Options) -> Self {
        let last = SoftSymbol { time_s: -0.5 / BIT_RATE_HZ, ..SoftSymbol::UNKNOWN.sliced() };
        Self { framer: Framer::new(options, Hazards::SLICED), last, symbols: vec![last] }
    }

    pub(crate) fn process(
        &mut self,
        bits: impl Iterator<Item = bool>,
        groups: &mut Vec<Reception>,
    ) {
        self.symbols.extend(bits.map(|bit| {
            self.last.is_high ^= bit;
            self.last.time_s += BIT_RATE_HZ.recip();
            self.last
        }));
        self.framer.process(&self.symbols, groups);
        self.symbols.clear();
    }

    pub(crate) fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.framer.finish(groups);
    }
}
