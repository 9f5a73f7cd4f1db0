//! What one place in a group has held before, and how that weighs on a new block.

use super::alphabet::Alphabet;
use super::evidence::{BLOCK_SYMBOLS, Evidence, WORDS};
use crate::rds::block::Offset;

/// Of new words, the share taken to differ from the usual one in one byte only, as when one letter
/// of a text changes. Without it such a word would need far more evidence than it can bring.
const NEAR_SHARE: f32 = 0.5;
const NEAR_WORDS: f32 = 510.0;
/// Smaller shares of a block are not worth remembering.
const MIN_SHARE: f32 = 0.003;
const NOVELTY_RENEWAL: f32 = 0.1;
/// The usual word is dropped when this many symbols, the least by which two words differ, have each
/// built up these odds against it. In a weak signal no single repeat could unseat a near miss.
const OBJECTORS: usize = 3;
const OBJECTION: f32 = 50.0;

/// How a kind of block repeats.
#[derive(Debug)]
pub(super) struct Habit {
    pub(super) capacity: usize,
    /// The weight that the past keeps at each new block.
    pub(super) retention: f32,
    /// The chance of a new word is never taken to be lower.
    pub(super) least_novelty: f32,
}

/// Words with the evidence for each, added up over repeats.
#[derive(Clone, Debug)]
pub(super) struct Prior {
    habit: &'static Habit,
    /// Heaviest first.
    words: Vec<(u16, f32)>,
    /// Of all blocks seen, also those that no word accounts for.
    weight: f32,
    /// How often a block has been none of the words.
    novelty: f32,
    /// For each symbol, the odds against the usual word that its repeats have built up.
    objections: [f32; BLOCK_SYMBOLS],
}

/// The verdict on a block, if it is one.
#[derive(Clone, Debug, Default)]
pub(super) struct Posterior {
    /// The likely words with their probabilities, likeliest first.
    pub(super) words: Vec<(u16, f32)>,
    /// The likelihood of the block as a whole.
    pub(super) likelihood: f32,
    /// The probability that it is a word not seen before.
    novelty: f32,
    /// What each symbol has against the usual word, if that is the likeliest.
    objections: Option<[f32; BLOCK_SYMBOLS]>,
}

impl Posterior {
    /// Teaches the likeliest word, as far as it was new.
    pub(super) fn teach(&self, alphabet: &mut Alphabet, trust: f32) {
        self.words
            .first()
            .inspect(|(word, share)| alphabet.learn(*word, trust * share * self.novelty));
    }
}

impl Prior {
    pub(super) const fn new(habit: &'static Habit) -> Self {
        Self { habit, words: Vec::new(), weight: 0.0, novelty: 0.2, objections: [1.0; _] }
    }

    /// The word that has most of the weight, if one has.
    pub(super) fn usual(&self) -> Option<u16> {
        self.words.first().filter(|(_, weight)| *weight > 0.5 * self.weight).map(|(word, _)| *word)
    }

    /// Starts afresh, as if `word` had come once.
    pub(super) fn expect(&mut self, word: u16) {
        *self = Self { words: vec![(word, 1.0)], weight: 1.0, ..Self::new(self.habit) };
    }

    pub(super) fn weigh(
        &self,
        evidence: &Evidence,
        offset: Offset,
        alphabet: &Alphabet,
        posterior: &mut Posterior,
    ) {
        let per_weight = (1.0 - self.novelty) / self.weight.max(1.0);
        let unknown = 1.0 - per_weight * self.words.iter().map(|(_, weight)| weight).sum::<f32>();
        let usual = self.usual();
        let near = usual.map_or(0.0, |_| NEAR_SHARE * self.novelty.min(0.1));
        let far = unknown - near;

        let words = &mut posterior.words;
        words.clear();
        words.extend(
            self.words.iter().map(|&(word, weight)| {
                (word, per_weight * weight * evidence.of_word(word, offset))
            }),
        );
        let mut new = far * evidence.of_untried_words();
        let repeated: f32 = words.iter().map(|(_, mass)| mass).sum();

        for (word, likelihood) in evidence.candidates(offset) {
            let shares_a_byte = |usual: u16| (usual ^ word).to_be_bytes().contains(&0);
            let is_near = usual.is_some_and(shares_a_byte);
            let near_mass = if is_near { near / NEAR_WORDS * likelihood } else { 0.0 };
            let mass = near_mass + far / WORDS * alphabet.favour(word) * likelihood;
            new += mass;
            if mass > MIN_SHARE * (repeated + new) {
                add(words, word, mass);
            }
        }
        let total = (repeated + new).max(f32::MIN_POSITIVE);
        words.retain(|(_, mass)| *mass > MIN_SHARE * total);
        words.iter_mut().for_each(|(_, mass)| *mass /= total);
        words.sort_by(|a, b| b.1.total_cmp(&a.1));
        let winner = usual.filter(|usual| words.first().is_some_and(|(word, _)| word == usual));
        posterior.objections = winner.map(|word| evidence.objections(word, offset));
        (posterior.likelihood, posterior.novelty) = (total, new / total);
    }

    /// `trust` is the probability that there was a block at all.
    pub(super) fn learn(&mut self, posterior: &Posterior, trust: f32) {
        if let Some(new) = posterior.objections.filter(|_| trust > 0.5) {
            // One damaged repeat is never enough.
            self.objections
                .iter_mut()
                .zip(new)
                .for_each(|(odds, new)| *odds = (*odds * new.min(OBJECTION / 2.0)).clamp(1.0, 1e6));
            if self.objections.iter().filter(|odds| **odds > OBJECTION).count() >= OBJECTORS {
                *self = Self::new(self.habit);
                return;
            }
        }
        let usual = self.usual();
        // A block that shows nothing leaves everything as it was.
        let gain = trust * (1.0 - 1.0 / posterior.likelihood.max(1.0));
        let retention = 1.0 - gain * (1.0 - self.habit.retention);
        if self.weight > 0.5 {
            self.novelty += gain * NOVELTY_RENEWAL * (posterior.novelty - self.novelty);
            self.novelty = self.novelty.max(self.habit.least_novelty);
        }
        self.weight = self.weight * retention + gain;
        self.words.iter_mut().for_each(|(_, weight)| *weight *= retention);

        for (word, share) in &posterior.words {
            add(&mut self.words, *word, gain * share);
        }
        self.words.retain(|(_, weight)| *weight > MIN_SHARE / 2.0);
        self.words.sort_by(|a, b| b.1.total_cmp(&a.1));
        self.words.truncate(self.habit.capacity);
        if self.usual() != usual {
            self.objections = [1.0; _];
        }
    }
}

fn add(words: &mut Vec<(u16, f32)>, word: u16, amount: f32) {
    match words.iter_mut().find(|(other, _)| *other == word) {
        Some((_, sum)) => *sum += amount,
        None => words.push((word, amount)),
    }
}
