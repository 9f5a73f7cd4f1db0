//! Maximum a posteriori decision on each block of a group, as if it were surely a block.
//!
//! ```text
//! word = argmax of prior(word) L(word)
//! ```
//!
//! where L, from `likelihood`, says how well the word explains the symbols.
//!
//! Differential coding makes the last symbol of one block the first of the next, so two check
//! words protect it. A block takes its first symbol from the decision before it (decision
//! feedback), and its last as the next block's check word sees it.

use super::byte_model::ByteModel;
use super::channel_model::ChannelModel;
use super::error_patterns::BLOCK_SYMBOLS;
use super::likelihood::{BlockLikelihood, FIRST_SYMBOL, WORDS};
use super::prior::{Posterior, Prior};
use crate::rds::block::{BLOCK_BITS, Offset};
use crate::rds::rx::reception::BlockState;
use crate::rds::rx::soft_symbol::SoftSymbol;

/// A prior sharpens evidence and never stands in for it: L(word) itself must reach this. Lower
/// hears a known word in more noise, and may print it after the station has changed it.
pub(super) const MIN_OWN_LIKELIHOOD: f32 = 20.0;
/// A word this probable on its own symbols counts as repaired, and not as from memory. A word this
/// probable in all is fed back. Lower feeds back more symbols, and more wrong ones.
const PROVEN_PROBABILITY: f32 = 0.95;
/// The least error odds that one block leaves in a symbol that it shares. Higher lets the other
/// block overrule it more easily.
const MIN_SHARED_ERROR_ODDS: f32 = 1e-4;
/// The odds that what follows a block is none. Higher makes the next check word count for less.
const NO_NEXT_BLOCK_ODDS: f32 = 0.02;
/// The third block may have offset C', and is then no block to a test for offset C.
const NO_BLOCK_C_ODDS: f32 = 10.0 * NO_NEXT_BLOCK_ODDS;

// Two orders meet here. Arrays of symbols run as on air, so the last symbol has index 26. Masks of
// errors count back from the end, as bits do, so there the first symbol is bit 26.
const LAST: usize = BLOCK_SYMBOLS - 1;
const FIRST_SYMBOL_BIT: u32 = 1 << FIRST_SYMBOL;
const LAST_SYMBOL_BIT: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct BlockDecision {
    pub(super) word: u16,
    pub(super) offset: Offset,
    /// Given that there is a block here at all.
    pub(super) probability: f32,
    pub(super) state: BlockState,
}

impl BlockDecision {
    /// The word, if it is at least that probable.
    pub(super) fn word_at(&self, min_probability: f32) -> Option<u16> {
        (self.probability >= min_probability && self.state != BlockState::Lost).then_some(self.word)
    }
}

#[derive(Clone, Debug)]
pub(super) struct BlockDecoder {
    channel: ChannelModel,
    /// The last block's final symbol, as the decision on that block corrects it.
    feedback: Option<SoftSymbol>,
    /// Of the four blocks last decoded.
    pub(super) posteriors: [Posterior; 4],
}

impl BlockDecoder {
    pub(super) fn new(channel: ChannelModel) -> Self {
        Self { channel, feedback: None, posteriors: Default::default() }
    }

    pub(super) fn likelihood(&self, block: &[SoftSymbol; BLOCK_SYMBOLS]) -> BlockLikelihood {
        BlockLikelihood::new(block, self.channel.phase_slip_odds)
    }

    /// Of a block's symbols as they were received.
    pub(super) fn likelihood_at(
        &self,
        group: &[SoftSymbol],
        block_index: usize,
    ) -> BlockLikelihood {
        self.likelihood(&block_at(group, block_index))
    }

    /// Decodes the block that has one of `offsets`: a single one, or C and C'. `group` starts with
    /// block A. Blocks must be decoded in their order on air.
    pub(super) fn decode(
        &mut self,
        group: &[SoftSymbol],
        offsets: &[Offset],
        prior: &Prior,
        bytes: &ByteModel,
    ) -> BlockDecision {
        let block_index = offsets[0].block_index();
        let received = block_at(group, block_index);
        let mut symbols = received;
        symbols[0] = self.feedback.unwrap_or(received[0]);
        symbols[LAST] = self.last_symbol(group, block_index);
        let block = self.likelihood(&symbols);

        let choice = OffsetChoice::new(&block, offsets);
        let posterior = &mut self.posteriors[block_index];
        prior.infer(&block, choice.offset, bytes, posterior);
        posterior.likelihood /= offsets.len() as f32;
        let (word, word_probability) = posterior.best().unwrap_or_default();
        let probability = word_probability * choice.likelihood / choice.total_likelihood;

        // Against the symbols as they were received.
        let mut errors = block.symbol_errors(word, choice.offset);
        if symbols[0].is_high != received[0].is_high {
            errors ^= FIRST_SYMBOL_BIT;
        }
        if symbols[LAST].is_high != received[LAST].is_high {
            errors ^= LAST_SYMBOL_BIT;
        }
        // The symbol before a group may be from before the signal, and is then no damage.
        let is_clean = errors == 0 || (block_index == 0 && errors == FIRST_SYMBOL_BIT);
        let own_likelihood = block.of_word(word, choice.offset);
        let state = if own_likelihood < MIN_OWN_LIKELIHOOD {
            BlockState::Lost
        } else if is_clean {
            BlockState::Clean
        } else if own_likelihood / WORDS >= PROVEN_PROBABILITY * choice.total_likelihood {
            BlockState::Repaired
        } else {
            BlockState::FromMemory
        };

        // The word is also wrong if this is no block but a burst, whose likelihood is 1.
        let burst_odds = self.channel.burst_probability / posterior.likelihood;
        let error_odds = (1.0 - probability + burst_odds).max(MIN_SHARED_ERROR_ODDS);
        let is_proven = error_odds < 1.0 - PROVEN_PROBABILITY && state != BlockState::Lost;
        let last = received[LAST];
        self.feedback = if !is_proven {
            None
        } else if errors & LAST_SYMBOL_BIT != 0 {
            Some(last.flipped(error_odds))
        } else {
            Some(SoftSymbol { error_odds: last.error_odds.min(error_odds), ..last })
        };
        BlockDecision { word, offset: choice.offset, probability, state }
    }

    /// The block that follows the group, once block D has been decoded.
    pub(super) fn next_block_a(&self, group: &[SoftSymbol]) -> BlockLikelihood {
        let mut symbols = block_at(group, 4);
        symbols[0] = self.feedback.unwrap_or(symbols[0]);
        self.likelihood(&symbols)
    }

    /// A block's last symbol, as the next block's check word sees it.
    fn last_symbol(&self, group: &[SoftSymbol], block_index: usize) -> SoftSymbol {
        let shared = group[(block_index + 1) * BLOCK_BITS];
        if shared.error_odds < MIN_SHARED_ERROR_ODDS {
            return shared;
        }
        let next_offset = [Offset::B, Offset::C, Offset::D, Offset::A][block_index];
        let no_block_odds =
            if next_offset == Offset::C { NO_BLOCK_C_ODDS } else { NO_NEXT_BLOCK_ODDS };
        let next = self.likelihood_at(group, block_index + 1);
        let error_odds = next.first_symbol_error_odds(next_offset, no_block_odds);
        if error_odds > 1.0 {
            shared.flipped(error_odds.recip())
        } else {
            SoftSymbol { error_odds: error_odds.max(MIN_SHARED_ERROR_ODDS), ..shared }
        }
    }
}

/// The likeliest of the offsets that a block may have.
struct OffsetChoice {
    offset: Offset,
    likelihood: f32,
    /// Summed over all of them.
    total_likelihood: f32,
}

impl OffsetChoice {
    fn new(block: &BlockLikelihood, offsets: &[Offset]) -> Self {
        let mut best =
            Self { offset: offsets[0], likelihood: 0.0, total_likelihood: f32::MIN_POSITIVE };
        for &offset in offsets {
            let likelihood = block.of_any_word(offset);
            best.total_likelihood += likelihood;
            if likelihood > best.likelihood {
                best.offset = offset;
                best.likelihood = likelihood;
            }
        }
        best
    }
}

fn block_at(group: &[SoftSymbol], block_index: usize) -> [SoftSymbol; BLOCK_SYMBOLS] {
    std::array::from_fn(|index| group[block_index * BLOCK_BITS + index])
}
