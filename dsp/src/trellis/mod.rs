//! The most likely path through the trellis of a shift register with two parity outputs.
//!
//! Viterbi's algorithm: for symbols y and a branch's outputs c = ±1, each state's metric becomes
//! the larger, over the two states that lead to it, of their metric + c_0 y_0 + c_1 y_1.

use fearless_simd::{dispatch, i16x16, prelude::*};
use fearless_simd_macros::simd;

const LANES: usize = 16;
/// A shorter register gets idle stages, so that half of its states fill a vector.
const MIN_MEMORY: u32 = 5;
/// A step moves a metric by at most 256, so that two metrics differ by at most 512 for each stage
/// of the register. This is further behind than that.
const UNREACHED: i16 = -(Trellis::MAX_MEMORY as i16 + 1) * 512;
/// Between two rescalings: few enough that no metric leaves 16 bits.
const RESCALING_STEPS: usize = 64;

/// For a vector of states: the signs of both outputs, on each of the four branches of a butterfly.
type Signs = [[[i16; LANES]; 2]; 4];

/// Viterbi's add-compare-select and traceback. A state is the latest input bits, the newest lowest.
#[derive(Clone, Debug)]
pub struct Trellis {
    memory: u32,
    signs: Vec<Signs>,
    /// How well the best path into each state correlates with the symbols.
    metrics: Vec<[i16; LANES]>,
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
        let states = 1 << memory.max(MIN_MEMORY);
        let sign =
            |register: usize, taps: u16| (register as u16 & taps).count_ones() as i16 % 2 * 2 - 1;
        let signs = (0..states / 2).step_by(LANES).map(|first| {
            [0, states, 1, states + 1].map(|branch| {
                taps.map(|taps| std::array::from_fn(|lane| sign(2 * (first + lane) + branch, taps)))
            })
        });
        let mut metrics = vec![[UNREACHED; LANES]; states / LANES];
        metrics[0][0] = 0;
        Self { memory, signs: signs.collect(), metrics, decisions: Vec::new() }
    }

    /// Takes one step for each pair of symbols. Positive stands for 1, and 0 for no knowledge.
    pub fn advance(&mut self, pairs: &[[i8; 2]]) {
        dispatch!(crate::simd::level(), simd => match self.signs.len() {
            1 => add_compare_select::<_, 1>(simd, self, pairs),
            2 => add_compare_select::<_, 2>(simd, self, pairs),
            4 => add_compare_select::<_, 4>(simd, self, pairs),
            8 => add_compare_select::<_, 8>(simd, self, pairs),
            16 => add_compare_select::<_, 16>(simd, self, pairs),
            32 => add_compare_select::<_, 32>(simd, self, pairs),
            64 => add_compare_select::<_, 64>(simd, self, pairs),
            _ => add_compare_select::<_, 128>(simd, self, pairs),
        });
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
        let vectors = self.signs.len();
        let metrics = self.metrics.as_flattened();
        let ends = (0..metrics.len()).step_by(if flushed { 1 << self.memory } else { 1 });
        let mut state = ends.max_by_key(|state| metrics[*state]).unwrap_or_default();
        let top_bit = metrics.len().ilog2() - 1;
        let mut step_back = |step: usize| {
            let lower = state / 2;
            let bit = state % 2;
            let decisions = self.decisions[step * vectors + lower / LANES];
            state = lower | (decisions as usize >> (lower % LANES + bit * LANES) & 1) << top_bit;
            bit as u8
        };
        for step in (8 * count..self.steps()).rev() {
            step_back(step);
        }
        let start = bytes.len();
        bytes.resize(start + count, 0);
        for (index, byte) in bytes[start..].iter_mut().enumerate().rev() {
            *byte = (0..8).fold(0, |byte, bit| byte | step_back(8 * index + 7 - bit) << bit);
        }
        self.decisions.drain(..8 * count * vectors);
    }
}

/// The number of butterfly vectors is a constant, so that short registers keep their metrics in
/// the processor's own.
#[simd]
fn add_compare_select<S: Simd, const N: usize>(simd: S, trellis: &mut Trellis, pairs: &[[i8; 2]]) {
    let signs = &trellis.signs[..N];
    let start = trellis.decisions.len();
    trellis.decisions.resize(start + pairs.len() * N, 0);
    let steps = trellis.decisions[start..].as_chunks_mut::<N>().0;
    let mut metrics = [[i16x16::splat(simd, 0); 2]; N];
    for (vector, stored) in metrics.as_flattened_mut().iter_mut().zip(&trellis.metrics) {
        *vector = i16x16::from_slice(simd, stored);
    }
    for (pairs, steps) in pairs.chunks(RESCALING_STEPS).zip(steps.chunks_mut(RESCALING_STEPS)) {
        for (pair, step) in pairs.iter().zip(steps) {
            let symbols =
                [i16x16::splat(simd, pair[0].into()), i16x16::splat(simd, pair[1].into())];
            let old = metrics;
            for at in 0..N {
                let lower = old.as_flattened()[at];
                let upper = old.as_flattened()[at + N];
                let [a, b, c, d] = &signs[at];
                let even = [lower + branch(simd, a, symbols), upper + branch(simd, b, symbols)];
                let odd = [lower + branch(simd, c, symbols), upper + branch(simd, d, symbols)];
                step[at] = even[1].simd_gt(even[0]).to_bitmask() as u32
                    | (odd[1].simd_gt(odd[0]).to_bitmask() as u32) << LANES;
                metrics[at] = even[0].max(even[1]).interleave(odd[0].max(odd[1])).into();
            }
        }
        let base = i16x16::splat(simd, metrics[0][0][0]);
        for vector in metrics.as_flattened_mut() {
            *vector -= base;
        }
    }
    for (vector, stored) in metrics.as_flattened().iter().zip(&mut trellis.metrics) {
        vector.store_slice(stored);
    }
}

#[inline(always)]
fn branch<S: Simd>(simd: S, signs: &[[i16; LANES]; 2], symbols: [i16x16<S>; 2]) -> i16x16<S> {
    i16x16::from_slice(simd, &signs[0]) * symbols[0]
        + i16x16::from_slice(simd, &signs[1]) * symbols[1]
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
                for chunk in pairs.chunks(131) {
                    trellis.advance(chunk);
                }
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
