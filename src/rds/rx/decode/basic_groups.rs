//! What is known beforehand about the groups of stream 0, which are of type A or B.
//!
//! Block A is the PI. Block B says what the other two hold. In version B, block C has offset C'
//! and is the PI again; in group 15B, block D is block B again.

use super::block_decoder::{BlockDecision, BlockDecoder, MIN_OWN_LIKELIHOOD};
use super::byte_model::UNIFORM_BYTES;
use super::prior::{Posterior, UNIFORM_PRIOR};
use super::recent_stations::RecentStations;
use super::station_priors::PayloadKey;
use super::threshold::MIN_THRESHOLD;
use crate::rds::block::{Offset, VERSION_B};
use crate::rds::rx::reception::BlockState;
use crate::rds::rx::soft_symbol::SoftSymbol;

/// A wrong PI names a wrong station, so it needs a higher probability than other words. With
/// memory that costs only the first few groups; without, every group would pay.
const PI_THRESHOLD: f32 = 0.9995;
const PI_THRESHOLD_WITHOUT_MEMORY: f32 = 0.99;
/// The bits of block B that make a group 15B.
const TYPE_15B: u16 = 0xF800;
/// The chance that a group of version B is a 15B if its block D looks like one. It may also be a
/// 14B that names a PI from F800 up. Higher asks less of block B's own symbols.
const LOOKALIKE_IS_15B: f32 = 0.9;

#[derive(Clone, Debug)]
pub(super) struct BasicGroups {
    /// Without it the priors stay uniform.
    has_memory: bool,
    stations: RecentStations,
    /// The priors under which blocks C and D were last decided, and the probability of block B.
    payload: Option<(PayloadKey, f32)>,
}

impl BasicGroups {
    pub(super) fn new(has_memory: bool) -> Self {
        Self { has_memory, stations: RecentStations::new(), payload: None }
    }

    pub(super) fn expected_pi(&self) -> Option<u16> {
        self.stations.pi.mode()
    }

    /// Takes `pi` as a first guess, if there is none yet.
    pub(super) fn suggest_pi(&mut self, pi: u16) {
        if self.has_memory && (self.expected_pi().is_none() || self.stations.expects_absent()) {
            self.stations.pi.reset_to(pi);
        }
    }

    pub(super) fn lose_station(&mut self) {
        self.stations.lose_station();
    }

    pub(super) fn decide(
        &mut self,
        blocks: &mut BlockDecoder,
        symbols: &[SoftSymbol],
    ) -> [BlockDecision; 4] {
        let a = self.decide_pi(blocks, symbols, Offset::A);
        if self.has_memory && a.state != BlockState::Lost {
            self.stations.identify(a.word);
        }
        let station = self.stations.on_air();
        let mut b = blocks.decode(symbols, &[Offset::B], &station.block_b, &station.block_b_bytes);
        let block_b = b.word_at(MIN_THRESHOLD);
        let key = block_b.filter(|_| self.has_memory).map(|word| station.payload_key(word));
        self.payload = key.map(|key| (key, b.probability));

        let is_version_b = block_b.is_some_and(|word| word & VERSION_B != 0);
        let c_prime = is_version_b.then(|| self.decide_pi(blocks, symbols, Offset::CPrime));
        let payload = key.map(|key| self.stations.on_air().payload(key));
        let (c_prior, d_prior, bytes) = match &payload {
            Some(payload) => (&payload.priors[0], &payload.priors[1], &*payload.bytes),
            None => (&UNIFORM_PRIOR, &UNIFORM_PRIOR, &UNIFORM_BYTES),
        };
        let mut c = match (c_prime, block_b) {
            (Some(c_prime), _) => c_prime,
            (None, Some(_)) => blocks.decode(symbols, &[Offset::C], c_prior, bytes),
            (None, None) => blocks.decode(symbols, &[Offset::C, Offset::CPrime], c_prior, bytes),
        };
        let d = blocks.decode(symbols, &[Offset::D], d_prior, bytes);

        let has_c_prime = c.offset == Offset::CPrime && c.word_at(MIN_THRESHOLD).is_some();
        if has_c_prime && b.state != BlockState::Clean {
            b = block_b_from_d(blocks, symbols, d).unwrap_or(b);
        }
        // Also where block B was lost, a block with offset C' is a PI.
        let repeats_a = a.state != BlockState::Lost && c.word == a.word;
        if c.offset == Offset::CPrime && !repeats_a && c.probability < self.pi_threshold() {
            c.state = BlockState::Lost;
        }
        [a, b, c, d]
    }

    pub(super) fn learn(&mut self, posteriors: &[Posterior; 4], sync_posteriors: [f32; 4]) {
        let station = self.stations.on_air();
        if let Some((key, b_probability)) = self.payload {
            let payload = station.payload(key);
            for (prior, index) in payload.priors.iter_mut().zip([2, 3]) {
                prior.learn(&posteriors[index], sync_posteriors[index] * b_probability);
                posteriors[index].teach(payload.bytes, sync_posteriors[index]);
            }
        }
        station.block_b.learn(&posteriors[1], sync_posteriors[1]);
        posteriors[1].teach(&mut station.block_b_bytes, sync_posteriors[1]);
        self.stations.pi.learn(&posteriors[0], sync_posteriors[0]);
        self.stations.recall_absent();
    }

    fn pi_threshold(&self) -> f32 {
        if self.has_memory { PI_THRESHOLD } else { PI_THRESHOLD_WITHOUT_MEMORY }
    }

    fn decide_pi(
        &self,
        blocks: &mut BlockDecoder,
        symbols: &[SoftSymbol],
        offset: Offset,
    ) -> BlockDecision {
        let mut decision = blocks.decode(symbols, &[offset], &self.stations.pi, &UNIFORM_BYTES);
        if decision.word_at(self.pi_threshold()).is_none() {
            decision.state = BlockState::Lost;
        }
        decision
    }
}

/// A second decision on block B of a group of version B, with block D as its prior.
/// `None` unless it is more likely than not that they are equal.
fn block_b_from_d(
    blocks: &mut BlockDecoder,
    symbols: &[SoftSymbol],
    d: BlockDecision,
) -> Option<BlockDecision> {
    let word = d.word_at(MIN_THRESHOLD).filter(|word| word & TYPE_15B == TYPE_15B)?;
    let own_likelihood = blocks.likelihood_at(symbols, 1).of_word(word, Offset::B);
    let posterior = &mut blocks.posteriors[1];
    let as_15b = LOOKALIKE_IS_15B * own_likelihood;
    let as_other = (1.0 - LOOKALIKE_IS_15B) * posterior.likelihood;
    if own_likelihood < MIN_OWN_LIKELIHOOD || as_15b < as_other {
        return None;
    }
    posterior.likelihood = as_15b + as_other;
    // The first decision may have had the same word.
    let share = posterior.best().filter(|(best, _)| *best == word).map_or(0.0, |(_, share)| share);
    let probability = (d.probability * as_15b + share * as_other) / posterior.likelihood;
    Some(BlockDecision { word, offset: Offset::B, probability, state: BlockState::Repaired })
}
