//! One Reed-Solomon block from soft bits, by generalised minimum distance decoding (Forney): more
//! and more of the least reliable bytes are erased, until a code word is found.
//!
//! UAT has no CRC, and with enough erasures anything decodes. So a word found with erasures must
//! pass a likelihood test: `-ln P(word | soft bits) <= parity * ln 256 - margin`. The probabilities
//! add up to 1 over all words, and one word in `256^parity` is a code word; hence, whatever the
//! soft bits are, the chance that some code word passes by accident is at most about `e^-margin`.

use std::f32::consts::LN_2;

use super::frame::bits_of;
use crate::fec::reed_solomon::ReedSolomon;

/// Higher prints fewer false messages and fewer weak ones. This risks two in a billion, as plain
/// decoding of a short frame does.
const MARGIN_NATS: f32 = 20.0;
/// What a byte costs at most, as interference may have replaced one in 256 with anything.
const REPLACED_BYTE_NATS: f32 = 16.0 * LN_2;
/// A soft bit this large leaves no doubt worth counting.
const CERTAIN_NATS: f32 = 10.0;

/// The soft bits of each byte: log-likelihood ratios, positive for 1.
pub(super) type SoftByte = [f32; 8];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Hard decisions only.
    Quick,
    /// Erasures and aids too.
    Thorough,
}

pub(super) struct SoftBlock {
    code: &'static ReedSolomon,
    soft: Vec<SoftByte>,
    hard: Vec<u8>,
}

impl SoftBlock {
    pub(super) fn new(code: &'static ReedSolomon, soft: impl Iterator<Item = SoftByte>) -> Self {
        let soft: Vec<SoftByte> = soft.take(code.word_len()).collect();
        let decide =
            |bits: &SoftByte| bits.iter().fold(0, |byte, bit| byte << 1 | u8::from(*bit > 0.0));
        Self { code, hard: soft.iter().map(decide).collect(), soft }
    }

    pub(super) fn soft(&self) -> &[SoftByte] {
        &self.soft
    }

    /// The same block, with the masked bits of some bytes known: `(position, mask, value)`.
    pub(super) fn with_known_bits(&self, known: impl Iterator<Item = (usize, u8, u8)>) -> Self {
        let mut soft = self.soft.clone();
        for (position, mask, value) in known {
            for (n, bit) in bits_of(value).into_iter().enumerate() {
                if bits_of(mask)[n] {
                    soft[position][n] = if bit { CERTAIN_NATS } else { -CERTAIN_NATS };
                }
            }
        }
        Self::new(self.code, soft.into_iter())
    }

    pub(super) fn decode(&self, effort: Effort) -> Option<Vec<u8>> {
        let mut word = self.hard.clone();
        if self.code.correct(&mut word, &[]).is_some() {
            return Some(word);
        }
        match effort {
            Effort::Quick => None,
            Effort::Thorough => self.decode_with_erasures(),
        }
    }

    /// How many bytes of `word` are not as they were received.
    pub(super) fn changes(&self, word: &[u8]) -> u8 {
        self.hard.iter().zip(word).filter(|(hard, byte)| hard != byte).count() as u8
    }

    /// Whether `word` is too likely to be a code word by accident.
    pub(super) fn supports(&self, word: &[u8]) -> bool {
        self.passes_likelihood_test(word, &self.hard_costs())
    }

    /// Erases more and more of the least reliable bytes.
    fn decode_with_erasures(&self) -> Option<Vec<u8>> {
        let hard_costs = self.hard_costs();
        if hard_costs.iter().sum::<f32>() > self.max_cost() {
            return None;
        }
        let mut order: Vec<usize> = (0..hard_costs.len()).collect();
        order.sort_by(|a, b| hard_costs[*b].total_cmp(&hard_costs[*a]));
        (2..self.code.parity_len()).step_by(2).find_map(|erased| {
            let mut word = self.hard.clone();
            self.code.correct(&mut word, &order[..erased])?;
            self.passes_likelihood_test(&word, &hard_costs).then_some(word)
        })
    }

    /// For each byte, minus the logarithm of the probability that its hard decision is right.
    fn hard_costs(&self) -> Vec<f32> {
        let odds =
            |bit: &f32| if bit.abs() < CERTAIN_NATS { 1.0 + (-bit.abs()).exp() } else { 1.0 };
        self.soft.iter().map(|bits| bits.iter().map(odds).product::<f32>().ln()).collect()
    }

    fn passes_likelihood_test(&self, word: &[u8], hard_costs: &[f32]) -> bool {
        let cost = |n: usize| {
            let flipped = bits_of(word[n] ^ self.hard[n]).into_iter().zip(self.soft[n]);
            let against: f32 = flipped.map(|(flip, bit)| if flip { bit.abs() } else { 0.0 }).sum();
            (hard_costs[n] + against).min(REPLACED_BYTE_NATS)
        };
        (0..word.len()).map(cost).sum::<f32>() <= self.max_cost()
    }

    fn max_cost(&self) -> f32 {
        8.0 * LN_2 * self.code.parity_len() as f32 - MARGIN_NATS
    }
}
