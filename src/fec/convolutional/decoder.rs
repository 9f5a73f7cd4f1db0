//! Symbols to bytes, by Viterbi's algorithm with a bounded traceback.

use biphase_dsp::trellis::Trellis;

use super::code::Code;
use super::error::Error;
use super::format::Format;

/// How many steps must follow a bit before it is decided. Paths merge within about five constraint
/// lengths, and this is twenty of the longest.
const TRACEBACK_STEPS: usize = 256;
/// Decided by one traceback. More spreads its cost thinner, and delays the output.
const BATCH_BYTES: usize = 512;
const HELD_STEPS: usize = TRACEBACK_STEPS + 8 * BATCH_BYTES;
/// The end of packed input may be padding, so this much waits for what follows.
const WAITING_SYMBOLS: usize = 8;

pub(crate) struct Decoder {
    code: Code,
    format: Format,
    trellis: Trellis,
    /// Read, and not yet given to the trellis.
    symbols: Vec<i8>,
    symbols_read: u64,
    bytes_read: u64,
}

impl Decoder {
    pub(crate) fn new(code: Code, format: Format) -> Self {
        let trellis = Trellis::new(code.memory, code.taps);
        Self { code, format, trellis, symbols: Vec::new(), symbols_read: 0, bytes_read: 0 }
    }

    pub(crate) fn process(&mut self, stored: &[u8], message: &mut Vec<u8>) -> Result<(), Error> {
        let waiting = self.symbols.len();
        self.read_symbols(stored)?;
        self.bytes_read += stored.len() as u64;
        self.symbols_read += (self.symbols.len() - waiting) as u64;
        self.advance(self.symbols.len().saturating_sub(WAITING_SYMBOLS) / 2, message);
        Ok(())
    }

    /// Appends the rest of the message.
    pub(crate) fn finish(mut self, message: &mut Vec<u8>) -> Result<(), Error> {
        let (unit, symbols_each) = match self.format {
            Format::Bits => ("bits", 1),
            Format::Packed => ("bytes", 8),
            Format::Soft => ("bytes", 1),
        };
        let length = self.symbols_read / symbols_each;
        let each = 16 / symbols_each;
        let tail = (self.code.tail_symbols() as u64).div_ceil(symbols_each);
        if length.checked_sub(tail).is_none_or(|body| body % each != 0) {
            return Err(Error::Length { length, unit, each, tail });
        }
        let padding = (tail * symbols_each) as usize - self.code.tail_symbols();
        self.advance((self.symbols.len() - padding) / 2, message);
        let count = (self.trellis.steps() - self.code.memory as usize) / 8;
        self.trellis.trace_back(count, true, message);
        Ok(())
    }

    fn read_symbols(&mut self, stored: &[u8]) -> Result<(), Error> {
        let hard = |bit: u8| (bit & 1) as i8 * 2 - 1;
        match self.format {
            Format::Bits => {
                for (&byte, position) in stored.iter().zip(self.bytes_read + 1..) {
                    match byte {
                        b'0' | b'1' => self.symbols.push(hard(byte)),
                        _ if byte.is_ascii_whitespace() => {}
                        _ => return Err(Error::Character { byte, position }),
                    }
                }
            }
            Format::Packed => {
                let unpack = |byte: &u8| [7, 6, 5, 4, 3, 2, 1, 0].map(|at| hard(byte >> at));
                self.symbols.extend(stored.iter().flat_map(unpack));
            }
            Format::Soft => {
                self.symbols.extend(stored.iter().map(|byte| byte.wrapping_sub(128) as i8))
            }
        }
        Ok(())
    }

    /// Tracebacks fall on fixed steps, so that the cut of the input changes nothing.
    fn advance(&mut self, steps: usize, message: &mut Vec<u8>) {
        let mut pairs = &self.symbols.as_chunks().0[..steps];
        while let Some(batch) = pairs.split_off(..HELD_STEPS - self.trellis.steps()) {
            self.trellis.advance(batch);
            self.trellis.trace_back(BATCH_BYTES, false, message);
        }
        self.trellis.advance(pairs);
        self.symbols.drain(..2 * steps);
    }
}
