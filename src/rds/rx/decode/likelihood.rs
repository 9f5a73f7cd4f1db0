//! Soft-decision syndrome decoding: how well each word explains the symbols of one block.
//!
//! With r_i the odds that symbol i is wrong, the likelihood of a word against random symbols is
//!
//! ```text
//! L(word) = 2^26 * (product of r_i over the symbols that the word needs flipped)
//!                / (product of (1 + r_i) over all 27)
//! ```
//!
//! Of the 2^27 patterns of symbols, two give any one block, since polarity is free: hence 2^26.
//!
//! The words that need few flips come from the syndrome table. The rest enter by their average.
//! On noise L averages 1 however badly the r_i are judged, which is what bounds false locks.

use super::error_patterns::{self, BLOCK_SYMBOLS, ErrorPattern, MAX_ERRORS, PHASE_SLIP, SYNDROMES};
use crate::rds::block::{self, BLOCK_BITS, BLOCK_MASK, Offset};
use crate::rds::rx::soft_symbol::SoftSymbol;

/// How many words there are.
pub(super) const WORDS: f32 = 65_536.0;
/// Symbols count back from the last on air, as bits do.
pub(super) const FIRST_SYMBOL: usize = BLOCK_SYMBOLS - 1;
const SYMBOL_MASK: u32 = (1 << BLOCK_SYMBOLS) - 1;
/// A power of two, so that an index needs no bounds check.
const ODDS_SLOTS: usize = 32;
/// A product of odds is not followed below this, which spares time and subnormal numbers.
const NEGLIGIBLE_ODDS: f32 = 1e-25;

pub(crate) struct BlockLikelihood {
    /// The block as sliced and differentially decoded.
    bits: u32,
    /// r_i, then 1 for `NO_ERROR`, then the odds of `PHASE_SLIP`.
    error_odds: [f32; ODDS_SLOTS],
    /// L of a word that needs no symbol flipped.
    without_errors: f32,
    /// The summed odds of the patterns that are too heavy for the table, for one syndrome.
    unlisted_odds: f32,
}

impl BlockLikelihood {
    pub(super) fn new(symbols: &[SoftSymbol; BLOCK_SYMBOLS], phase_slip_odds: f32) -> Self {
        let mut error_odds = [1.0; ODDS_SLOTS];
        error_odds[usize::from(PHASE_SLIP)] = phase_slip_odds;
        let mut levels = 0;
        for (index, symbol) in symbols.iter().rev().enumerate() {
            error_odds[index] = symbol.error_odds;
            levels |= u32::from(symbol.is_high) << index;
        }
        let bits = (levels ^ (levels >> 1)) & BLOCK_MASK;
        if is_dropout(bits) {
            error_odds[..BLOCK_SYMBOLS].fill(1.0);
        }
        // The summed odds of all patterns of 0, 1, 2... errors. The last takes all heavier ones.
        let mut by_weight = [0.0; MAX_ERRORS + 2];
        by_weight[0] = 1.0;
        for odds in &error_odds[..BLOCK_SYMBOLS] {
            by_weight[MAX_ERRORS + 1] *= 1.0 + odds;
            for weight in (1..by_weight.len()).rev() {
                by_weight[weight] += by_weight[weight - 1] * odds;
            }
        }
        Self {
            bits,
            error_odds,
            without_errors: (1 << BLOCK_BITS) as f32 / by_weight.iter().sum::<f32>(),
            unlisted_odds: by_weight[MAX_ERRORS + 1] / SYNDROMES as f32,
        }
    }

    /// L(word).
    pub(crate) fn of_word(&self, word: u16, offset: Offset) -> f32 {
        let mut errors = self.symbol_errors(word, offset);
        let mut odds = 1.0;
        while errors != 0 && odds > NEGLIGIBLE_ODDS {
            odds *= self.error_odds[errors.trailing_zeros() as usize];
            errors &= errors - 1;
        }
        let differs_in_one_bit = (block::encode(word, offset) ^ self.bits).is_power_of_two();
        let slip_odds =
            if differs_in_one_bit { self.error_odds[usize::from(PHASE_SLIP)] } else { 0.0 };
        self.without_errors * odds.max(slip_odds)
    }

    /// The mean of L over all words: the likelihood that this is some block with that offset.
    pub(crate) fn of_any_word(&self, offset: Offset) -> f32 {
        let listed: f32 = self.candidates(offset).map(|(_, likelihood)| likelihood).sum();
        listed / WORDS + self.of_unlisted_words()
    }

    /// The part of [`Self::of_any_word`] that is not among the candidates.
    pub(super) fn of_unlisted_words(&self) -> f32 {
        self.without_errors * self.unlisted_odds / WORDS
    }

    /// The words within a few symbols of what was received, each with L. One may come twice.
    pub(super) fn candidates(&self, offset: Offset) -> impl Iterator<Item = (u16, f32)> {
        self.patterns(offset)
            .iter()
            .map(|pattern| (block::word(self.bits) ^ pattern.word_flips, self.of_pattern(pattern)))
    }

    /// The odds that the first symbol is wrong, given the check word too.
    /// `no_block_odds` is the prior odds that these symbols are no block with that offset.
    pub(super) fn first_symbol_error_odds(&self, offset: Offset, no_block_odds: f32) -> f32 {
        // What the table does not explain leaves the symbol's odds as they were.
        let own_odds = self.error_odds[FIRST_SYMBOL];
        let mut if_right = WORDS * (self.of_unlisted_words() + no_block_odds) / (1.0 + own_odds);
        let mut if_wrong = if_right * own_odds;
        for pattern in self.patterns(offset) {
            if usize::from(pattern.symbols[0]) == FIRST_SYMBOL {
                if_wrong += self.of_pattern(pattern);
            } else {
                if_right += self.of_pattern(pattern);
            }
        }
        if_wrong / if_right
    }

    /// For each symbol, the odds that it was sent otherwise than `word` would have it.
    pub(super) fn mismatch_odds(&self, word: u16, offset: Offset) -> [f32; BLOCK_SYMBOLS] {
        let errors = self.symbol_errors(word, offset);
        std::array::from_fn(|index| {
            let odds = self.error_odds[index];
            if errors & (1 << index) != 0 { odds.recip() } else { odds }
        })
    }

    /// One bit for each symbol that must be wrong if `word` was sent.
    pub(super) fn symbol_errors(&self, word: u16, offset: Offset) -> u32 {
        // A running XOR undoes the differential decoding.
        let mut errors = block::encode(word, offset) ^ self.bits;
        for shift in [1, 2, 4, 8, 16] {
            errors ^= errors >> shift;
        }
        // Polarity is arbitrary, so the complement explains the bits as well.
        if errors.count_ones() as usize > BLOCK_SYMBOLS / 2 { errors ^ SYMBOL_MASK } else { errors }
    }

    fn patterns(&self, offset: Offset) -> &'static [ErrorPattern] {
        error_patterns::with_syndrome(block::syndrome(self.bits) ^ offset as u16)
    }

    fn of_pattern(&self, pattern: &ErrorPattern) -> f32 {
        let [a, b, c, d] =
            pattern.symbols.map(|symbol| self.error_odds[usize::from(symbol) % ODDS_SLOTS]);
        self.without_errors * (a * b) * (c * d)
    }
}

/// No block is all zeros or all ones, but a gap in a stream of bits is often filled so. That says
/// nothing, though all zeros are only two symbols from a block B of 0000. The bits at both ends
/// are left out, since the neighbouring blocks may have changed them.
fn is_dropout(bits: u32) -> bool {
    let inner = BLOCK_MASK >> 2;
    [0, inner].contains(&((bits >> 1) & inner))
}

#[cfg(test)]
mod tests {
    use biphase_dsp::noise::Noise;

    use super::*;

    #[test]
    fn the_short_list_agrees_with_trying_every_word() {
        let mut noise = Noise::new(5);
        for _ in 0..20 {
            let sent = block::encode(noise.below(1 << 16) as u16, Offset::D);
            let mut level = 1.0;
            let symbols = std::array::from_fn(|index| {
                level *= if sent >> (BLOCK_BITS - index) & 1 == 1 { -1.0 } else { 1.0 };
                let value = level + 0.55 * noise.gaussian();
                let error_odds = (-2.0 * value.abs() / 0.3).exp();
                SoftSymbol { is_high: value > 0.0, error_odds, ..SoftSymbol::ERASED }
            });
            let block = BlockLikelihood::new(&symbols, 0.0);
            let every: f32 = (0..=u16::MAX).map(|word| block.of_word(word, Offset::D)).sum();
            assert!((block.of_any_word(Offset::D) * WORDS / every - 1.0).abs() < 0.05);
        }
    }

    #[test]
    fn no_true_block_is_taken_for_a_dropout() {
        for offset in Offset::ALL {
            assert!(!(0..=u16::MAX).any(|word| is_dropout(block::encode(word, offset))));
        }
    }

    #[test]
    fn symbols_that_say_nothing_favour_nothing() {
        let block = BlockLikelihood::new(&[SoftSymbol::ERASED; BLOCK_SYMBOLS], 0.0);
        assert!((block.of_any_word(Offset::B) - 1.0).abs() < 1e-3);
    }
}
