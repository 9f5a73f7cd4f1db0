//! Bytes to symbols, a byte at a time from tables of the code's impulse responses.

use super::code::Code;
use super::format::Format;

pub(crate) struct Encoder {
    code: Code,
    format: Format,
    /// The code is linear, so the 16 symbols of a byte are the sum of what that byte and each of
    /// the two before it give alone.
    responses: [[u16; 256]; 3],
    /// The newest first.
    previous: [u8; 2],
}

impl Encoder {
    pub(crate) fn new(code: Code, format: Format) -> Self {
        let response =
            |bits: u32| (0..8).fold(0, |sum, at| sum | code.outputs(bits >> at) << (2 * at));
        let responses =
            [0, 8, 16].map(|age| std::array::from_fn(|byte| response((byte as u32) << age)));
        Self { code, format, responses, previous: [0; 2] }
    }

    pub(crate) fn process(&mut self, message: &[u8], stored: &mut Vec<u8>) {
        for &byte in message {
            let bytes = [byte, self.previous[0], self.previous[1]];
            let parts =
                self.responses.iter().zip(bytes).map(|(table, byte)| table[usize::from(byte)]);
            let symbols = parts.fold(0, |sum, part| sum ^ part);
            self.previous = [byte, self.previous[0]];
            let spread = |zero: u8, one: u8| -> [u8; 16] {
                std::array::from_fn(|at| if symbols << at & 0x8000 == 0 { zero } else { one })
            };
            match self.format {
                Format::Bits => stored.extend(spread(b'0', b'1')),
                Format::Packed => stored.extend(symbols.to_be_bytes()),
                Format::Soft => stored.extend(spread(0, u8::MAX)),
            }
        }
    }

    /// Appends the tail, and ends the line of [`Format::Bits`].
    pub(crate) fn finish(mut self, stored: &mut Vec<u8>) {
        let tail = self.code.tail_symbols();
        let end =
            stored.len() + if self.format == Format::Packed { tail.div_ceil(8) } else { tail };
        self.process(&[0; 2], stored);
        stored.truncate(end);
        if self.format == Format::Bits {
            stored.push(b'\n');
        }
    }
}
