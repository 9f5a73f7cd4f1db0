//! Reading the fields of a payload.

use serde::Serialize;

/// Bits in the order in which they are sent. Past the end they read as zeros.
pub(super) struct Fields<'a> {
    bytes: &'a [u8],
    position: usize,
}

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Position {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
}

impl<'a> Fields<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub(super) fn flag(&mut self) -> bool {
        let byte = self.bytes.get(self.position / 8).unwrap_or(&0);
        let bit = byte << (self.position % 8) & 0x80 != 0;
        self.position += 1;
        bit
    }

    pub(super) fn skip(&mut self, bits: usize) {
        self.position += bits;
    }

    pub(super) fn number(&mut self, bits: usize) -> u32 {
        (0..bits).fold(0, |number, _| number << 1 | u32::from(self.flag()))
    }

    /// From the next whole byte on; `None` if reading has gone past the end.
    pub(super) fn remaining_bytes(&self) -> Option<&'a [u8]> {
        self.bytes.get(self.position.div_ceil(8)..)
    }

    /// A field in which 0 means "not available", and the value is one less than the code.
    pub(super) fn optional(&mut self, bits: usize) -> Option<i32> {
        self.number(bits).checked_sub(1).map(|value| value as i32)
    }

    /// A sign, then an [optional](Self::optional) magnitude of `bits`.
    pub(super) fn signed(&mut self, bits: usize) -> Option<i32> {
        let sign = if self.flag() { -1 } else { 1 };
        self.optional(bits).map(|magnitude| sign * magnitude)
    }

    /// One of a power of two of meanings.
    pub(super) fn choice<T: Copy, const N: usize>(&mut self, meanings: [T; N]) -> T {
        meanings[self.number(N.ilog2() as usize) as usize]
    }

    /// To five decimals, which is finer than the 2.4 m of the code.
    pub(super) fn position(&mut self) -> Position {
        let mut angle = |bits, limit: f64| {
            let degrees = f64::from(self.number(bits)) * 360.0 / f64::from(1 << 24);
            round_to(if degrees > limit { degrees - 2.0 * limit } else { degrees }, 5)
        };
        Position { lat: angle(23, 90.0), lon: angle(24, 180.0) }
    }
}

pub(super) fn round_to(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale
}
