//! A look-ahead limiter for two channels. Each block allows a gain of ceiling / peak.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use super::gain_curve::{DELAY_BLOCKS, GainCurve, block_values, peak};

/// Faster is louder, and distorts the bass.
const RELEASE_S: f64 = 0.15;

/// Keeps every sample within a ceiling by turning the gain down smoothly, never by clipping.
#[derive(Clone, Debug)]
pub struct Limiter {
    ceiling: f32,
    /// Values in a block.
    block: usize,
    /// From the next block to go out.
    input: Vec<f32>,
    curve: GainCurve,
}

impl Limiter {
    /// A limiter that delays by about 5 ms.
    pub fn new(ceiling: f32, rate_hz: f64) -> Self {
        let block = block_values(rate_hz);
        let input = vec![0.0; DELAY_BLOCKS * block];
        Self { ceiling, block, input, curve: GainCurve::new(RELEASE_S) }
    }

    /// Takes left and right in turn, and appends as many whole blocks.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(input);
        let count = (self.input.len() / self.block - DELAY_BLOCKS) * self.block;
        let first = output.len();
        output.extend_from_slice(&self.input[..count]);
        dispatch!(crate::simd::level(), simd => limit(simd, self, &mut output[first..]));
        self.input.drain(..count);
    }
}

#[simd]
fn limit<S: Simd>(_: S, limiter: &mut Limiter, output: &mut [f32]) {
    let (ceiling, block) = (limiter.ceiling, limiter.block);
    let ahead = limiter.input[DELAY_BLOCKS * block..].chunks_exact(block);
    for (newest, output) in ahead.zip(output.chunks_exact_mut(block)) {
        let allowed = ceiling / peak(newest.iter().copied()).max(ceiling);
        let ramp = limiter.curve.next(allowed, block);
        for (index, value) in output.iter_mut().enumerate() {
            *value *= ramp.at(index);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise::Noise;

    #[test]
    fn holds_sudden_peaks_and_leaves_quiet_audio_alone() {
        let mut noise = Noise::new(2);
        let mut input: Vec<f32> = (0..200_000).map(|n| 0.3 * (n as f32 * 0.01).sin()).collect();
        for _ in 0..40 {
            input[50_000 + noise.below(140_000)] = 30.0 * noise.gaussian();
        }
        let (mut limiter, mut output) = (Limiter::new(0.8, 192e3), Vec::new());
        for chunk in input.chunks(1002) {
            limiter.process(chunk, &mut output);
        }
        let peak = output.iter().fold(0.0, |peak, value| value.abs().max(peak));
        assert!((0.79..0.8001).contains(&peak), "{peak}");
        assert_eq!(output[13 * limiter.block..][..40_000], input[..40_000]);
    }
}
