//! The bytes that new words have been made of. A new text is mostly letters, and a new block B has
//! the same programme type; knowing that is worth about a decibel.

/// The share of bytes taken to be any at all, so that a rare letter still gets through.
const ANY_BYTE: f32 = 0.15;
/// The past is halved when this many bytes have been counted.
const MAX_BYTES: f32 = 1000.0;
const MERIT_RENEWAL: f32 = 0.05;

#[derive(Clone, Debug)]
pub(super) struct Alphabet {
    counts: [f32; 256],
    total: f32,
    /// The mean logarithm of what it would have made of the new words: negative on random data.
    merit: f32,
}

impl Alphabet {
    pub(super) const fn new() -> Self {
        Self { counts: [0.0; 256], total: 0.0, merit: -0.5 }
    }

    /// How much likelier than an average one a new word is. It is 1 until the alphabet has shown merit.
    pub(super) fn favour(&self, word: u16) -> f32 {
        if self.merit > 0.5 { self.guess(word) } else { 1.0 }
    }

    /// `weight` is the probability that `word` was sent, and was new.
    pub(super) fn learn(&mut self, word: u16, weight: f32) {
        if weight < 0.1 {
            return;
        }
        self.merit += MERIT_RENEWAL * weight * (self.guess(word).ln() - self.merit);
        word.to_be_bytes().into_iter().for_each(|byte| self.counts[usize::from(byte)] += weight);
        self.total += 2.0 * weight;
        if self.total > MAX_BYTES {
            self.counts.iter_mut().for_each(|count| *count = (*count / 2.0 - 0.01).max(0.0));
            self.total = self.counts.iter().sum();
        }
    }

    fn guess(&self, word: u16) -> f32 {
        // The first bytes say little about the rest.
        let per_count = (1.0 - ANY_BYTE) * 256.0 / (self.total + 16.0);
        let unseen = 1.0 - per_count * self.total / 256.0;
        word.to_be_bytes()
            .iter()
            .map(|byte| unseen + per_count * self.counts[usize::from(*byte)])
            .product()
    }
}
