//! An adaptive order-0 model of the bytes in new words.
//!
//! A new text is mostly letters, and a new block B has the same programme type; knowing that is
//! worth about a decibel. With n(b) the count of byte b among N, and u the uniform share:
//!
//! ```text
//! P(b) = (1 - u) n(b) / (N + 16) + the rest, spread evenly        P(word) = P(high) P(low)
//! ```
//!
//! The model is used only while it has predicted better than chance.

/// u above. Higher lets a rare letter through more easily, and gains less on common ones.
const UNIFORM_SHARE: f32 = 0.15;
/// Added to N, since the first bytes say little about the rest.
const PSEUDO_COUNT: f32 = 16.0;
/// The counts are halved when N passes this. Lower follows a change of language sooner.
const MAX_TOTAL: f32 = 1000.0;
/// Taken off at each halving, so that a count ends at zero and not in subnormal numbers.
const COUNT_LEAK: f32 = 0.01;
/// Words that are less surely new than this are not counted.
const MIN_WEIGHT: f32 = 0.1;
/// The weight of one word in the mean log gain.
const GAIN_WEIGHT: f32 = 0.05;
/// The mean log gain starts here, and the model is used above `MIN_LOG_GAIN`. A smaller distance
/// uses it sooner, and risks using it on random data.
const INITIAL_LOG_GAIN: f32 = -0.5;
const MIN_LOG_GAIN: f32 = 0.5;

/// It never learns, and so favours nothing.
pub(super) static UNIFORM_BYTES: ByteModel = ByteModel::new();

#[derive(Clone, Debug)]
pub(super) struct ByteModel {
    counts: [f32; 256],
    total: f32,
    /// The mean of ln(P(word) / P(average word)) over new words: negative on random data.
    mean_log_gain: f32,
}

impl ByteModel {
    pub(super) const fn new() -> Self {
        Self { counts: [0.0; 256], total: 0.0, mean_log_gain: INITIAL_LOG_GAIN }
    }

    /// How much likelier than an average one a new word is.
    pub(super) fn relative_probability(&self, word: u16) -> f32 {
        if self.mean_log_gain > MIN_LOG_GAIN { self.predict(word) } else { 1.0 }
    }

    /// `weight` is the probability that `word` was sent, and was new.
    pub(super) fn learn(&mut self, word: u16, weight: f32) {
        if weight < MIN_WEIGHT {
            return;
        }
        self.mean_log_gain += GAIN_WEIGHT * weight * (self.predict(word).ln() - self.mean_log_gain);
        for byte in word.to_be_bytes() {
            self.counts[usize::from(byte)] += weight;
        }
        self.total += 2.0 * weight;
        if self.total > MAX_TOTAL {
            for count in &mut self.counts {
                *count = (*count / 2.0 - COUNT_LEAK).max(0.0);
            }
            self.total = self.counts.iter().sum();
        }
    }

    /// 256 P(high) times 256 P(low).
    fn predict(&self, word: u16) -> f32 {
        let per_count = (1.0 - UNIFORM_SHARE) * 256.0 / (self.total + PSEUDO_COUNT);
        let unseen = 1.0 - per_count * self.total / 256.0;
        let of_byte = |byte: u8| unseen + per_count * self.counts[usize::from(byte)];
        let [high, low] = word.to_be_bytes();
        of_byte(high) * of_byte(low)
    }
}
