//! Decodes a group: decides each block under its prior, learns from it, and keeps what is sure.
//!
//! ```text
//! P(block is right) = P(word | symbols, there is a block) * P(there is a block)
//!                     from the block decoder                 from the sync model
//! ```

use super::block_decoder::{BlockDecision, BlockDecoder};
use super::byte_model::UNIFORM_BYTES;
use super::channel_model::{ChannelModel, ErrorRateEstimator};
use super::error_patterns::BLOCK_SYMBOLS;
use super::likelihood::BlockLikelihood;
use super::station_priors::{StationPriors, UNIFORM_PRIOR};
use super::sync_hmm::SyncHmm;
use super::threshold::{AdaptiveThreshold, MIN_THRESHOLD};
use crate::rds::block::{BLOCK_BITS, Offset, VERSION_B};
use crate::rds::raw_group::RawGroup;
use crate::rds::rx::options::{Fec, Options};
use crate::rds::rx::reception::{BlockState, Reception};
use crate::rds::rx::soft_symbol::SoftSymbol;

/// A group and the next block A, which shows whether the signal went on to the group's end.
pub(crate) const GROUP_SYMBOLS: usize = 5 * BLOCK_BITS + 1;

/// A wrong PI names a wrong station, so it needs a higher probability than other words. With
/// memory that costs only the first few groups; without, every group would pay.
const PI_THRESHOLD: f32 = 0.9995;
const PI_THRESHOLD_WITHOUT_MEMORY: f32 = 0.99;
/// The chance that the next block A repeats this one. Higher makes a weak one better proof that the
/// signal went on, and a change of station look more like its end.
const PI_REPEAT_PROBABILITY: f32 = 0.9;
/// Below this the framer searches for another alignment. Higher finds a slip sooner, and costs time.
const IN_SYNC_PROBABILITY: f32 = 0.9;

#[derive(Clone, Debug)]
pub(crate) struct GroupDecoder {
    options: Options,
    channel: ChannelModel,
    error_rate: ErrorRateEstimator,
    blocks: BlockDecoder,
    /// They stay uniform without `options.memory`.
    priors: StationPriors,
    sync: SyncHmm,
    threshold: AdaptiveThreshold,
}

impl GroupDecoder {
    pub(crate) fn new(options: Options, channel: ChannelModel) -> Self {
        Self {
            options,
            channel,
            error_rate: ErrorRateEstimator::default(),
            blocks: BlockDecoder::new(channel),
            priors: StationPriors::new(),
            sync: SyncHmm::new(channel.burst_probability),
            threshold: AdaptiveThreshold::new(),
        }
    }

    /// For the search, under the same channel model as the decisions.
    pub(crate) fn likelihood(&self, block: &[SoftSymbol; BLOCK_SYMBOLS]) -> BlockLikelihood {
        self.blocks.likelihood(block)
    }

    pub(crate) fn expected_block_a(&self) -> Option<u16> {
        self.priors.pi.mode()
    }

    /// Takes `word` as a first guess, if there is none yet.
    pub(crate) fn suggest_block_a(&mut self, word: u16) {
        if self.options.memory && self.expected_block_a().is_none() {
            self.priors.pi.reset_to(word);
        }
    }

    pub(crate) fn is_in_sync(&self) -> bool {
        self.sync.in_sync_probability() > IN_SYNC_PROBABILITY
    }

    /// The next group does not follow the last.
    pub(crate) fn realign(&mut self) {
        self.sync.realign();
        self.blocks = BlockDecoder::new(self.channel);
    }

    pub(crate) fn forget_station(&mut self) {
        self.priors = StationPriors::new();
    }

    /// `symbols` are `GROUP_SYMBOLS` long.
    pub(crate) fn decode(&mut self, symbols: &[SoftSymbol]) -> Reception {
        if !self.channel.is_sliced {
            return self.decode_soft(symbols);
        }
        let reception = self.decode_soft(&self.error_rate.rate(symbols));
        if self.sync.in_sync_probability() > 0.5 {
            self.error_rate.learn(reception.states);
        }
        reception
    }

    fn decode_soft(&mut self, symbols: &[SoftSymbol]) -> Reception {
        let has_memory = self.options.memory;
        let pi_threshold = if has_memory { PI_THRESHOLD } else { PI_THRESHOLD_WITHOUT_MEMORY };
        let Self { blocks, priors, .. } = self;

        let a = blocks.decode(symbols, &[Offset::A], &priors.pi, &UNIFORM_BYTES);
        if let Some(pi) = a.word_at(pi_threshold) {
            priors.identify(pi);
        }
        let b = blocks.decode(symbols, &[Offset::B], &priors.block_b, &priors.block_b_bytes);

        // Block B says what the other two hold. In version B, the third is the PI again.
        let block_b = b.word_at(MIN_THRESHOLD);
        let is_version_b = block_b.is_some_and(|word| word & VERSION_B != 0);
        let c_prime = is_version_b
            .then(|| blocks.decode(symbols, &[Offset::CPrime], &priors.pi, &UNIFORM_BYTES));
        let payload = block_b.filter(|_| has_memory).map(|word| priors.payload(word));
        let (c_prior, d_prior, bytes) = match &payload {
            Some(payload) => (&payload.priors[0], &payload.priors[1], &*payload.bytes),
            None => (&UNIFORM_PRIOR, &UNIFORM_PRIOR, &UNIFORM_BYTES),
        };
        let c = match (c_prime, block_b) {
            (Some(c_prime), _) => c_prime,
            (None, Some(_)) => blocks.decode(symbols, &[Offset::C], c_prior, bytes),
            (None, None) => blocks.decode(symbols, &[Offset::C, Offset::CPrime], c_prior, bytes),
        };
        let d = blocks.decode(symbols, &[Offset::D], d_prior, bytes);

        let next = blocks.next_block_a(symbols);
        let p_repeat = if has_memory { PI_REPEAT_PROBABILITY * a.probability } else { 0.0 };
        let next_likelihood = p_repeat * next.of_word(a.word, Offset::A)
            + (1.0 - p_repeat) * next.of_any_word(Offset::A);
        let posteriors = &blocks.posteriors;
        let likelihoods = posteriors.each_ref().map(|posterior| posterior.likelihood);
        let sync_posteriors = self.sync.advance(likelihoods, next_likelihood);

        if let Some(payload) = payload {
            for (prior, index) in payload.priors.iter_mut().zip([2, 3]) {
                prior.learn(&posteriors[index], sync_posteriors[index] * b.probability);
                posteriors[index].teach(payload.bytes, sync_posteriors[index]);
            }
        }
        if has_memory {
            priors.pi.learn(&posteriors[0], sync_posteriors[0]);
            priors.block_b.learn(&posteriors[1], sync_posteriors[1]);
            posteriors[1].teach(&mut priors.block_b_bytes, sync_posteriors[1]);
        }

        let mut reception = Reception::from(RawGroup::default());
        for (index, decision) in [a, b, c, d].into_iter().enumerate() {
            let is_pi = index == 0 || (index == 2 && is_version_b);
            if is_pi && decision.probability < pi_threshold {
                continue;
            }
            if self.accept(decision, sync_posteriors[index]) {
                reception.group.0[index] = Some(decision.word);
                reception.states[index] = decision.state;
            }
        }
        reception
    }

    fn accept(&mut self, decision: BlockDecision, sync_posterior: f32) -> bool {
        let is_allowed = match decision.state {
            BlockState::Clean => true,
            BlockState::Repaired | BlockState::FromMemory => self.options.fec != Fec::Off,
            BlockState::Lost => false,
        };
        is_allowed && self.threshold.accept(decision.probability * sync_posterior)
    }
}
