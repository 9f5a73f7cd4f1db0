//! Reads the blocks of a group one after another, each as if it were surely a block.

use super::BlockState;
use super::alphabet::Alphabet;
use super::evidence::{BLOCK_SYMBOLS, Evidence, WORDS};
use super::prior::{Posterior, Prior};
use super::soft::SoftSymbol;
use crate::rds::block::{BLOCK_BITS, Offset};

/// Memory sharpens evidence and never stands in for it: the block's own symbols must favour the
/// word over noise by this much.
const MIN_OWN_LIKELIHOOD: f32 = 20.0;
/// A word this probable on its own symbols owes nothing to memory, and may vouch for a symbol.
const PROVEN: f32 = 0.95;
/// The least doubt that a block's word leaves in its last symbol.
const MIN_SHARED_DOUBT: f32 = 1e-4;

/// The odds that what follows a block is none.
const NO_NEXT_BLOCK: f32 = 0.02;

/// Damage that the symbols' doubts do not foresee.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hazards {
    /// The odds of one wrong bit, which no wrong symbol can cause.
    pub(super) polarity: f32,
    /// The chance that a block is destroyed while its neighbours are not.
    pub(super) burst: f32,
    /// The symbols bring no doubts of their own.
    pub(super) is_sliced: bool,
}

impl Hazards {
    pub(super) const SOFT: Self = Self { polarity: 1e-5, burst: 0.0005, is_sliced: false };
    pub(super) const SLICED: Self = Self { polarity: 3e-3, burst: 0.03, is_sliced: true };
}

/// The likeliest reading of a block.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) word: u16,
    pub(super) probability: f32,
    pub(super) state: BlockState,
}

#[derive(Clone, Debug)]
pub(super) struct Reader {
    hazards: Hazards,
    /// The last block's final symbol, as that block's word corrects it. The next block shares it.
    shared_symbol: Option<SoftSymbol>,
    /// Of the four blocks last read.
    pub(super) posteriors: [Posterior; 4],
}

impl Reader {
    pub(super) fn new(hazards: Hazards) -> Self {
        Self { hazards, shared_symbol: None, posteriors: Default::default() }
    }

    /// The block after the group.
    pub(super) fn next_block(&self, symbols: &[SoftSymbol]) -> Evidence {
        let mut block = block_at(symbols, 4);
        block[0] = self.shared_symbol.unwrap_or(block[0]);
        Evidence::new(&block, self.hazards.polarity)
    }

    /// A block's last symbol, as the next block's check word sees it.
    fn last_symbol(&self, symbols: &[SoftSymbol], place: usize) -> SoftSymbol {
        let next = block_at(symbols, place + 1);
        if next[0].doubt < MIN_SHARED_DOUBT {
            return next[0];
        }
        let offset = [Offset::B, Offset::C, Offset::D, Offset::A][place];
        // Block C may be a C', and is then no block to this test.
        let no_block = if offset == Offset::C { 10.0 * NO_NEXT_BLOCK } else { NO_NEXT_BLOCK };
        match Evidence::new(&next, self.hazards.polarity).first_symbol_doubt(offset, no_block) {
            doubt if doubt > 1.0 => {
                SoftSymbol { is_high: !next[0].is_high, doubt: doubt.recip(), ..next[0] }
            }
            doubt => SoftSymbol { doubt: doubt.max(MIN_SHARED_DOUBT), ..next[0] },
        }
    }

    /// `symbols` start with the group. A block may have any of `offsets`, which are for one place.
    pub(super) fn read(
        &mut self,
        symbols: &[SoftSymbol],
        offsets: &[Offset],
        prior: &Prior,
        alphabet: &Alphabet,
    ) -> Reading {
        let place = offsets[0].place();
        let received = block_at(symbols, place);
        let mut block = received;
        block[0] = self.shared_symbol.unwrap_or(block[0]);
        block[BLOCK_BITS] = self.last_symbol(symbols, place);
        let evidence = Evidence::new(&block, self.hazards.polarity);
        let (mut offset, mut best, mut all) = (offsets[0], 0.0, f32::MIN_POSITIVE);
        for candidate in offsets {
            let likelihood = evidence.of_any_word(*candidate);
            all += likelihood;
            if likelihood > best {
                (offset, best) = (*candidate, likelihood);
            }
        }
        let posterior = &mut self.posteriors[place];
        prior.weigh(&evidence, offset, alphabet, posterior);
        posterior.likelihood /= offsets.len() as f32;
        let (word, share) = posterior.words.first().copied().unwrap_or_default();
        let probability = share * best / all;

        let own = evidence.of_word(word, offset);
        let mended =
            |at: usize| u32::from(block[at].is_high != received[at].is_high) << (BLOCK_BITS - at);
        let errors = evidence.symbol_errors(word, offset) ^ mended(0) ^ mended(BLOCK_BITS);
        // The symbol before a group may be from before the signal, and is then no damage.
        let is_clean = errors == 0 || (place == 0 && errors == 1 << BLOCK_BITS);
        let state = if own < MIN_OWN_LIKELIHOOD {
            BlockState::Lost
        } else if is_clean {
            BlockState::Clean
        } else if own / WORDS >= PROVEN * all {
            BlockState::Repaired
        } else {
            BlockState::FromMemory
        };

        let doubt =
            (1.0 - probability + self.hazards.burst / posterior.likelihood).max(MIN_SHARED_DOUBT);
        let last = received[BLOCK_BITS];
        let shared = match errors & 1 {
            0 => SoftSymbol { doubt: last.doubt.min(doubt), ..last },
            _ => SoftSymbol { is_high: !last.is_high, doubt, ..last },
        };
        self.shared_symbol = (doubt < 1.0 - PROVEN && state != BlockState::Lost).then_some(shared);
        Reading { word, probability, state }
    }
}

fn block_at(symbols: &[SoftSymbol], place: usize) -> [SoftSymbol; BLOCK_SYMBOLS] {
    std::array::from_fn(|index| symbols[place * BLOCK_BITS + index])
}
