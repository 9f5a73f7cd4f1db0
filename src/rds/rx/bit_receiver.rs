//! Bits that something else has demodulated, into block sync.

use super::decode::{ChannelModel, GroupDecoder};
use super::options::Options;
use super::reception::Reception;
use super::soft_symbol::SoftSymbol;
use super::sync::Framer;
use crate::rds::waveform::BIT_RATE_HZ;

/// Longer input is taken in pieces of this many bits, so that memory stays constant.
const PIECE_BITS: usize = 4096;

/// Finds the groups in data bits, as a tuner chip or another demodulator gives them after
/// differential decoding. They may start anywhere, hold errors, and slip.
///
/// ```
/// use biphase::rds::{BitReceiver, Options};
///
/// let group = "00010010001101000001101010 00000100101100001111111110 \
///              10101010011010010000011011 01010010011000011010101001";
/// let text = format!("101{}", group.repeat(3));
/// let bits = text.chars().filter(char::is_ascii_digit).map(|digit| digit == '1');
///
/// let mut receiver = BitReceiver::new(Options::default());
/// let mut heard = Vec::new();
/// receiver.process(bits, &mut heard);
/// receiver.finish(&mut heard);
/// assert_eq!(heard.len(), 3);
/// assert_eq!(heard[0].group.to_string(), "1234 04B0 AA69 5261");
/// ```
#[derive(Clone, Debug)]
pub struct BitReceiver {
    framer: Framer,
    /// The state of a differential encoder. Coding the bits again turns a pair of wrong bits back
    /// into the one wrong symbol that caused it.
    last_symbol: SoftSymbol,
    symbols: Vec<SoftSymbol>,
}

impl BitReceiver {
    /// Times count from the first bit, at 1187.5 bits a second.
    pub fn new(options: Options) -> Self {
        let reference = SoftSymbol { time_s: -0.5 / BIT_RATE_HZ, ..SoftSymbol::ERASED.sliced() };
        Self {
            framer: Framer::new(GroupDecoder::new(0, options, ChannelModel::SLICED)),
            last_symbol: reference,
            symbols: vec![reference],
        }
    }

    /// Appends the groups that `bits` complete.
    pub fn process(&mut self, bits: impl IntoIterator<Item = bool>, groups: &mut Vec<Reception>) {
        for bit in bits {
            self.last_symbol.is_high ^= bit;
            self.last_symbol.time_s += BIT_RATE_HZ.recip();
            self.symbols.push(self.last_symbol);
            if self.symbols.len() == PIECE_BITS {
                self.flush(groups);
            }
        }
        self.flush(groups);
    }

    /// Appends the groups that were waiting for what follows them. Call it at the end of the input.
    pub fn finish(&mut self, groups: &mut Vec<Reception>) {
        self.framer.finish(groups);
    }

    fn flush(&mut self, groups: &mut Vec<Reception>) {
        self.framer.process(&self.symbols, groups);
        self.symbols.clear();
    }
}
