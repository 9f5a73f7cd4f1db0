//! Frequency modulation, both ways.
//!
//! The modulator sums its input m into a phase, and the polar discriminator takes the difference:
//!
//! ```text
//! z[n] = z[n-1] exp(j2π (carrier + full_scale · m[n]) / rate)
//! m[n] = (arg(z[n] conj(z[n-1])) · rate / 2π - carrier) / full_scale
//! ```

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use crate::dc::DcOffset;
use crate::oscillator::Oscillator;

/// Samples that share one estimate of the DC offset.
const BLOCK: usize = 2048;
const FULL_TURN: f64 = (1u64 << 32) as f64;

/// An arctangent discriminator that ignores a DC offset. It errs by less than 2e-5 radians.
#[derive(Clone, Debug)]
pub struct Discriminator {
    /// Undoes what the carrier's own frequency turns from one sample to the next.
    derotator: Complex32,
    gain: f32,
    dc: DcOffset,
    /// The last sample used, then those that wait for their block to fill.
    input: Vec<Complex32>,
}

impl Discriminator {
    /// For a carrier at `carrier_hz`, which may be aliased. `full_scale_hz` from it gives 1.
    pub fn new(carrier_hz: f64, full_scale_hz: f64, rate_hz: f64) -> Self {
        Self {
            derotator: Oscillator::new(-carrier_hz, rate_hz).at(1),
            gain: (rate_hz / full_scale_hz) as f32 / TAU,
            dc: DcOffset::default(),
            input: vec![Complex32::ZERO],
        }
    }

    /// Appends one value for each sample, a block at a time.
    pub fn process(&mut self, iq: &[Complex32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(iq);
        self.demodulate((self.input.len() - 1) / BLOCK * BLOCK, output);
    }

    /// Appends the values of an unfinished block.
    pub fn finish(&mut self, output: &mut Vec<f32>) {
        self.demodulate(self.input.len() - 1, output);
    }

    fn demodulate(&mut self, count: usize, output: &mut Vec<f32>) {
        let first = output.len();
        output.resize(first + count, 0.0);
        for (block, output) in output[first..].chunks_mut(BLOCK).enumerate() {
            let iq = &self.input[block * BLOCK..][..=output.len()];
            let dc = self.dc.process(iq);
            dispatch!(crate::simd::level(), simd => phase_steps(simd, iq, dc, self.derotator, self.gain, output));
        }
        self.input.drain(..count);
    }
}

#[simd]
fn phase_steps<S: Simd>(
    _: S,
    iq: &[Complex32],
    dc: Complex32,
    derotator: Complex32,
    gain: f32,
    output: &mut [f32],
) {
    for ((before, now), output) in iq.iter().zip(&iq[1..]).zip(output) {
        *output = gain * angle((now - dc) * (before - dc).conj() * derotator);
    }
}

/// `atan2` without branches (Abramowitz and Stegun, 4.4.47), and 0 for 0.
#[inline(always)]
pub(crate) fn angle(z: Complex32) -> f32 {
    let x = z.re.abs();
    let y = z.im.abs();
    let (small, large) = if y > x { (x, y) } else { (y, x) };
    let ratio = small / (large + f32::MIN_POSITIVE);
    let square = ratio * ratio;
    let mut series = 0.020_835_1;
    for coefficient in [-0.085_133, 0.180_141, -0.330_299_5, 0.999_866] {
        series = series * square + coefficient;
    }
    let octant = ratio * series;
    let quadrant = if y > x { FRAC_PI_2 - octant } else { octant };
    (if z.re < 0.0 { PI - quadrant } else { quadrant }).copysign(z.im)
}

/// A frequency modulator. Its phase is an integer, which wraps exactly.
#[derive(Clone, Debug)]
pub struct Modulator {
    phase: u32,
    carrier_step: u32,
    full_scale_step: f32,
    phases: Vec<u32>,
}

impl Modulator {
    /// An input of 1 moves the carrier from `carrier_hz` by `full_scale_hz`.
    pub fn new(carrier_hz: f64, full_scale_hz: f64, rate_hz: f64) -> Self {
        let carrier_step = (carrier_hz / rate_hz * FULL_TURN) as i64 as u32;
        let full_scale_step = (full_scale_hz / rate_hz * FULL_TURN) as f32;
        Self { phase: 0, carrier_step, full_scale_step, phases: Vec::new() }
    }

    /// Appends I and Q of magnitude `amplitude` for each input value.
    pub fn process(&mut self, input: &[f32], amplitude: f32, iq: &mut Vec<f32>) {
        self.phases.clear();
        self.phases.extend(input.iter().map(|value| {
            let step = self.carrier_step.wrapping_add((value * self.full_scale_step) as i64 as u32);
            self.phase = self.phase.wrapping_add(step);
            self.phase
        }));
        let first = iq.len();
        iq.resize(first + 2 * input.len(), 0.0);
        let iq = &mut iq[first..];
        dispatch!(crate::simd::level(), simd => phasors(simd, &self.phases, amplitude, iq));
    }
}

#[simd]
fn phasors<S: Simd>(_: S, phases: &[u32], amplitude: f32, iq: &mut [f32]) {
    for (phase, iq) in phases.iter().zip(iq.as_chunks_mut().0) {
        *iq = [amplitude * sine(phase.wrapping_add(1 << 30)), amplitude * sine(*phase)];
    }
}

/// The sine of a phase whose full turn is 2^32, to within 1e-6.
#[inline(always)]
pub(crate) fn sine(phase: u32) -> f32 {
    let x = phase as i32 as f32 * (TAU / FULL_TURN as f32);
    let x = if x.abs() > FRAC_PI_2 { PI.copysign(x) - x } else { x };
    // Taylor's series by Horner's rule: each divisor is 2k (2k + 1).
    let mut series = 1.0;
    for divisor in [110.0, 72.0, 42.0, 20.0, 6.0] {
        series = 1.0 - series * x * x * (1.0 / divisor);
    }
    x * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn approximations_agree_with_the_standard_library() {
        for phase in (0..u32::MAX).step_by(1_000_003) {
            let radians = (f64::from(phase as i32) / FULL_TURN * std::f64::consts::TAU) as f32;
            assert!((sine(phase) - radians.sin()).abs() < 1e-6);
            assert!((angle(Complex32::from_polar(1e-7, radians)) - radians).abs() < 2e-5);
        }
        assert_eq!(angle(Complex32::ZERO), 0.0);
    }

    #[test]
    fn the_discriminator_undoes_the_modulator_off_centre() {
        let sent: Vec<f32> = (0..5000).map(|n| (n as f32 * 0.01).sin()).collect();
        let mut iq = Vec::new();
        let mut heard = Vec::new();
        Modulator::new(-90e3, 75e3, 250e3).process(&sent, 0.5, &mut iq);
        let mut discriminator = Discriminator::new(-90e3, 75e3, 250e3);
        discriminator.process(bytemuck::cast_slice(&iq), &mut heard);
        discriminator.finish(&mut heard);
        assert_eq!(heard.len(), sent.len());
        assert!(sent.iter().zip(heard).skip(1).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}
