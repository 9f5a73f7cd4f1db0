//! Resampling of an oversampled signal by any ratio, with a cubic B-spline.
//!
//! At a fraction t past a sample, the four samples around it weigh (1 - t)^3 / 6,
//! (3t^3 - 6t^2 + 4) / 6, (-3t^3 + 3t^2 + 3t + 1) / 6 and t^3 / 6. The weights are positive and sum
//! to 1, so no output lies beyond the peaks of the input. The response is sinc^4(f / rate): at a
//! twelfth of the rate it droops by 0.4 dB, and images lie 83 dB down.

use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;

const FRACTION_BITS: u32 = 32;
const ONE: f64 = (1u64 << FRACTION_BITS) as f64;
const TAPS: usize = 4;
/// Six times the weights, as the factors of t^3, t^2, t and 1.
const POLYNOMIALS: [[f32; TAPS]; 4] =
    [[-1.0, 3.0, -3.0, 1.0], [3.0, -6.0, 3.0, 0.0], [-3.0, 0.0, 3.0, 0.0], [1.0, 4.0, 1.0, 0.0]];

/// Resamples two channels. Output 0 is at the time of input 0.
#[derive(Clone, Debug)]
pub struct Spline {
    /// From one frame before the next output.
    input: Vec<f32>,
    /// In frames of `input`, with `FRACTION_BITS` behind the point.
    position: u64,
    step: u64,
}

impl Spline {
    /// A resampler between two rates, which are both well above twice the signal's band.
    pub fn new(from_hz: f64, to_hz: f64) -> Self {
        Self { input: vec![0.0; 2], position: 0, step: (from_hz / to_hz * ONE).round() as u64 }
    }

    pub(super) fn set_step(&mut self, input_frames: f64) {
        self.step = (input_frames * ONE).round() as u64;
    }

    /// Takes left and right in turn, and appends the outputs that they complete.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(input);
        let starts = (self.input.len() / 2).saturating_sub(TAPS - 1) as u64;
        let count = (starts << FRACTION_BITS).saturating_sub(self.position).div_ceil(self.step);
        let first = output.len();
        output.resize(first + 2 * count as usize, 0.0);
        dispatch!(crate::simd::level(), simd => interpolate(simd, self, &mut output[first..]));
        self.position += count * self.step;
        let used = (self.position >> FRACTION_BITS).min(starts);
        self.input.drain(..2 * used as usize);
        self.position -= used << FRACTION_BITS;
    }
}

#[simd]
fn interpolate<S: Simd>(simd: S, spline: &Spline, output: &mut [f32]) {
    let for_both =
        |weights: [f32; TAPS]| -> [f32; 8] { std::array::from_fn(|n| weights[n / 2] / 6.0) };
    let [cubic, square, linear, constant] =
        POLYNOMIALS.map(|weights| f32x8::from_slice(simd, &for_both(weights)));
    let (input, step) = (&spline.input[..], spline.step);
    let mut position = spline.position;
    for frame in output.as_chunks_mut::<2>().0 {
        let t = f32x8::splat(simd, position as u32 as f32 * (1.0 / ONE) as f32);
        let weights = cubic.mul_add(t, square).mul_add(t, linear).mul_add(t, constant);
        let start = 2 * (position >> FRACTION_BITS) as usize;
        let (early, late) = (f32x8::from_slice(simd, &input[start..start + 8]) * weights).split();
        let sums = (early + late).to_array();
        *frame = [sums[0] + sums[2], sums[1] + sums[3]];
        position += step;
    }
}
