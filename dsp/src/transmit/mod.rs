//! The blocks of an FM stereo transmitter.

mod emphasis;
mod gain_curve;
mod limiter;
mod lock;
mod resampler;
mod spline;

use std::f64::consts::TAU;

pub use emphasis::EmphasisLimiter;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
pub use limiter::Limiter;
pub use lock::ToneLock;
pub use resampler::Resampler;
pub use spline::Spline;

use crate::fm::sine;
use crate::taps::LowPass;

/// Fills `output` with a sine whose phase starts at `phase` and moves by `step`. A turn is 2^64.
pub fn sine_wave(phase: u64, step: u64, output: &mut [f32]) {
    dispatch!(crate::simd::level(), simd => fill_sine(simd, phase, step, output));
}

#[simd]
fn fill_sine<S: Simd>(_: S, mut phase: u64, step: u64, output: &mut [f32]) {
    for value in output {
        *value = sine((phase >> 32) as u32);
        phase = phase.wrapping_add(step);
    }
}

/// Taps for [`Fir`](crate::fir::Fir): `shape`, times the analogue response `1 + j 2 pi f tau`.
pub fn emphasis_taps(shape: LowPass, tau_s: f64, rate_hz: f64) -> Vec<f32> {
    const STEP: f64 = 1e-3;
    let half = shape.half_length(rate_hz) as i32 - 1;
    let slope =
        |at: f64| (shape.tap(at + STEP, rate_hz) - shape.tap(at - STEP, rate_hz)) / (2.0 * STEP);
    let tap = |at: f64| (shape.tap(at, rate_hz) + tau_s * rate_hz * slope(at)) as f32;
    (-half..=half).rev().map(f64::from).map(tap).collect()
}

/// A phase in radians, as a share of 2^64.
pub fn phase_of(radians: f64) -> u64 {
    (radians / TAU * 2f64.powi(64)) as i128 as u64
}
