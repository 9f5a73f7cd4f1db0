//! A filter with real taps, at one rate: `y[n] = Σ taps[k] x[n + k - len / 2]`.

use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

/// Vectors of output computed together, to hide the latency of each multiply-add.
const UNROLL: usize = 8;
/// The most values that one pass of the kernel can make.
const MAX_PASS: usize = UNROLL * 16;

/// Correlates each of several interleaved channels with the same taps: give an impulse response
/// reversed. Output `n` is centred on input `n`, so it appears half the taps later.
#[derive(Clone, Debug)]
pub struct Fir {
    taps: Vec<f32>,
    channels: usize,
    input: Vec<f32>,
}

impl Fir {
    /// A filter for `channels` channels; I and Q are two.
    pub fn new(taps: Vec<f32>, channels: usize) -> Self {
        Self { input: vec![0.0; taps.len() / 2 * channels], taps, channels }
    }

    /// Appends the outputs that `input` completes.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(input);
        let held = self.input.len();
        let first = output.len();
        let count = held.saturating_sub(self.taps.len().saturating_sub(1) * self.channels);
        self.input.resize(held + MAX_PASS, 0.0);
        output.resize(first + count.next_multiple_of(MAX_PASS), 0.0);
        dispatch!(crate::simd::level(), simd => correlate(simd, self, &mut output[first..]));
        output.truncate(first + count);
        self.input.truncate(held);
        self.input.drain(..count);
    }

    /// Appends the outputs that the end of the input left waiting.
    pub fn finish(&mut self, output: &mut Vec<f32>) {
        let waiting = self.taps.len().saturating_sub(1) / 2 * self.channels;
        self.process(&vec![0.0; waiting], output);
    }
}

#[simd]
fn correlate<S: Simd>(simd: S, fir: &Fir, output: &mut [f32]) {
    let lanes = S::f32s::LEN;
    // Taps this far apart read the same vectors of input, one further on. Loads are the limit, so
    // such taps are taken in pairs.
    let can_pair = lanes.is_multiple_of(fir.channels);
    let apart = if can_pair { lanes / fir.channels } else { 1 };
    let paired = if can_pair { fir.taps.len() - fir.taps.len() % (2 * apart) } else { 0 };
    for (pass, output) in output.chunks_exact_mut(UNROLL * lanes).enumerate() {
        let input = &fir.input[pass * UNROLL * lanes..];
        let mut sums = [S::f32s::splat(simd, 0.0); UNROLL];
        for first in (0..paired).step_by(2 * apart) {
            for index in first..first + apart {
                let input = &input[index * fir.channels..][..(UNROLL + 1) * lanes];
                let near = S::f32s::splat(simd, fir.taps[index]);
                let far = S::f32s::splat(simd, fir.taps[index + apart]);
                let mut vector = S::f32s::from_slice(simd, &input[..lanes]);
                for (sum, next) in sums.iter_mut().zip(input[lanes..].chunks_exact(lanes)) {
                    *sum = vector.mul_add(near, *sum);
                    vector = S::f32s::from_slice(simd, next);
                    *sum = vector.mul_add(far, *sum);
                }
            }
        }
        for (index, tap) in fir.taps.iter().enumerate().skip(paired) {
            let input = &input[index * fir.channels..][..UNROLL * lanes];
            for (sum, input) in sums.iter_mut().zip(input.chunks_exact(lanes)) {
                *sum = S::f32s::from_slice(simd, input).mul_add(S::f32s::splat(simd, *tap), *sum);
            }
        }
        for (sum, output) in sums.iter().zip(output.chunks_exact_mut(lanes)) {
            sum.store_slice(output);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_its_scalar_twin_in_any_chunks() {
        let input: Vec<f32> = (0..500).map(|n| (n * n % 17) as f32).collect();
        let at = |n: usize| input.get(n).copied().unwrap_or(0.0);
        let slow: Vec<f32> =
            (0..500usize).map(|n| at(n.wrapping_sub(2)) - 2.0 * at(n) + 3.0 * at(n + 2)).collect();
        for size in [2, 14, 500] {
            let mut fir = Fir::new(vec![1.0, -2.0, 3.0], 2);
            let mut fast = Vec::new();
            for chunk in input.chunks(size) {
                fir.process(chunk, &mut fast);
            }
            fir.finish(&mut fast);
            assert_eq!(fast, slow);
        }
    }

    #[test]
    fn long_filters_agree_with_their_scalar_twin() {
        let input: Vec<f32> = (0..900).map(|n| (n * n % 17) as f32).collect();
        let taps: Vec<f32> = (0..49).map(|k| (k * k % 7) as f32 - 3.0).collect();
        for channels in 1..=3 {
            let slow = (0..input.len()).map(|n| {
                let at = |k: usize| input.get((n + k * channels).wrapping_sub(24 * channels));
                taps.iter().enumerate().map(|(k, tap)| tap * at(k).unwrap_or(&0.0)).sum::<f32>()
            });
            let (mut fir, mut fast) = (Fir::new(taps.clone(), channels), Vec::new());
            for chunk in input.chunks(300) {
                fir.process(chunk, &mut fast);
            }
            fir.finish(&mut fast);
            assert!(slow.eq(fast), "{channels} channels");
        }
    }
}
