//! The parameters of a code. For each bit, `register = register << 1 | bit`, and the two symbols are
//! the parities of `register & taps`.

use std::collections::VecDeque;

use biphase_dsp::trellis::Trellis;

use super::error::Error;

/// Bit 0 of the taps is the newest input bit, and bit `memory` the oldest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Code {
    pub(super) memory: u32,
    pub(super) taps: [u16; 2],
}

impl Code {
    pub(super) const MAX_MEMORY: u32 = Trellis::MAX_MEMORY;

    pub(crate) fn new(memory: u32, upper: u32, lower: u32) -> Result<Self, Error> {
        if !(1..=Self::MAX_MEMORY).contains(&memory) {
            return Err(Error::Memory(memory));
        }
        match [upper, lower].into_iter().find(|taps| !(1..2 << memory).contains(taps)) {
            Some(taps) => Err(Error::Taps { taps, memory }),
            None => Ok(Self { memory, taps: [upper as u16, lower as u16] }),
        }
    }

    /// Whether a few channel errors can cause endless decoding errors. That is so when the two
    /// polynomials share a factor other than a delay (Massey and Sain).
    pub(crate) fn is_catastrophic(self) -> bool {
        // Euclid's algorithm over GF(2).
        let [mut a, mut b] = self.taps;
        while a != 0 && b != 0 {
            if a < b {
                std::mem::swap(&mut a, &mut b);
            }
            a ^= b << (a.ilog2() - b.ilog2());
        }
        !(a | b).is_power_of_two()
    }

    /// The least weight of a path that leaves state 0 and comes back.
    pub(super) fn free_distance(self) -> usize {
        let states = 1 << self.memory;
        let weight = |register: usize| self.outputs(register as u32).count_ones() as usize;
        let mut least = vec![usize::MAX; states];
        let mut open = VecDeque::from([(1, weight(1))]);
        while let Some((state, so_far)) = open.pop_front() {
            if so_far < least[state] {
                least[state] = so_far;
                for register in [2 * state, 2 * state + 1] {
                    open.push_back((register % states, so_far + weight(register)));
                }
            }
        }
        least[0]
    }

    /// The two symbols for the contents of the register, the first in bit 1.
    pub(super) fn outputs(self, register: u32) -> u16 {
        let [upper, lower] = self.taps.map(|taps| (register as u16 & taps).count_ones() as u16 & 1);
        upper << 1 | lower
    }

    pub(super) fn tail_symbols(self) -> usize {
        2 * self.memory as usize
    }
}
