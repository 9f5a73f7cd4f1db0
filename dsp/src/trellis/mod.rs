//! The most likely path through the trellis of a shift register with two parity outputs.

use fearless_simd::{dispatch, i16x16, prelude::*};
use fearless_simd_macros::simd;

const LANES: usize = 16;
/// A shorter register gets idle stages, so that half of its states fill a vector.
const LEAST_MEMORY: u32 = 5;
/// A step moves a metric by at most 256, so that two metrics differ by at most 512 for each stage
/// of the register. This is further behind than that.
const UNREACHED: i16 = -(Trellis::MAX_MEMORY as i16 + 1) * 512;
/// Few enough that no metric leaves 16 bits in between.
const STEPS_BETWEEN_RESCALING: usize = 64;

/// For a vector of states: the signs of both outputs, on each of the four branches of a butterfly.
type Signs = [[[i16; LANES]; 2]; 4];

/// Viterbi's add-compare-select and traceback. A state is the latest input bits, the newest lowest.
#[derive(Clone, Debug)]
pub struct Trellis {
    memory: u32,
    signs: Vec<Signs>,
    /// How well the best path into each state correlates with the symbols.
    metrics: Vec<i16>,
    spare_metrics: Vec<i16>,
    /// For each step and vector, which states came from the upper half: 16 even ones, then 16 odd.
    decisions: Vec<u32>,
}

impl Trellis {
    /// The longest register.
    pub const MAX_MEMORY: u32 = 12;

    /// A register that starts at zero, whose outputs are the parities under `taps`.
    ///
    /// # Panics
    /// If `memory` is above [`Self::MAX_MEMORY`].
    pub fn new(memory: u32, taps: [u16; 2]) -> Self {
        assert!(memory <= Self::MAX_MEMORY);
        let states = 1 << memory.max(LEAST_MEMORY);
        let sign =
            |register: usize, taps: u16| (register as u16 & taps).count_ones() as i16 % 2 * 2 - 1;
        let signs = (0..states / 2).step_by(LANES).map(|first| {
            [0, states, 1, states + 1].map(|branch| {
                taps.map(|taps| std::array::from_fn(|lane| sign(2 * (first + lane) + branch, taps)))
            })
        });
        let mut metrics = vec![UNREACHED; states];
        metrics[0] = 0;
        let spare_metrics = metrics.clone();
        Self { memory, signs: signs.collect(), metrics, spare_metrics, decisions: Vec::new() }
    }

    /// Takes one step for each pair of symbols. Positive stands for 1, and 0 for no knowledge.
    pub fn advance(&mut self, pairs: &[[i8; 2]]) {
        dispatch!(crate::simd::level(), simd => add_compare_select(simd, self, pairs));
    }

    /// How many steps have been taken and not yet traced back.
    pub fn steps(&self) -> usize {
        self.decisions.len() / self.signs.len()
    }

    /// Appends the oldest `count` bytes of input on the best path, most significant bit first, and
    /// forgets their steps. With `flushed`, only paths that end in `memory` zeros compete.
    ///
    /// # Panics
    /// If fewer than `8 * count` steps are held.
    pub fn trace_back(&mut self, count: usize, flushed: bool, bytes: &mut Vec<u8>) {
        let (vectors, half) = (self.signs.len(), self.metrics.len() / 2);
        let ends = (0..self.metrics.len()).step_by(if flushed { 1 << self.memory } else { 1 });
        let mut state = ends.max_by_key(|state| self.metrics[*state]).unwrap_or_default();
        let mut step_back = |decisions: &[u32]| {
            let (lower, bit) = (state / 2, state % 2);
            let from_upper = decisions[lower / LANES] >> (lower % LANES + bit * LANES) & 1;
            state = lower + from_upper as usize * half;
            bit as u8
        };
        let (wanted, recent) = self.decisions.split_at(8 * count * vectors);
        for step in recent.rchunks_exact(vectors) {
            step_back(step);
        }
        let start = bytes.len();
        bytes.resize(start + count, 0);
        for (index, step) in wanted.chunks_exact(vectors).enumerate().rev() {
            bytes[start + index / 8] |= step_back(step) << (7 - index % 8);
        }
        self.decisions.drain(..wanted.len());
    }
}

#[simd]
fn add_compare_select<S: Simd>(simd: S, trellis: &mut Trellis, pairs: &[[i8; 2]]) {
    let Trellis { signs, metrics, spare_metrics, decisions, .. } = trellis;
    let start = decisions.len();
    decisions.resize(start + pairs.len() * signs.len(), 0);
    let mut steps = decisions[start..].chunks_exact_mut(signs.len());
    for run in pairs.chunks(STEPS_BETWEEN_RESCALING) {
        let (mut old, mut new) = (&mut metrics[..], &mut spare_metrics[..]);
        for (pair, step) in run.iter().zip(&mut steps) {
            let symbols =
                [i16x16::splat(simd, pair[0].into()), i16x16::splat(simd, pair[1].into())];
            let (lower, upper) = old.split_at(old.len() / 2);
            let from = lower.as_chunks::<LANES>().0.iter().zip(upper.as_chunks::<LANES>().0);
            let to = new.as_chunks_mut::<{ 2 * LANES }>().0.iter_mut().zip(step);
            for (((lower, upper), signs), (to, decision)) in from.zip(&*signs).zip(to) {
                let even = [
                    extend(simd, lower, &signs[0], symbols),
                    extend(simd, upper, &signs[1], symbols),
                ];
                let odd = [
                    extend(simd, lower, &signs[2], symbols),
                    extend(simd, upper, &signs[3], symbols),
                ];
                *decision = even[1].simd_gt(even[0]).to_bitmask() as u32
                    | (odd[1].simd_gt(odd[0]).to_bitmask() as u32) << LANES;
                let (first, second) = even[0].max(even[1]).interleave(odd[0].max(odd[1]));
                first.store_slice(&mut to[..LANES]);
                second.store_slice(&mut to[LANES..]);
            }
            (old, new) = (new, old);
        }
        let base = old[0];
        old.iter_mut().for_each(|metric| *metric -= base);
        if run.len() % 2 == 1 {
            std::mem::swap(metrics, spare_metrics);
        }
    }
}

#[inline(always)]
fn extend<S: Simd>(
    simd: S,
    metrics: &[i16; LANES],
    signs: &[[i16; LANES]; 2],
    symbols: [i16x16<S>; 2],
) -> i16x16<S> {
    let branch = i16x16::from_slice(simd, &signs[0]) * symbols[0]
        + i16x16::from_slice(simd, &signs[1]) * symbols[1];
    i16x16::from_slice(simd, metrics) + branch
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise::Noise;

    fn correlation(taps: [u16; 2], register: usize, pair: [i8; 2]) -> i64 {
        let sign = |taps: u16| i64::from((register as u16 & taps).count_ones() % 2) * 2 - 1;
        sign(taps[0]) * i64::from(pair[0]) + sign(taps[1]) * i64::from(pair[1])
    }

    /// The metric of the best path, found one state at a time in wide integers.
    fn best_metric(memory: u32, taps: [u16; 2], pairs: &[[i8; 2]]) -> i64 {
        let states = 1 << memory;
        let mut metrics = vec![i64::MIN / 2; states];
        metrics[0] = 0;
        for pair in pairs {
            let via = |register: usize| metrics[register / 2] + correlation(taps, register, *pair);
            metrics = (0..states).map(|state| via(state).max(via(state + states))).collect();
        }
        metrics.into_iter().max().unwrap()
    }

    #[test]
    fn finds_the_best_path_at_every_memory_and_at_full_scale() {
        let mut noise = Noise::new(1);
        for memory in 1..=Trellis::MAX_MEMORY {
            for levels in [&[-128, -90, -7, 0, 31, 127][..], &[-128, 127], &[-128]] {
                let taps = [0; 2].map(|_| 1 + noise.below((2 << memory) - 1) as u16);
                let pairs: Vec<[i8; 2]> =
                    (0..400).map(|_| [0; 2].map(|_| levels[noise.below(levels.len())])).collect();
                let (mut trellis, mut bytes) = (Trellis::new(memory, taps), Vec::new());
                pairs.chunks(131).for_each(|chunk| trellis.advance(chunk));
                trellis.trace_back(pairs.len() / 8, false, &mut bytes);
                let mut register = 0;
                let found = pairs.iter().enumerate().map(|(index, pair)| {
                    register = register << 1 | usize::from(bytes[index / 8] >> (7 - index % 8) & 1);
                    correlation(taps, register, *pair)
                });
                assert_eq!(found.sum::<i64>(), best_metric(memory, taps, &pairs), "{taps:?}");
            }
        }
    }
}
