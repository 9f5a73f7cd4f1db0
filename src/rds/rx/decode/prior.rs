//! An adaptive prior for one block, from the words that it has held, and Bayes' rule on it.
//!
//! The prior is a mixture, with an escape to unseen words as in text compression by partial
//! matching. With e the escape probability, w the exponentially forgotten weight of each word seen,
//! and W that of all blocks seen:
//!
//! ```text
//! P(word) = (1 - e) w(word) / max(W, 1)                      a repeat
//!         + part of e, over the words one byte from the mode  one letter changed
//!         + the rest, by the byte model                      anything else
//!
//! P(word | symbols) is proportional to P(word) L(word)
//! ```
//!
//! While W is below 1, less than one block has been seen, and the words get only that share.
//!
//! It learns from that posterior and not from decisions, so repeats that are each too weak to
//! decide add up.

use super::byte_model::ByteModel;
use super::error_patterns::BLOCK_SYMBOLS;
use super::likelihood::{BlockLikelihood, WORDS};
use crate::rds::block::Offset;

/// The part of e for the mode's neighbours. Without it, a word with one changed letter would need
/// far more evidence than it can bring. Higher follows such a change sooner, and invents more.
const NEIGHBOUR_SHARE: f32 = 0.5;
/// Only this much of e is shared out so: where words change often, they change wholly.
const MAX_NEIGHBOUR_ESCAPE: f32 = 0.1;
/// The words that differ from a given one in one byte.
const NEIGHBOURS: f32 = 2.0 * 255.0;
/// Less probable words are dropped from a posterior. Lower adds up weaker repeats, and costs time.
const MIN_PROBABILITY: f32 = 0.003;
const MIN_WORD_WEIGHT: f32 = MIN_PROBABILITY / 2.0;
/// e before anything is known, and the weight of one block in its average.
const INITIAL_ESCAPE_PROBABILITY: f32 = 0.2;
const ESCAPE_WEIGHT: f32 = 0.1;
/// Until this much has been seen every word is new, which says nothing about e.
const MIN_WEIGHT_FOR_ESCAPE: f32 = 0.5;
/// In a weak signal no single repeat can unseat a mode that is nearly right. So it is dropped when
/// three symbols, the least by which two words differ, have each built up these odds against it.
/// Lower drops a stale word sooner, and a right one more often.
const REJECTING_ODDS: f32 = 50.0;
const REJECTING_SYMBOLS: usize = 3;
/// One damaged repeat is never enough.
const MAX_ODDS_PER_REPEAT: f32 = REJECTING_ODDS / 2.0;
const MAX_MISMATCH_ODDS: f32 = 1e6;

/// It never learns, and so expects nothing.
pub(super) static UNIFORM_PRIOR: Prior =
    Prior::new(&PriorParams { capacity: 0, forgetting_factor: 0.0, min_escape_probability: 1.0 });

/// How a kind of block repeats.
#[derive(Debug)]
pub(super) struct PriorParams {
    /// The most words that are kept.
    pub(super) capacity: usize,
    /// The weight that the past keeps at each new block. Higher hears more of a steady station,
    /// and holds on to an old word for longer.
    pub(super) forgetting_factor: f32,
    /// Lower hears more of a steady station, and asks more evidence of a new word.
    pub(super) min_escape_probability: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Prior {
    params: &'static PriorParams,
    /// With their weights, heaviest first.
    words: Vec<(u16, f32)>,
    /// Of all blocks seen, also those that no word accounts for.
    total_weight: f32,
    /// How often a block has been none of the words.
    escape_probability: f32,
    /// For each symbol, the odds against the mode that its repeats have built up: a CUSUM test.
    mismatch_odds: [f32; BLOCK_SYMBOLS],
}

/// What a block holds, if it is one.
#[derive(Clone, Debug, Default)]
pub(super) struct Posterior {
    /// The probable words with their probabilities, most probable first.
    words: Vec<(u16, f32)>,
    /// The sum of P(word) L(word): the likelihood of a block here, against random symbols.
    pub(super) likelihood: f32,
    /// The probability that it is a word not seen before.
    escape_probability: f32,
    /// Each symbol's odds against the prior's mode, if that is the most probable word.
    mismatch_odds: Option<[f32; BLOCK_SYMBOLS]>,
}

impl Posterior {
    /// The most probable word, and its probability.
    pub(super) fn best(&self) -> Option<(u16, f32)> {
        self.words.first().copied()
    }

    /// Teaches `bytes` the most probable word, as far as it was new.
    pub(super) fn teach(&self, bytes: &mut ByteModel, sync_posterior: f32) {
        if let Some((word, probability)) = self.best() {
            bytes.learn(word, sync_posterior * probability * self.escape_probability);
        }
    }
}

impl Prior {
    pub(super) const fn new(params: &'static PriorParams) -> Self {
        Self {
            params,
            words: Vec::new(),
            total_weight: 0.0,
            escape_probability: INITIAL_ESCAPE_PROBABILITY,
            mismatch_odds: [1.0; _],
        }
    }

    /// The word that has more than half of the weight, if one has.
    pub(super) fn mode(&self) -> Option<u16> {
        let (word, weight) = *self.words.first()?;
        (weight > 0.5 * self.total_weight).then_some(word)
    }

    /// Starts afresh, as if `word` had come once.
    pub(super) fn reset_to(&mut self, word: u16) {
        *self = Self { words: vec![(word, 1.0)], total_weight: 1.0, ..Self::new(self.params) };
    }

    /// Gives `word` that weight, unless it has more.
    pub(super) fn keep_at_least(&mut self, word: u16, weight: f32) {
        let known = self.words.iter().find(|(other, _)| *other == word);
        let missing = weight - known.map_or(0.0, |(_, weight)| *weight);
        if missing > 0.0 {
            add_weight(&mut self.words, word, missing);
            self.total_weight += missing;
            sort_heaviest_first(&mut self.words);
        }
    }

    /// Bayes' rule. `posterior` is overwritten, which spares an allocation.
    pub(super) fn infer(
        &self,
        block: &BlockLikelihood,
        offset: Offset,
        bytes: &ByteModel,
        posterior: &mut Posterior,
    ) {
        // The three parts of the prior.
        let mode = self.mode();
        let per_weight = (1.0 - self.escape_probability) / self.total_weight.max(1.0);
        let p_repeat = per_weight * self.words.iter().map(|(_, weight)| weight).sum::<f32>();
        let p_neighbour = match mode {
            Some(_) => NEIGHBOUR_SHARE * self.escape_probability.min(MAX_NEIGHBOUR_ESCAPE),
            None => 0.0,
        };
        let p_other = 1.0 - p_repeat - p_neighbour;

        // A mass is P(word) L(word).
        let masses = &mut posterior.words;
        masses.clear();
        for &(word, weight) in &self.words {
            masses.push((word, per_weight * weight * block.of_word(word, offset)));
        }
        let repeat_mass: f32 = masses.iter().map(|(_, mass)| mass).sum();
        let mut new_mass = p_other * block.of_unlisted_words();
        for (word, likelihood) in block.candidates(offset) {
            let is_neighbour = mode.is_some_and(|mode| share_a_byte(mode, word));
            let as_neighbour =
                if is_neighbour { p_neighbour / NEIGHBOURS * likelihood } else { 0.0 };
            let as_other = p_other / WORDS * bytes.relative_probability(word) * likelihood;
            let mass = as_neighbour + as_other;
            new_mass += mass;
            if mass > MIN_PROBABILITY * (repeat_mass + new_mass) {
                add_weight(masses, word, mass);
            }
        }

        let total = (repeat_mass + new_mass).max(f32::MIN_POSITIVE);
        masses.retain(|(_, mass)| *mass > MIN_PROBABILITY * total);
        for (_, mass) in masses.iter_mut() {
            *mass /= total;
        }
        sort_heaviest_first(masses);
        posterior.likelihood = total;
        posterior.escape_probability = new_mass / total;
        posterior.mismatch_odds = match posterior.best() {
            Some((word, _)) if Some(word) == mode => Some(block.mismatch_odds(word, offset)),
            _ => None,
        };
    }

    /// `sync_posterior` is the probability that there was a block at all.
    pub(super) fn learn(&mut self, posterior: &Posterior, sync_posterior: f32) {
        if let Some(mismatch_odds) = &posterior.mismatch_odds
            && sync_posterior > 0.5
        {
            self.add_mismatch(mismatch_odds);
            if self.is_mode_rejected() {
                *self = Self::new(self.params);
                return;
            }
        }
        let old_mode = self.mode();
        // How much of an observation this block is. Random symbols have a likelihood of 1, so
        // 1 - 1/L is the share of L that they do not explain. One that shows nothing changes nothing.
        let gain = sync_posterior * (1.0 - 1.0 / posterior.likelihood.max(1.0));
        if self.total_weight > MIN_WEIGHT_FOR_ESCAPE {
            let surprise = posterior.escape_probability - self.escape_probability;
            let updated = self.escape_probability + gain * ESCAPE_WEIGHT * surprise;
            self.escape_probability = updated.max(self.params.min_escape_probability);
        }

        let decay = 1.0 - gain * (1.0 - self.params.forgetting_factor);
        self.total_weight = self.total_weight * decay + gain;
        for (_, weight) in &mut self.words {
            *weight *= decay;
        }
        for (word, probability) in &posterior.words {
            add_weight(&mut self.words, *word, gain * probability);
        }
        self.words.retain(|(_, weight)| *weight > MIN_WORD_WEIGHT);
        sort_heaviest_first(&mut self.words);
        self.words.truncate(self.params.capacity);
        if self.mode() != old_mode {
            self.mismatch_odds = [1.0; _];
        }
    }

    fn add_mismatch(&mut self, newest: &[f32; BLOCK_SYMBOLS]) {
        for (odds, new) in self.mismatch_odds.iter_mut().zip(newest) {
            *odds = (*odds * new.min(MAX_ODDS_PER_REPEAT)).clamp(1.0, MAX_MISMATCH_ODDS);
        }
    }

    fn is_mode_rejected(&self) -> bool {
        let rejecting = self.mismatch_odds.iter().filter(|odds| **odds > REJECTING_ODDS);
        rejecting.count() >= REJECTING_SYMBOLS
    }
}

fn share_a_byte(a: u16, b: u16) -> bool {
    (a ^ b).to_be_bytes().contains(&0)
}

fn add_weight(words: &mut Vec<(u16, f32)>, word: u16, amount: f32) {
    match words.iter_mut().find(|(other, _)| *other == word) {
        Some((_, weight)) => *weight += amount,
        None => words.push((word, amount)),
    }
}

fn sort_heaviest_first(words: &mut [(u16, f32)]) {
    words.sort_by(|a, b| b.1.total_cmp(&a.1));
}
