//! One Reed-Solomon block from soft bits, and the check that keeps false results out.
//!
//! UAT has no CRC, and with enough erasures anything decodes. So a word found with erasures must
//! be likely given the soft bits. Their probabilities add up to 1 over all words, and one word in
//! `256^parity` is a code word; hence, whatever the soft bits are, the chance that some code word
//! reaches `256^-parity * e^margin` by accident is at most about `e^-margin`.

use std::f32::consts::LN_2;

use super::frame::bits_of;
use crate::fec::reed_solomon::ReedSolomon;

/// Two in a billion: what plain decoding of a short frame risks too.
const MARGIN_NATS: f32 = 20.0;
/// What a byte costs at most, as interference may have replaced one in 256 with anything.
const REPLACED_BYTE_NATS: f32 = 16.0 * LN_2;
/// A soft bit this large leaves no doubt worth counting.
const SURE_NATS: f32 = 10.0;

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
    pub(super) fn knowing(&self, known: impl Iterator<Item = (usize, u8, u8)>) -> Self {
        let mut soft = self.soft.clone();
        for (position, mask, value) in known {
            for (n, bit) in
                bits_of(value).into_iter().enumerate().filter(|(n, _)| bits_of(mask)[*n])
            {
                soft[position][n] = if bit { SURE_NATS } else { -SURE_NATS };
            }
        }
        Self::new(self.code, soft.into_iter())
    }

    pub(super) fn decode(&self, effort: Effort) -> Option<Vec<u8>> {
        let mut word = self.hard.clone();
        if self.code.correct(&mut word, &[]).is_some() {
            return Some(word);
        }
        (effort == Effort::Thorough).then(|| self.decode_with_erasures())?
    }

    /// How many bytes of `word` are not as they were received.
    pub(super) fn changes(&self, word: &[u8]) -> u8 {
        self.hard.iter().zip(word).filter(|(hard, byte)| hard != byte).count() as u8
    }

    /// Whether `word` is too likely to be a code word by accident.
    pub(super) fn supports(&self, word: &[u8]) -> bool {
        self.is_convincing(word, &self.doubts())
    }

    /// Erases more and more of the least reliable bytes.
    fn decode_with_erasures(&self) -> Option<Vec<u8>> {
        let doubts = self.doubts();
        if doubts.iter().sum::<f32>() > self.budget() {
            return None;
        }
        let mut order: Vec<usize> = (0..doubts.len()).collect();
        order.sort_by(|a, b| doubts[*b].total_cmp(&doubts[*a]));
        (2..self.code.parity_len()).step_by(2).find_map(|erased| {
            let mut word = self.hard.clone();
            self.code.correct(&mut word, &order[..erased])?;
            self.is_convincing(&word, &doubts).then_some(word)
        })
    }

    /// For each byte, minus the logarithm of the probability that its hard decision is right.
    fn doubts(&self) -> Vec<f32> {
        let odds = |bit: &f32| if bit.abs() < SURE_NATS { 1.0 + (-bit.abs()).exp() } else { 1.0 };
        self.soft.iter().map(|bits| bits.iter().map(odds).product::<f32>().ln()).collect()
    }

    fn is_convincing(&self, word: &[u8], doubts: &[f32]) -> bool {
        let cost = |n: usize| {
            let flipped = bits_of(word[n] ^ self.hard[n]).into_iter().zip(self.soft[n]);
            let against: f32 = flipped.map(|(flip, bit)| if flip { bit.abs() } else { 0.0 }).sum();
            (doubts[n] + against).min(REPLACED_BYTE_NATS)
        };
        (0..word.len()).map(cost).sum::<f32>() <= self.budget()
    }

    fn budget(&self) -> f32 {
        8.0 * LN_2 * self.code.parity_len() as f32 - MARGIN_NATS
    }
}
