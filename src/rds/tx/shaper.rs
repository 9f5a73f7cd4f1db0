//! From groups to the shaped biphase waveform (IEC 62106, clause 1).
//!
//! Differential coding turns the level d with each 1. The waveform is the sum of d(k) s(t - k) over
//! the bits k, where s is the shaped biphase symbol. It is summed once a bit on a grid of points,
//! and each sample is interpolated between two of them.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use crate::rds::waveform::symbol;
use crate::rds::{block, rds2};

/// A symbol reaches this many bits to each side of its own. What is cut off lies 80 dB down.
const REACH: usize = 4;
const SPAN: usize = 2 * REACH + 1;
/// Points in a bit, as a power of two. Straight lines between them err by -95 dB.
const POINT_BITS: u32 = 8;
const POINTS: usize = 1 << POINT_BITS;
/// The bits of the phase that place a sample between two points: as many as an `f32` holds.
const FRACTION_BITS: u32 = 24;

/// The symbol, cut into bits. A run of equal symbols is a sine of amplitude 1.
static PIECES: LazyLock<[[f32; POINTS + 1]; SPAN]> = LazyLock::new(|| {
    let end = REACH as f64 + 0.5;
    let taper =
        |bits: f64| (FRAC_PI_2 * (2.0 * bits.abs() / end - 1.0).clamp(0.0, 1.0)).cos().powi(2);
    let tapered = |bits: f64| symbol(bits) * taper(bits);
    let peak: f64 = (0..SPAN).map(|piece| tapered(piece as f64 - REACH as f64 - 0.25)).sum();
    std::array::from_fn(|piece| {
        std::array::from_fn(|point| {
            (tapered(piece as f64 - end + point as f64 / POINTS as f64) / peak) as f32
        })
    })
});

/// The highest that any data can drive the waveform.
pub(super) fn peak() -> f32 {
    (0..POINTS).map(|point| PIECES.iter().map(|piece| piece[point].abs()).sum()).fold(0.0, f32::max)
}

/// The waveform's mean square on random data.
pub(super) fn power() -> f32 {
    let squares = PIECES.iter().flat_map(|piece| &piece[..POINTS]).map(|value| value * value);
    squares.sum::<f32>() / POINTS as f32
}

/// Gives the next group, or `None` when there are no more.
pub(crate) type Groups<'a> = dyn FnMut() -> Option<[u16; 4]> + 'a;

/// The types differ in the offset word of their third block.
#[derive(Clone, Copy, Debug)]
pub(super) enum GroupKind {
    AOrB,
    C,
}

impl GroupKind {
    fn bits(self, group: [u16; 4]) -> Vec<bool> {
        match self {
            Self::AOrB => block::group_bits(group).collect(),
            Self::C => rds2::group_bits(group).collect(),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Shaper {
    kind: GroupKind,
    /// What is left of the current group, the next bit last.
    bits: Vec<bool>,
    level: f32,
    /// The symbols that touch the current bit, the latest first. 0 is no symbol.
    symbols: [f32; SPAN],
    waveform: [f32; POINTS + 1],
    /// Bits to go before `waveform` is that of the first.
    warm_up: usize,
}

impl Shaper {
    /// With `before`, the start looks as if that group had just been sent.
    pub(super) fn new(kind: GroupKind, before: Option<[u16; 4]>) -> Self {
        let bits = before.map(|group| kind.bits(group)).unwrap_or_default();
        let mut symbols = [0.0; SPAN];
        let mut level = -1.0;
        for (symbol, bit) in symbols.iter_mut().zip(bits.iter().rev()) {
            *symbol = level;
            level = if *bit { -level } else { level };
        }
        Self {
            kind,
            bits: Vec::new(),
            level: -1.0,
            symbols,
            waveform: [0.0; _],
            warm_up: REACH + 1,
        }
    }

    /// For a stream that is delayed, and so starts within the bit before its first.
    pub(super) fn starting_early(self) -> Self {
        Self { warm_up: REACH, ..self }
    }

    /// From the start of the current bit to that of the next group that it will ask for.
    pub(super) fn bits_to_next_group(&self) -> usize {
        self.bits.len() + REACH + 1 - self.warm_up
    }

    /// Whether the groups have run out, and the last symbol has died away.
    pub(super) fn has_ended(&self) -> bool {
        self.warm_up == 0 && self.symbols == [0.0; SPAN]
    }

    /// Fills `output`. `phase` is the place within the bit, where a whole bit is 2^64.
    pub(super) fn fill(
        &mut self,
        mut phase: u64,
        step: u64,
        groups: &mut Groups,
        mut output: &mut [f32],
    ) {
        for _ in 0..std::mem::take(&mut self.warm_up) {
            self.next_bit(groups);
        }
        while !output.is_empty() {
            let to_next_bit = (u64::MAX - phase) / step + 1;
            let count = to_next_bit.min(output.len() as u64);
            let (within_bit, rest) = output.split_at_mut(count as usize);
            for value in within_bit {
                let point = (phase >> (64 - POINT_BITS)) as usize;
                let fraction = (phase << POINT_BITS >> (64 - FRACTION_BITS)) as i32;
                let between = fraction as f32 / (1 << FRACTION_BITS) as f32;
                let (before, after) = (self.waveform[point], self.waveform[point + 1]);
                *value = before + between * (after - before);
                phase = phase.wrapping_add(step);
            }
            if count == to_next_bit {
                self.next_bit(groups);
            }
            output = rest;
        }
    }

    fn next_bit(&mut self, groups: &mut Groups) {
        if self.bits.is_empty()
            && let Some(group) = groups()
        {
            self.bits = self.kind.bits(group);
            self.bits.reverse();
        }
        let bit = self.bits.pop();
        if bit == Some(true) {
            self.level = -self.level;
        }
        self.symbols.rotate_right(1);
        self.symbols[0] = if bit.is_some() { self.level } else { 0.0 };
        let (pieces, symbols) = (&*PIECES, self.symbols);
        for (point, value) in self.waveform.iter_mut().enumerate() {
            *value = (0..SPAN).fold(0.0, |sum, piece| sum + symbols[piece] * pieces[piece][point]);
        }
    }
}
