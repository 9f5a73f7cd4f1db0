//! Reads the blocks of a group one after another, each as if it were surely a block.

use super::BlockState;
use super::alphabet::Alphabet;
use super::evidence::{BLOCK_SYMBOLS, Evidence, WORDS};
use super::prior::{Posterior, Prior};
use super::soft::SoftSymbol;
use crate::rds::block::{BLOCK_BITS, Offset};

/// Memory sharpens evidence and never stands in for it: the block's own symbols must favour the
/// word over noise by this much.
const LEAST_OWN_LIKELIHOOD: f32 = 20.0;
/// A word this probable on its own symbols owes nothing to memory, and may vouch for a symbol.
const PROVEN: f32 = 0.95;
/// The least doubt that a block's word leaves in its last symbol.
const LEAST_SHARED_DOUBT: f32 = 1e-4;

/// Damage that the symbols' doubts do not foresee.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hazards {
    /// The odds of one wrong bit, which no wrong symbol can cause.
    pub(super) polarity: f32,
    /// The chance that a block is destroyed while its neighbours are not.
    pub(super) burst: f32,
}

impl Hazards {
    pub(super) const SOFT: Self = Self { polarity: 1e-5, burst: 0.0005 };
    pub(super) const SLICED: Self = Self { polarity: 3e-3, burst: 0.03 };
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

    pub(super) fn evidence(&self, symbols: &[SoftSymbol], place: usize) -> Evidence {
        let mut block = [SoftSymbol::UNKNOWN; BLOCK_SYMBOLS];
        block.copy_from_slice(&symbols[place * BLOCK_BITS..][..BLOCK_SYMBOLS]);
        block[0] = self.shared_symbol.unwrap_or(block[0]);
        Evidence::new(&block, self.hazards.polarity)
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
        let evidence = self.evidence(symbols, place);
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
        let (first, last) = (symbols[place * BLOCK_BITS], symbols[(place + 1) * BLOCK_BITS]);
        let is_first_mended = self.shared_symbol.is_some_and(|it| it.is_high != first.is_high);
        let errors = evidence.symbol_errors(word, offset);
        // The symbol before a group may be from before the signal, and is then no damage.
        let is_first_wrong = (errors >> BLOCK_BITS == 1) != is_first_mended && place != 0;
        let state = if own < LEAST_OWN_LIKELIHOOD {
            BlockState::Lost
        } else if errors.trailing_zeros() as usize >= BLOCK_BITS && !is_first_wrong {
            BlockState::Clean
        } else if own / WORDS >= PROVEN * all {
            BlockState::Repaired
        } else {
            BlockState::FromMemory
        };

        let doubt =
            (1.0 - probability + self.hazards.burst / posterior.likelihood).max(LEAST_SHARED_DOUBT);
        let shared = match errors & 1 {
            0 => SoftSymbol { doubt: last.doubt.min(doubt), ..last },
            _ => SoftSymbol { is_high: !last.is_high, doubt, ..last },
        };
        self.shared_symbol = (doubt < 1.0 - PROVEN && state != BlockState::Lost).then_some(shared);
        Reading { word, probability, state }
    }
}
