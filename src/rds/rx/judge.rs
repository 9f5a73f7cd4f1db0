//! Block decisions: which words of a group are sure enough to print.

use std::ops::RangeInclusive;

use super::memory::{BLANK, Memory, NO_ALPHABET};
use super::reader::{Hazards, Reader, Reading};
use super::soft::SoftSymbol;
use super::{BlockState, Fec, Options, Reception};
use crate::rds::RawGroup;
use crate::rds::block::{BLOCK_BITS, Offset, VERSION_B};

/// A group and the next block A, which shows whether the signal went on to the group's end.
pub(super) const JUDGED_SYMBOLS: usize = 5 * BLOCK_BITS + 1;

/// The probability that a word needs. Lower delivers more blocks, and more wrong ones, so within
/// this range the bar rises while the expected share of wrong blocks is above `TOLERATED`.
const SURE: RangeInclusive<f32> = 0.945..=0.972;
const TOLERATED: f32 = 0.001;
const BAR_GAIN: f32 = 0.05;
/// A wrong PI names a wrong station. With memory a stricter bar costs only the first few groups.
const SURE_OF_PI: f32 = 0.9995;
const SURE_OF_LONE_PI: f32 = 0.99;
/// The chances, at each block, that the signal leaves this alignment, and that it comes back.
const LEAVING: f32 = 0.002;
const RETURNING: f32 = 0.02;

/// The doubt of a sliced symbol, from a stream with no damage to one with nothing else.
const SLICED_DOUBT: RangeInclusive<f32> = 0.003..=0.025;
const DAMAGE_RENEWAL: f32 = 0.03;

#[derive(Clone, Debug)]
pub(super) struct Judge {
    options: Options,
    hazards: Hazards,
    reader: Reader,
    memory: Memory,
    /// The probability that the last block was one.
    aligned: f32,
    bar: f32,
    /// The share of recent blocks that were damaged.
    damaged: f32,
}

impl Judge {
    pub(super) fn new(options: Options, hazards: Hazards) -> Self {
        let (reader, memory) = (Reader::new(hazards), Memory::new());
        Self { options, hazards, reader, memory, aligned: 0.0, bar: *SURE.end(), damaged: 0.0 }
    }

    pub(super) fn pi(&self) -> Option<u16> {
        self.memory.pi.usual()
    }

    pub(super) fn is_aligned(&self) -> bool {
        self.aligned > 0.9
    }

    /// The next group does not follow the last.
    pub(super) fn realign(&mut self) {
        (self.aligned, self.reader) = (0.5, Reader::new(self.hazards));
    }

    pub(super) fn expect_pi(&mut self, pi: u16) {
        if self.options.memory && self.pi().is_none() {
            self.memory.pi.expect(pi);
        }
    }

    pub(super) fn forget(&mut self) {
        self.memory = Memory::new();
    }

    pub(super) fn judge(&mut self, symbols: &[SoftSymbol]) -> Reception {
        if !self.hazards.is_sliced {
            return self.judge_soft(symbols);
        }
        let doubt =
            SLICED_DOUBT.start() + self.damaged * (SLICED_DOUBT.end() - SLICED_DOUBT.start());
        let rated =
            |it: &SoftSymbol| if it.doubt < 1.0 { SoftSymbol { doubt, ..*it } } else { *it };
        let reception = self.judge_soft(&symbols.iter().map(rated).collect::<Vec<_>>());
        for state in reception.states.into_iter().filter(|_| self.aligned > 0.5) {
            self.damaged += DAMAGE_RENEWAL * (f32::from(state != BlockState::Clean) - self.damaged);
        }
        reception
    }

    fn judge_soft(&mut self, symbols: &[SoftSymbol]) -> Reception {
        let sure_of_pi = if self.options.memory { SURE_OF_PI } else { SURE_OF_LONE_PI };
        let a = self.reader.read(symbols, &[Offset::A], &self.memory.pi, &NO_ALPHABET);
        if a.probability >= sure_of_pi && a.state != BlockState::Lost {
            self.memory.identify(a.word);
        }
        let b = self.reader.read(
            symbols,
            &[Offset::B],
            &self.memory.header,
            &self.memory.header_alphabet,
        );
        let header =
            (b.probability >= *SURE.start() && b.state != BlockState::Lost).then_some(b.word);
        let repeats_pi = header.is_some_and(|header| header & VERSION_B != 0);
        let c_prime = repeats_pi
            .then(|| self.reader.read(symbols, &[Offset::CPrime], &self.memory.pi, &NO_ALPHABET));

        let payloads =
            header.filter(|_| self.options.memory).map(|header| self.memory.payloads(header));
        let ([third, fourth], alphabet) =
            payloads.as_ref().map_or(([&BLANK; 2], &NO_ALPHABET), |(priors, alphabet)| {
                (priors.each_ref(), alphabet)
            });
        let offsets =
            if header.is_some() { &[Offset::C][..] } else { &[Offset::C, Offset::CPrime] };
        let c = c_prime.unwrap_or_else(|| self.reader.read(symbols, offsets, third, alphabet));
        let d = self.reader.read(symbols, &[Offset::D], fourth, alphabet);

        let next = self.reader.next_block(symbols);
        let repeat = if self.options.memory { 0.9 * a.probability } else { 0.0 };
        let next =
            repeat * next.of_word(a.word, Offset::A) + (1.0 - repeat) * next.of_any_word(Offset::A);
        let posteriors = &self.reader.posteriors;
        let likelihoods = posteriors.each_ref().map(|posterior| posterior.likelihood);
        let trust = trust(&mut self.aligned, likelihoods, next, self.hazards.burst);
        if let Some((priors, alphabet)) = payloads {
            for (prior, place) in priors.iter_mut().zip(2..) {
                prior.learn(&posteriors[place], trust[place] * b.probability);
                posteriors[place].teach(alphabet, trust[place]);
            }
        }
        if self.options.memory {
            self.memory.pi.learn(&posteriors[0], trust[0]);
            self.memory.header.learn(&posteriors[1], trust[1]);
            posteriors[1].teach(&mut self.memory.header_alphabet, trust[1]);
        }

        let mut reception = Reception::from(RawGroup::default());
        for (place, reading) in [a, b, c, d].into_iter().enumerate() {
            let is_pi = place == 0 || (place == 2 && repeats_pi);
            if (!is_pi || reading.probability >= sure_of_pi) && self.accepts(reading, trust[place])
            {
                (reception.group.0[place], reception.states[place]) =
                    (Some(reading.word), reading.state);
            }
        }
        reception
    }

    fn accepts(&mut self, reading: Reading, trust: f32) -> bool {
        let probability = reading.probability * trust;
        let is_allowed = match reading.state {
            BlockState::Clean => true,
            BlockState::Repaired | BlockState::FromMemory => self.options.fec != Fec::Off,
            BlockState::Lost => false,
        };
        let is_accepted = is_allowed && probability >= self.bar;
        if is_accepted {
            self.bar = (self.bar + BAR_GAIN * (1.0 - probability - TOLERATED))
                .clamp(*SURE.start(), *SURE.end());
        }
        is_accepted
    }
}

/// The probability that each block is one, given those before it and one after: the
/// forward-backward algorithm over two states, aligned and not.
fn trust(aligned: &mut f32, likelihoods: [f32; 4], next_block: f32, burst: f32) -> [f32; 4] {
    let or_burst = |likelihood: f32| burst + (1.0 - burst) * likelihood;
    let odds_so_far = likelihoods.map(|likelihood| {
        let before = *aligned * (1.0 - LEAVING) + (1.0 - *aligned) * RETURNING;
        let odds = before * or_burst(likelihood) / (1.0 - before);
        *aligned = odds / (1.0 + odds);
        odds
    });
    let (mut trust, mut from_next) = ([0.0; 4], or_burst(next_block));
    for place in (0..4).rev() {
        let later =
            ((1.0 - LEAVING) * from_next + LEAVING) / (RETURNING * from_next + 1.0 - RETURNING);
        let (odds, own) = (odds_so_far[place] * later, or_burst(likelihoods[place]));
        trust[place] = odds / (1.0 + odds) * (1.0 - burst / own);
        from_next = own * later;
    }
    trust
}
