//! Decodes a group: decides each block under its prior, learns from it, and keeps what is sure.
//!
//! ```text
//! P(block is right) = P(word | symbols, there is a block) * P(there is a block)
//!                     from the block decoder                 from the sync model
//! ```

use super::basic_groups::BasicGroups;
use super::block_decoder::{BlockDecision, BlockDecoder};
use super::channel_model::{ChannelModel, ErrorRateEstimator};
use super::error_patterns::BLOCK_SYMBOLS;
use super::likelihood::BlockLikelihood;
use super::sync_hmm::SyncHmm;
use super::threshold::AdaptiveThreshold;
use super::type_c_groups::TypeCGroups;
use crate::rds::block::{BLOCK_BITS, Offset};
use crate::rds::raw_group::RawGroup;
use crate::rds::rx::options::{Fec, Options};
use crate::rds::rx::reception::{BlockState, Reception};
use crate::rds::rx::soft_symbol::SoftSymbol;

/// A group and the next block A, which shows whether the signal went on to the group's end.
pub(crate) const GROUP_SYMBOLS: usize = 5 * BLOCK_BITS + 1;

/// The chance that the next block A repeats this one. Higher makes a weak one better proof that the
/// signal went on, and a change of station look more like its end.
const BLOCK_A_REPEAT_PROBABILITY: f32 = 0.9;
/// Below this the framer searches for another alignment. Higher finds a slip sooner, and costs time.
const IN_SYNC_PROBABILITY: f32 = 0.9;

/// What a stream's groups are like, which gives each block its prior.
#[derive(Clone, Debug)]
enum GroupModel {
    Basic(Box<BasicGroups>),
    TypeC(Box<TypeCGroups>),
}

#[derive(Clone, Debug)]
pub(crate) struct GroupDecoder {
    stream: u8,
    options: Options,
    channel: ChannelModel,
    error_rate: ErrorRateEstimator,
    blocks: BlockDecoder,
    model: GroupModel,
    sync: SyncHmm,
    threshold: AdaptiveThreshold,
}

impl GroupDecoder {
    pub(crate) fn new(stream: u8, options: Options, channel: ChannelModel) -> Self {
        let model = match stream {
            0 => GroupModel::Basic(Box::new(BasicGroups::new(options.memory))),
            _ => GroupModel::TypeC(Box::new(TypeCGroups::new())),
        };
        Self {
            stream,
            options,
            channel,
            error_rate: ErrorRateEstimator::default(),
            blocks: BlockDecoder::new(channel),
            model,
            sync: SyncHmm::new(channel.burst_probability),
            threshold: AdaptiveThreshold::new(),
        }
    }

    /// For the search, under the same channel model as the decisions.
    pub(crate) fn likelihood(&self, block: &[SoftSymbol; BLOCK_SYMBOLS]) -> BlockLikelihood {
        self.blocks.likelihood(block)
    }

    pub(crate) fn expected_block_a(&self) -> Option<u16> {
        match &self.model {
            GroupModel::Basic(model) => model.expected_pi(),
            GroupModel::TypeC(model) => model.expected_header(),
        }
    }

    /// Block A seems to hold `word` again and again.
    pub(crate) fn suggest_block_a(&mut self, word: u16) {
        if let GroupModel::Basic(model) = &mut self.model {
            model.suggest_pi(word);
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

    /// What comes next may be from any station.
    pub(crate) fn lose_station(&mut self) {
        match &mut self.model {
            GroupModel::Basic(model) => model.lose_station(),
            GroupModel::TypeC(model) => **model = TypeCGroups::new(),
        }
    }

    /// `symbols` are `GROUP_SYMBOLS` long.
    pub(crate) fn decode(&mut self, symbols: &[SoftSymbol]) -> Reception {
        if !self.channel.is_sliced {
            return self.decode_soft(symbols);
        }
        let reception = self.decode_soft(&self.error_rate.with_error_odds(symbols));
        if self.sync.in_sync_probability() > 0.5 {
            self.error_rate.learn(reception.states);
        }
        reception
    }

    fn decode_soft(&mut self, symbols: &[SoftSymbol]) -> Reception {
        let decisions = match &mut self.model {
            GroupModel::Basic(model) => model.decide(&mut self.blocks, symbols),
            GroupModel::TypeC(model) => model.decide(&mut self.blocks, symbols),
        };
        let next_likelihood = self.next_block_likelihood(symbols, decisions[0]);
        let posteriors = &self.blocks.posteriors;
        let likelihoods = posteriors.each_ref().map(|posterior| posterior.likelihood);
        let sync_posteriors = self.sync.advance(likelihoods, next_likelihood);
        if self.options.memory {
            match &mut self.model {
                GroupModel::Basic(model) => model.learn(posteriors, sync_posteriors),
                GroupModel::TypeC(model) => model.learn(posteriors, sync_posteriors),
            }
        }

        let mut reception = Reception { stream: self.stream, ..RawGroup::default().into() };
        for (index, decision) in decisions.into_iter().enumerate() {
            if self.accept(decision, sync_posteriors[index]) {
                reception.group.0[index] = Some(decision.word);
                reception.states[index] = decision.state;
            }
        }
        reception
    }

    /// That the group is followed by a block A. `a` is the group's own.
    fn next_block_likelihood(&self, symbols: &[SoftSymbol], a: BlockDecision) -> f32 {
        let next = self.blocks.next_block_a(symbols);
        let p_repeat =
            if self.options.memory { BLOCK_A_REPEAT_PROBABILITY * a.probability } else { 0.0 };
        p_repeat * next.of_word(a.word, Offset::A) + (1.0 - p_repeat) * next.of_any_word(Offset::A)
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
