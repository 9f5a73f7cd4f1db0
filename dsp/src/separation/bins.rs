//! Arithmetic on whole spectra.

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use num_complex::Complex32;

/// Bins that share one figure of power or of weight.
pub const BAND: usize = 32;
/// The mean square of the Hann window whose mean is 1.
pub const HANN_POWER: f32 = 1.5;

/// The Wiener equaliser `G = scale · conj(H) t / (|H|² t + 1 - t)`.
///
/// `shares` holds t for each band: the signal's share of the power, where `|H|` is 1. It is
/// interpolated between the middles of the bands, which keeps the impulse response short.
pub fn wiener(response: &[Complex32], shares: &[f32], scale: f32, gains: &mut [Complex32]) {
    #[simd]
    fn kernel<S: Simd>(_: S, h: &[Complex32], shares: &[f32], scale: f32, g: &mut [Complex32]) {
        const HALF: usize = BAND / 2;
        g.fill(Complex32::ZERO);
        let responses = h[HALF..].as_chunks::<BAND>().0;
        let gains = g[HALF..].as_chunks_mut::<BAND>().0;
        for ((h, g), ends) in responses.iter().zip(gains).zip(shares.windows(2)) {
            let slope = (ends[1] - ends[0]) / BAND as f32;
            for (bin, (h, g)) in h.iter().zip(g).enumerate() {
                let share = ends[0] + slope * bin as i32 as f32;
                let divisor = h.norm_sqr() * share + (1.0 - share) + f32::EPSILON;
                *g = h.conj() * (scale * share / divisor);
            }
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, response, shares, scale, gains));
}

/// `output = a · b · scale`.
pub fn multiply(a: &[Complex32], b: &[Complex32], scale: f32, output: &mut [Complex32]) {
    #[simd]
    fn kernel<S: Simd>(_: S, a: &[Complex32], b: &[Complex32], scale: f32, out: &mut [Complex32]) {
        for ((a, b), out) in a.iter().zip(b).zip(out) {
            *out = a * b * scale;
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, a, b, scale, output));
}

/// `output = base + a · b`.
pub fn multiply_add(
    base: &[Complex32],
    a: &[Complex32],
    b: &[Complex32],
    output: &mut [Complex32],
) {
    #[simd]
    fn kernel<S: Simd>(
        _: S,
        base: &[Complex32],
        a: &[Complex32],
        b: &[Complex32],
        output: &mut [Complex32],
    ) {
        for (((base, a), b), output) in base.iter().zip(a).zip(b).zip(output) {
            *output = base + a * b;
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, base, a, b, output));
}

/// `sum += values · scale`.
pub fn accumulate(values: &[Complex32], scale: f32, sum: &mut [Complex32]) {
    #[simd]
    fn kernel<S: Simd>(_: S, values: &[f32], scale: f32, sum: &mut [f32]) {
        for (value, sum) in values.iter().zip(sum) {
            *sum += value * scale;
        }
    }
    let values = bytemuck::cast_slice(values);
    let sum = bytemuck::cast_slice_mut(sum);
    dispatch!(crate::simd::level(), simd => kernel(simd, values, scale, sum));
}

/// Nesterov's step: `ahead = new + momentum · (new - last)`, and `last = new`.
pub fn extrapolate(
    new: &[Complex32],
    momentum: f32,
    last: &mut [Complex32],
    ahead: &mut [Complex32],
) {
    #[simd]
    fn kernel<S: Simd>(_: S, new: &[f32], momentum: f32, last: &mut [f32], ahead: &mut [f32]) {
        for ((new, last), ahead) in new.iter().zip(last).zip(ahead) {
            *ahead = new + momentum * (new - *last);
            *last = *new;
        }
    }
    let new = bytemuck::cast_slice(new);
    let last = bytemuck::cast_slice_mut(last);
    let ahead = bytemuck::cast_slice_mut(ahead);
    dispatch!(crate::simd::level(), simd => kernel(simd, new, momentum, last, ahead));
}

/// Takes `response · source · scale` out of `residual`, in place of what was `subtracted` before.
pub fn replace(
    response: &[Complex32],
    source: &[Complex32],
    scale: f32,
    subtracted: &mut [Complex32],
    residual: &mut [Complex32],
) {
    #[simd]
    fn kernel<S: Simd>(
        _: S,
        response: &[Complex32],
        source: &[Complex32],
        scale: f32,
        subtracted: &mut [Complex32],
        residual: &mut [Complex32],
    ) {
        for (((h, s), old), residual) in response.iter().zip(source).zip(subtracted).zip(residual) {
            let new = h * s * scale;
            *residual += *old - new;
            *old = new;
        }
    }
    dispatch!(crate::simd::level(), simd => kernel(simd, response, source, scale, subtracted, residual));
}

/// The spectrum that the same samples have under a Hann window of mean 1. The end bins become 0.
pub fn hann(spectrum: &[Complex32], windowed: &mut Vec<Complex32>) {
    #[simd]
    fn kernel<S: Simd>(_: S, values: &[f32], windowed: &mut [f32]) {
        let around = values.iter().zip(&values[2..]).zip(&values[4..]);
        for (((below, value), above), windowed) in around.zip(&mut windowed[2..]) {
            *windowed = value - 0.5 * (below + above);
        }
    }
    windowed.clear();
    windowed.resize(spectrum.len(), Complex32::ZERO);
    if spectrum.len() > 2 {
        let values = bytemuck::cast_slice(spectrum);
        let windowed = bytemuck::cast_slice_mut(windowed);
        dispatch!(crate::simd::level(), simd => kernel(simd, values, windowed));
    }
}

/// The sum of `|x|²` over each whole band.
pub fn band_powers(values: &[Complex32], powers: &mut Vec<f32>) {
    #[simd]
    fn kernel<S: Simd>(simd: S, values: &[f32], powers: &mut [f32]) {
        use fearless_simd::prelude::*;
        for (band, power) in values.as_chunks::<{ 2 * BAND }>().0.iter().zip(powers) {
            let mut sum = S::f32s::splat(simd, 0.0);
            for values in band.chunks_exact(S::f32s::LEN) {
                let values = S::f32s::from_slice(simd, values);
                sum = values.mul_add(values, sum);
            }
            *power = sum.reduce_sum();
        }
    }
    powers.resize(values.len() / BAND, 0.0);
    let values = bytemuck::cast_slice(values);
    dispatch!(crate::simd::level(), simd => kernel(simd, values, powers));
}

/// The sum of `|x|²` over all whole bands.
pub fn power(values: &[Complex32]) -> f32 {
    let mut powers = Vec::new();
    band_powers(values, &mut powers);
    powers.iter().sum()
}
