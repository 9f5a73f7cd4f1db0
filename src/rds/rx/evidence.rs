//! What the symbols of one block say about each word that it could be.
//!
//! Differential coding makes a block 27 channel symbols, known up to sign. Every likelihood here is
//! a ratio to that of random symbols. On noise such a ratio averages 1 however badly the
//! symbols' doubts are judged, which is what bounds false locks.

use std::sync::LazyLock;

use super::soft::SoftSymbol;
use crate::rds::block::{self, BLOCK_BITS, CHECK_BITS, Offset};

pub(super) const BLOCK_SYMBOLS: usize = BLOCK_BITS + 1;
pub(super) const WORDS: f32 = 65_536.0;
/// Error patterns of up to this many symbols are tried one by one. Heavier ones seldom decide a
/// block, and enter by their average.
const MAX_ERRORS: usize = 4;
const SYNDROMES: usize = 1 << CHECK_BITS;
const BLOCK_MASK: u32 = (1 << BLOCK_BITS) - 1;
const SYMBOL_MASK: u32 = (1 << BLOCK_SYMBOLS) - 1;

/// Indices into [`Evidence::doubts`] past the symbols: a factor of 1, and a turn of polarity.
const NO_ERROR: u8 = BLOCK_SYMBOLS as u8;
const POLARITY: u8 = NO_ERROR + 1;

#[derive(Clone, Copy)]
struct Pattern {
    /// Symbols count back from the last on air.
    errors: [u8; MAX_ERRORS],
    word_flips: u16,
}

/// For each syndrome, the light error patterns that cause it: about twenty.
static PATTERNS: LazyLock<Vec<Vec<Pattern>>> = LazyLock::new(|| {
    fn extend(table: &mut [Vec<Pattern>], errors: [u8; MAX_ERRORS], count: usize, flips: u32) {
        let pattern = Pattern { errors, word_flips: block::word(flips) };
        table[usize::from(block::syndrome(flips))].push(pattern);
        let below = if count == 0 { NO_ERROR } else { errors[count - 1] };
        for symbol in (0..below).filter(|_| count < MAX_ERRORS) {
            let mut errors = errors;
            errors[count] = symbol;
            extend(table, errors, count + 1, flips ^ (3 << symbol >> 1 & BLOCK_MASK));
        }
    }
    let mut table: Vec<_> = (0..SYNDROMES).map(|_| Vec::with_capacity(32)).collect();
    extend(&mut table, [NO_ERROR; MAX_ERRORS], 0, 0);
    // At either end, a turn of polarity is just one wrong symbol.
    for flips in (1..BLOCK_BITS - 1).map(|bit| 1 << bit) {
        let errors = [POLARITY, NO_ERROR, NO_ERROR, NO_ERROR];
        table[usize::from(block::syndrome(flips))]
            .push(Pattern { errors, word_flips: block::word(flips) });
    }
    table
});

pub(super) struct Evidence {
    /// The block as sliced and differentially decoded.
    bits: u32,
    doubts: [f32; 32],
    /// The likelihood of a word that needs no symbol changed.
    unchanged: f32,
    /// The summed doubts of the patterns that are not tried, for one syndrome.
    untried: f32,
}

impl Evidence {
    /// `polarity_doubt` is the odds of a lone wrong bit, as a slip of the carrier makes.
    pub(super) fn new(symbols: &[SoftSymbol; BLOCK_SYMBOLS], polarity_doubt: f32) -> Self {
        let mut doubts = [1.0; 32];
        doubts[usize::from(POLARITY)] = polarity_doubt;
        let mut levels = 0;
        // By the number of errors; the last entry takes all that are heavier.
        let mut mass = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        for (index, symbol) in symbols.iter().rev().enumerate() {
            doubts[index] = symbol.doubt;
            levels |= u32::from(symbol.is_high) << index;
            mass[MAX_ERRORS + 1] *= 1.0 + symbol.doubt;
            for errors in (1..mass.len()).rev() {
                mass[errors] += mass[errors - 1] * symbol.doubt;
            }
        }
        Self {
            bits: (levels ^ levels >> 1) & BLOCK_MASK,
            doubts,
            unchanged: (1 << BLOCK_BITS) as f32 / mass.iter().sum::<f32>(),
            untried: mass[MAX_ERRORS + 1] / SYNDROMES as f32,
        }
    }

    /// The words within a few symbols of what was received, with their likelihoods. One may come twice.
    pub(super) fn candidates(&self, offset: Offset) -> impl Iterator<Item = (u16, f32)> {
        self.patterns(offset).iter().map(|pattern| {
            let [a, b, c, d] = pattern.errors.map(|symbol| self.doubts[usize::from(symbol & 31)]);
            (block::word(self.bits) ^ pattern.word_flips, self.unchanged * (a * b) * (c * d))
        })
    }

    /// The likelihood that this is a block with that offset, whatever its word.
    pub(super) fn of_any_word(&self, offset: Offset) -> f32 {
        let tried: f32 = self.candidates(offset).map(|(_, likelihood)| likelihood).sum();
        tried / WORDS + self.of_untried_words()
    }

    /// The part of [`Self::of_any_word`] that is not among the candidates.
    pub(super) fn of_untried_words(&self) -> f32 {
        self.unchanged * self.untried / WORDS
    }

    /// The odds that the first symbol is wrong, now that the check word has had its say.
    /// `no_block` is the prior odds that these symbols are no block at all.
    pub(super) fn first_symbol_doubt(&self, offset: Offset, no_block: f32) -> f32 {
        let prior = self.doubts[BLOCK_BITS];
        let rest = WORDS * (self.of_untried_words() + no_block) / (1.0 + prior);
        let mut masses = [rest, rest * prior];
        for (pattern, (_, likelihood)) in self.patterns(offset).iter().zip(self.candidates(offset))
        {
            masses[usize::from(usize::from(pattern.errors[0]) == BLOCK_BITS)] += likelihood;
        }
        masses[1] / masses[0]
    }

    fn patterns(&self, offset: Offset) -> &'static [Pattern] {
        &PATTERNS[usize::from(block::syndrome(self.bits) ^ offset as u16)]
    }

    pub(super) fn of_word(&self, word: u16, offset: Offset) -> f32 {
        let is_lone_bit = (block::encode(word, offset) ^ self.bits).is_power_of_two();
        let slip = if is_lone_bit { self.doubts[usize::from(POLARITY)] } else { 0.0 };
        let (mut errors, mut doubt) = (self.symbol_errors(word, offset), 1.0);
        // Stopping early spares time, and keeps clear of subnormal numbers.
        while errors != 0 && doubt > 1e-25 {
            doubt *= self.doubts[errors.trailing_zeros() as usize];
            errors &= errors - 1;
        }
        self.unchanged * doubt.max(slip)
    }

    /// For each symbol, the odds that it is not what `word` would have made it.
    pub(super) fn objections(&self, word: u16, offset: Offset) -> [f32; BLOCK_SYMBOLS] {
        let errors = self.symbol_errors(word, offset);
        std::array::from_fn(|at| {
            if errors >> at & 1 == 1 { self.doubts[at].recip() } else { self.doubts[at] }
        })
    }

    /// The symbols that must be wrong if `word` was sent, the last on air lowest.
    pub(super) fn symbol_errors(&self, word: u16, offset: Offset) -> u32 {
        let flips = block::encode(word, offset) ^ self.bits;
        let errors = [1, 2, 4, 8, 16].iter().fold(flips, |sum, shift| sum ^ sum >> shift);
        if errors.count_ones() as usize > BLOCK_SYMBOLS / 2 { errors ^ SYMBOL_MASK } else { errors }
    }
}

#[cfg(test)]
mod tests {
    use biphase_dsp::noise::Noise;

    use super::*;

    #[test]
    fn the_short_list_agrees_with_trying_every_word() {
        let mut noise = Noise::new(5);
        for _ in 0..20 {
            let (sent, mut level) = (block::encode(noise.below(1 << 16) as u16, Offset::D), 1.0);
            let symbols = std::array::from_fn(|index| {
                level *= if sent >> (BLOCK_BITS - index) & 1 == 1 { -1.0 } else { 1.0 };
                let value = level + 0.55 * noise.gaussian();
                let doubt = (-2.0 * value.abs() / 0.3).exp();
                SoftSymbol { is_high: value > 0.0, doubt, ..SoftSymbol::UNKNOWN }
            });
            let evidence = Evidence::new(&symbols, 0.0);
            let every: f32 = (0..=u16::MAX).map(|word| evidence.of_word(word, Offset::D)).sum();
            assert!((evidence.of_any_word(Offset::D) * WORDS / every - 1.0).abs() < 0.05);
        }
    }

    #[test]
    fn symbols_that_say_nothing_favour_nothing() {
        let evidence = Evidence::new(&[SoftSymbol::UNKNOWN; BLOCK_SYMBOLS], 0.0);
        assert!((evidence.of_any_word(Offset::B) - 1.0).abs() < 1e-3);
    }
}
