//! Block decisions: which words of a group are sure enough to print.

use super::evidence::{BLOCK_SYMBOLS, Evidence, WORDS};
use super::memory::{BLANK, Memory};
use super::prior::{Posterior, Prior};
use super::soft::SoftSymbol;
use super::{BlockState, Fec, Options, Reception};
use crate::rds::RawGroup;
use crate::rds::block::{BLOCK_BITS, Offset, VERSION_B};

/// A group and the next block A, which shows whether the signal went on to the group's end.
pub(super) const JUDGED_SYMBOLS: usize = 5 * BLOCK_BITS + 1;

/// Lower delivers more blocks, and more wrong ones.
const SURE: f32 = 0.95;
/// A wrong PI names a wrong station. With memory a stricter bar costs only the first few groups.
const SURE_OF_PI: f32 = 0.9995;
const SURE_OF_LONE_PI: f32 = 0.98;
/// Memory sharpens evidence and never stands in for it: the block's own symbols must favour the
/// word over noise by this much.
const LEAST_OWN_LIKELIHOOD: f32 = 20.0;
/// The chances, at each block, that the signal leaves this alignment, and that it comes back.
const LEAVING: f32 = 0.002;
const RETURNING: f32 = 0.02;

/// Damage that the symbols' doubts do not foresee.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hazards {
    /// The odds of one wrong bit, which no wrong symbol can cause.
    pub(super) polarity: f32,
    /// The chance that a block is destroyed while its neighbours are not.
    burst: f32,
}

impl Hazards {
    pub(super) const SOFT: Self = Self { polarity: 1e-5, burst: 0.0005 };
    pub(super) const SLICED: Self = Self { polarity: 3e-3, burst: 0.03 };
}

/// The likeliest reading of a block, if it is one.
#[derive(Clone, Copy)]
struct Reading {
    word: u16,
    probability: f32,
    state: BlockState,
}

#[derive(Clone, Debug)]
pub(super) struct Judge {
    options: Options,
    hazards: Hazards,
    memory: Memory,
    /// The probability that the last block was one.
    aligned: f32,
    /// The last block's final symbol, as that block's word corrects it. The next block shares it.
    shared_symbol: Option<SoftSymbol>,
    posteriors: [Posterior; 4],
}

impl Judge {
    pub(super) fn new(options: Options, hazards: Hazards) -> Self {
        let (memory, posteriors) = (Memory::new(), Default::default());
        Self { options, hazards, memory, aligned: 0.0, shared_symbol: None, posteriors }
    }

    pub(super) fn pi(&self) -> Option<u16> {
        self.memory.pi.usual()
    }

    pub(super) fn is_aligned(&self) -> bool {
        self.aligned > 0.9
    }

    /// The next group does not follow the last.
    pub(super) fn realign(&mut self) {
        (self.aligned, self.shared_symbol) = (0.5, None);
    }

    pub(super) fn forget(&mut self) {
        self.memory = Memory::new();
    }

    pub(super) fn judge(&mut self, symbols: &[SoftSymbol]) -> Reception {
        let mut memory = std::mem::replace(&mut self.memory, Memory::new());
        let a = self.read(symbols, 0, &[Offset::A], &memory.pi);
        let sure_of_pi = if self.options.memory { SURE_OF_PI } else { SURE_OF_LONE_PI };
        if a.probability >= sure_of_pi && self.is_aligned() {
            memory.identify(a.word);
        }
        let b = self.read(symbols, 1, &[Offset::B], &memory.header);
        let header = (b.probability >= SURE && b.state != BlockState::Lost).then_some(b.word);
        let is_version_b = header.map(|header| header & VERSION_B != 0);
        let repeated_pi = (is_version_b == Some(true)).then(|| memory.pi.clone());
        let mut payloads = header.filter(|_| self.options.memory).map(|b| memory.payloads(b));
        let [third, fourth] = payloads.as_deref().map_or([&BLANK; 2], |priors| priors.each_ref());
        let c = match (is_version_b, &repeated_pi) {
            (_, Some(pi)) => self.read(symbols, 2, &[Offset::CPrime], pi),
            (Some(_), _) => self.read(symbols, 2, &[Offset::C], third),
            (None, _) => self.read(symbols, 2, &[Offset::C, Offset::CPrime], third),
        };
        let d = self.read(symbols, 3, &[Offset::D], fourth);

        let trust = self.trust(self.next_block_likelihood(symbols, a));
        for (prior, place) in payloads.iter_mut().flat_map(|priors| priors.iter_mut()).zip(2..) {
            prior.learn(&self.posteriors[place], trust[place] * b.probability);
        }
        if self.options.memory {
            memory.pi.learn(&self.posteriors[0], trust[0]);
            memory.header.learn(&self.posteriors[1], trust[1]);
        }
        self.memory = memory;

        let mut reception = Reception::from(RawGroup::default());
        for (place, reading) in [a, b, c, d].into_iter().enumerate() {
            let is_pi = place == 0 || (place == 2 && repeated_pi.is_some());
            let is_sure = reading.probability * trust[place] >= SURE
                && (!is_pi || reading.probability >= sure_of_pi);
            if is_sure && reading.state != BlockState::Lost {
                reception.group.0[place] = Some(reading.word);
                reception.states[place] = reading.state;
            }
        }
        reception
    }

    fn evidence(&self, symbols: &[SoftSymbol], place: usize) -> Evidence {
        let mut block = [SoftSymbol::UNKNOWN; BLOCK_SYMBOLS];
        block.copy_from_slice(&symbols[place * BLOCK_BITS..][..BLOCK_SYMBOLS]);
        block[0] = self.shared_symbol.unwrap_or(block[0]);
        Evidence::new(&block, self.hazards.polarity)
    }

    fn read(
        &mut self,
        symbols: &[SoftSymbol],
        place: usize,
        offsets: &[Offset],
        prior: &Prior,
    ) -> Reading {
        let evidence = self.evidence(symbols, place);
        let (mut offset, mut best, mut all) = (offsets[0], 0.0, 0.0);
        for candidate in offsets {
            let likelihood = evidence.of_any_word(*candidate);
            all += likelihood;
            if likelihood > best {
                (offset, best) = (*candidate, likelihood);
            }
        }
        let posterior = &mut self.posteriors[place];
        prior.weigh(&evidence, offset, posterior);
        posterior.likelihood /= offsets.len() as f32;
        let (word, share) = posterior.words.first().copied().unwrap_or_default();
        let probability = if offsets.len() == 1 { share } else { share * best / all.max(1e-30) };

        let (own, errors) = (evidence.of_word(word, offset), evidence.symbol_errors(word, offset));
        let first = symbols[place * BLOCK_BITS];
        let is_first_mended = self.shared_symbol.is_some_and(|s| s.is_high != first.is_high);
        // A first symbol from before the signal began is no damage.
        let is_first_wrong = (errors >> BLOCK_BITS == 1) != is_first_mended && place != 0;
        let state = match () {
            _ if own < LEAST_OWN_LIKELIHOOD => BlockState::Lost,
            _ if errors & ((1 << BLOCK_BITS) - 1) == 0 && !is_first_wrong => BlockState::Clean,
            _ if self.options.fec == Fec::Off => BlockState::Lost,
            _ if own / WORDS >= SURE * all => BlockState::Repaired,
            _ => BlockState::FromMemory,
        };

        let last = symbols[(place + 1) * BLOCK_BITS];
        let doubt = (1.0 - probability).max(0.0) + self.hazards.burst / posterior.likelihood;
        let is_high = last.is_high != (errors & 1 == 1);
        let doubt = if is_high == last.is_high { last.doubt.min(doubt) } else { doubt };
        self.shared_symbol =
            (probability >= SURE && doubt < 0.1 && state != BlockState::Lost).then_some(
                SoftSymbol { is_high, doubt: doubt.max(1e-4).min(last.doubt.max(doubt)), ..last },
            );
        Reading { word, probability, state }
    }

    fn next_block_likelihood(&self, symbols: &[SoftSymbol], pi: Reading) -> f32 {
        let evidence = self.evidence(symbols, 4);
        let repeat = if self.options.memory { 0.9 * pi.probability } else { 0.0 };
        repeat * evidence.of_word(pi.word, Offset::A)
            + (1.0 - repeat) * evidence.of_any_word(Offset::A)
    }

    /// The probability that each block is one, given those before and after it: the
    /// forward-backward algorithm over two states, aligned and not.
    fn trust(&mut self, next_block: f32) -> [f32; 4] {
        let burst = self.hazards.burst;
        let or_burst = |likelihood: f32| burst + (1.0 - burst) * likelihood;
        let likelihoods = self.posteriors.each_ref().map(|posterior| posterior.likelihood);
        let odds_so_far = likelihoods.map(|likelihood| {
            let before = self.aligned * (1.0 - LEAVING) + (1.0 - self.aligned) * RETURNING;
            let odds = before * or_burst(likelihood) / (1.0 - before);
            self.aligned = odds / (1.0 + odds);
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
}
