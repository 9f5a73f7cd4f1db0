//! The syndrome table: for each of the 1024 syndromes, the light error patterns that cause it.
//!
//! Patterns are of channel symbols, not of bits. Bit i is symbol i XOR symbol i + 1, so a wrong
//! symbol flips the two bits beside it. Symbols and bits count back from the last on air.

use std::sync::LazyLock;

use crate::rds::block::{self, BLOCK_BITS, BLOCK_MASK, CHECK_BITS};

/// Differential coding makes a block 27 channel symbols, known up to sign.
pub(crate) const BLOCK_SYMBOLS: usize = BLOCK_BITS + 1;
/// Patterns of up to this many symbols are listed: about twenty for a syndrome. One more would
/// take five times as long, and seldom decides a block.
pub(super) const MAX_ERRORS: usize = 4;
pub(super) const SYNDROMES: usize = 1 << CHECK_BITS;

/// In place of a symbol's number: nothing, to fill up a lighter pattern.
pub(super) const NO_ERROR: u8 = BLOCK_SYMBOLS as u8;
/// In place of a symbol's number: the carrier slipped by half a turn, which flips one bit.
pub(super) const PHASE_SLIP: u8 = NO_ERROR + 1;

#[derive(Clone, Copy)]
pub(super) struct ErrorPattern {
    /// The numbers of the wrong symbols, highest first.
    pub(super) symbols: [u8; MAX_ERRORS],
    /// The data bits that they flip.
    pub(super) word_flips: u16,
}

pub(super) fn with_syndrome(syndrome: u16) -> &'static [ErrorPattern] {
    static TABLE: LazyLock<Table> = LazyLock::new(Table::new);
    &TABLE.0[usize::from(syndrome)]
}

struct Table(Vec<Vec<ErrorPattern>>);

impl Table {
    fn new() -> Self {
        let mut table = Self((0..SYNDROMES).map(|_| Vec::with_capacity(32)).collect());
        table.add_with_heavier([NO_ERROR; MAX_ERRORS], 0, 0);
        // At either end of the block, a slip is the same as one wrong symbol.
        for bit in 1..BLOCK_BITS - 1 {
            table.add([PHASE_SLIP, NO_ERROR, NO_ERROR, NO_ERROR], 1 << bit);
        }
        table
    }

    fn add(&mut self, symbols: [u8; MAX_ERRORS], bit_flips: u32) {
        let pattern = ErrorPattern { symbols, word_flips: block::word(bit_flips) };
        self.0[usize::from(block::syndrome(bit_flips))].push(pattern);
    }

    /// Adds a pattern of `count` symbols, and all that continue it with lower symbols.
    fn add_with_heavier(&mut self, mut symbols: [u8; MAX_ERRORS], count: usize, bit_flips: u32) {
        self.add(symbols, bit_flips);
        if count == MAX_ERRORS {
            return;
        }
        let lowest = if count == 0 { BLOCK_SYMBOLS as u8 } else { symbols[count - 1] };
        for symbol in 0..lowest {
            symbols[count] = symbol;
            let bits_beside = ((0b11 << symbol) >> 1) & BLOCK_MASK;
            self.add_with_heavier(symbols, count + 1, bit_flips ^ bits_beside);
        }
    }
}
