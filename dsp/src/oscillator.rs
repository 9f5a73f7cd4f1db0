//! An oscillator whose phase is an integer, so that it wraps exactly and never drifts.

use std::f64::consts::TAU;

use num_complex::Complex32;

const FULL_TURN: f64 = (1u128 << 64) as f64;

/// A complex oscillator. Each value costs a sine and a cosine: fast stages take one for each block
/// and step through the block with a table.
#[derive(Clone, Copy, Debug)]
pub struct Oscillator {
    step: u64,
}

impl Oscillator {
    /// An oscillator at `frequency_hz`, which may be negative or above the sample rate.
    pub fn new(frequency_hz: f64, rate_hz: f64) -> Self {
        Self { step: ((frequency_hz / rate_hz).rem_euclid(1.0) * FULL_TURN) as u128 as u64 }
    }

    /// The unit phasor at a sample; sample 0 has phase 0.
    pub fn at(&self, sample: u64) -> Complex32 {
        let (sin, cos) = (self.step.wrapping_mul(sample) as f64 * (TAU / FULL_TURN)).sin_cos();
        Complex32::new(cos as f32, sin as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_its_phase_for_a_month() {
        let month = 192_000 * 86_400 * 31;
        let phasor = Oscillator::new(-57_000.0, 192_000.0).at(month + 16);
        assert!((phasor - Complex32::i()).norm() < 1e-3, "{phasor}");
    }
}
