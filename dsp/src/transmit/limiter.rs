//! A look-ahead limiter for two channels.
//!
//! Each block allows a gain of ceiling / peak. The gain applied is a moving average of the moving
//! minimum of those, so it is smooth and never above what a block allows.

use std::collections::VecDeque;

/// The gain is worked out this often, and runs straight in between.
const BLOCK_S: f64 = 1.0 / 3000.0;
/// Blocks over which the gain falls before a peak. More spreads the audio less, and delays it more.
const ATTACK_BLOCKS: usize = 12;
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
    /// The highest gain that each block allows, from the last one that went out.
    allowed: VecDeque<f32>,
    /// The lowest allowed gain ahead of each recent block, with the release applied.
    held: VecDeque<f32>,
    gain: f32,
}

impl Limiter {
    /// A limiter that delays by about 5 ms.
    pub fn new(ceiling: f32, rate_hz: f64) -> Self {
        let block = 2 * (rate_hz * BLOCK_S).ceil() as usize;
        Self {
            ceiling,
            block,
            input: vec![0.0; (ATTACK_BLOCKS + 1) * block],
            allowed: vec![1.0; ATTACK_BLOCKS + 1].into(),
            held: vec![1.0; ATTACK_BLOCKS].into(),
            gain: 1.0,
        }
    }

    /// Takes left and right in turn, and appends as many whole blocks.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(input);
        let (mut used, ahead) = (0, (ATTACK_BLOCKS + 1) * self.block);
        while let Some(newest) = self.input[used + ahead..].get(..self.block) {
            // Magnitudes sort as their bits do, and integers vectorise.
            let peak = newest.iter().map(|value| value.abs().to_bits() as i32).max().unwrap_or(0);
            let gain = self.next_gain(f32::from_bits(peak as u32));
            let slope = (gain - self.gain) / self.block as f32;
            let block = self.input[used..used + self.block].iter().zip(0..self.block as i32);
            output.extend(block.map(|(value, at)| value * (self.gain + slope * (at & !1) as f32)));
            self.gain = gain;
            used += self.block;
        }
        self.input.drain(..used);
    }

    /// Every term of the mean has seen both blocks beside the point that it is for.
    fn next_gain(&mut self, peak: f32) -> f32 {
        self.allowed.push_back(self.ceiling / peak.max(self.ceiling));
        let last = self.held.back().copied().unwrap_or(1.0);
        let released = last + (1.0 - last) * (BLOCK_S / RELEASE_S) as f32;
        self.held.push_back(self.allowed.iter().fold(released, |lowest, gain| gain.min(lowest)));
        self.allowed.pop_front();
        self.held.pop_front();
        self.held.iter().sum::<f32>() / ATTACK_BLOCKS as f32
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
