//! Band-pass filtering and decimation in one step, computing only the outputs that are kept.
//!
//! A polyphase FIR filter: with h the low-pass, f the centre and t = n · in / out,
//!
//! ```text
//! y[n] = Σ x[k] h(k - t) exp(-j2π f (k - t) / in)
//! ```
//!
//! One set of taps is kept for each of the fractional positions that t can take.

use std::f64::consts::TAU;
use std::sync::Arc;

use fearless_simd::{dispatch, f32x16, prelude::*};
use fearless_simd_macros::simd;
use num_complex::Complex32;

use crate::taps::LowPass;

const LANES: usize = 16;
/// Outputs whose sums leave their vectors together: a real and an imaginary part for each lane pair.
const BATCH: usize = LANES / 2;
/// Between input samples, outputs are placed finely enough to err by this much carrier phase.
const PHASE_STEP_TURNS: f64 = 1.0 / 256.0;
/// The precision of the reciprocal that turns a fraction into a position without a division.
const FRACTION_BITS: u32 = 48;

/// A vector of taps for the real part and one for the imaginary, each within one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Taps([[f32; LANES]; 2]);

/// Whether a stream is real, or I and Q in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Samples {
    /// One value a sample.
    Real = 1,
    /// Two values a sample.
    Complex = 2,
}

/// Keeps the band around a frequency, at a lower rate. Output `n` stands for time `n / out_hz`.
///
/// The band is not shifted: it lands where it aliases to, so at 0 Hz if its centre is a multiple of
/// the output rate.
#[derive(Clone, Debug)]
pub struct Decimator {
    /// `vectors` of them for each fractional position.
    taps: Arc<[Taps]>,
    vectors: usize,
    positions: u64,
    frame: usize,
    /// Each output lies `step / scale` input samples after the last.
    step: u64,
    scale: u64,
    /// Where the next output's window starts: values into `input`, and a fraction over `scale`.
    start: usize,
    fraction: u64,
    input: Vec<f32>,
    /// For each output of this call, its window's start and the start of its taps.
    windows: Vec<(usize, usize)>,
}

impl Decimator {
    /// Takes the band `center_hz` ± what `shape` passes from `in_hz` down to `out_hz`.
    pub fn new(samples: Samples, center_hz: f64, shape: LowPass, in_hz: f64, out_hz: f64) -> Self {
        let (step, scale) = ratio(in_hz, out_hz);
        let highest_hz = center_hz.abs() + shape.pass_hz;
        let positions = ((highest_hz / in_hz / PHASE_STEP_TURNS).ceil() as u64).clamp(1, scale);
        // Where one set of taps serves a range of positions, it is made for the middle of them.
        let middle = if positions < scale { 0.5 } else { 0.0 };
        let half = shape.half_length(in_hz);
        let frame = samples as usize;
        let vectors = ((2 * half + 1) * frame).div_ceil(LANES);
        let mut taps = vec![Taps([[0.0; LANES]; 2]); vectors * positions as usize];
        for (position, taps) in taps.chunks_mut(vectors).enumerate() {
            for sample in 0..=2 * half {
                let time =
                    sample as f64 - half as f64 - (position as f64 + middle) / positions as f64;
                let (sin, cos) = (-TAU * center_hz / in_hz * time).sin_cos();
                let gain = shape.tap(time, in_hz);
                // What I, and then Q, adds to the real and the imaginary part of the output.
                let weights = [[cos, sin], [-sin, cos]];
                for (value, parts) in weights[..frame].iter().enumerate() {
                    let at = sample * frame + value;
                    taps[at / LANES].0[0][at % LANES] = (gain * parts[0]) as f32;
                    taps[at / LANES].0[1][at % LANES] = (gain * parts[1]) as f32;
                }
            }
        }
        Self {
            taps: taps.into(),
            vectors,
            positions,
            frame,
            step,
            scale,
            start: 0,
            fraction: 0,
            input: vec![0.0; half * frame],
            windows: Vec::new(),
        }
    }

    /// Appends the outputs that `input` completes.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<Complex32>) {
        self.input.extend_from_slice(input);
        self.place_windows();
        let first = output.len();
        let count = self.windows.len();
        self.windows.resize(count.next_multiple_of(BATCH), (0, 0));
        output.resize(first + self.windows.len(), Complex32::ZERO);
        let sums = bytemuck::cast_slice_mut(&mut output[first..]);
        dispatch!(crate::simd::level(), simd => filter(simd, self, sums));
        output.truncate(first + count);
        let used = self.start.min(self.input.len());
        self.input.drain(..used);
        self.start -= used;
    }

    /// Appends the outputs that the end of the input left waiting.
    pub fn finish(&mut self, output: &mut Vec<Complex32>) {
        self.process(&vec![0.0; self.vectors * LANES], output);
    }

    fn place_windows(&mut self) {
        self.windows.clear();
        let whole = (self.step / self.scale) as usize * self.frame;
        let part = self.step % self.scale;
        let per_fraction = (self.positions << FRACTION_BITS).div_ceil(self.scale);
        let Some(last) = self.input.len().checked_sub(self.vectors * LANES) else {
            return;
        };
        let mut start = self.start;
        let mut fraction = self.fraction;
        if part == 0 && start <= last {
            self.windows.extend((0..(last - start) / whole + 1).map(|n| (start + n * whole, 0)));
            start += self.windows.len() * whole;
        }
        while start <= last {
            let position = ((fraction * per_fraction) >> FRACTION_BITS).min(self.positions - 1);
            self.windows.push((start, position as usize * self.vectors));
            fraction += part;
            let carry = fraction >= self.scale;
            fraction -= u64::from(carry) * self.scale;
            start += whole + usize::from(carry) * self.frame;
        }
        self.start = start;
        self.fraction = fraction;
    }
}

/// `numerator / denominator` in lowest terms, to the millihertz.
fn ratio(numerator: f64, denominator: f64) -> (u64, u64) {
    let quotient = numerator / denominator;
    if (quotient - quotient.round()).abs() < 1e-9 {
        return (quotient.round() as u64, 1);
    }
    let [numerator, denominator] = [numerator, denominator].map(|hz| (hz * 1e3).round() as u64);
    let divisor = greatest_common_divisor(numerator, denominator);
    (numerator / divisor, denominator / divisor)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[simd]
fn filter<S: Simd>(simd: S, decimator: &Decimator, sums: &mut [f32]) {
    /// The sums of neighbouring lanes of `a`, then of `b`.
    #[inline(always)]
    fn fold<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
        a.unzip_low(b) + a.unzip_high(b)
    }
    /// Four outputs, each part spread over two lanes. Outputs at one position load their taps once.
    #[inline(always)]
    fn four<S: Simd, const SHARED: bool>(
        simd: S,
        decimator: &Decimator,
        windows: &[(usize, usize)],
    ) -> f32x16<S> {
        let vectors = decimator.vectors;
        let mut inputs: [&[[f32; LANES]]; 4] = [&[]; 4];
        let mut taps: [&[Taps]; 4] = [&[]; 4];
        for output in 0..4 {
            inputs[output] = &decimator.input[windows[output].0..].as_chunks().0[..vectors];
            taps[output] = &decimator.taps[if SHARED { 0 } else { windows[output].1 }..][..vectors];
        }
        let mut sums = [[f32x16::splat(simd, 0.0); 2]; 4];
        for vector in 0..vectors {
            for output in 0..4 {
                let input = f32x16::from_slice(simd, &inputs[output][vector]);
                let Taps([real, imaginary]) = &taps[output][vector];
                sums[output][0] = input.mul_add(f32x16::from_slice(simd, real), sums[output][0]);
                sums[output][1] =
                    input.mul_add(f32x16::from_slice(simd, imaginary), sums[output][1]);
            }
        }
        let [a, b, c, d] = sums;
        fold(fold(fold(a[0], a[1]), fold(b[0], b[1])), fold(fold(c[0], c[1]), fold(d[0], d[1])))
    }
    let batches = decimator.windows.as_chunks::<BATCH>().0;
    for (windows, sums) in batches.iter().zip(sums.chunks_exact_mut(LANES)) {
        let (low, high) = if decimator.positions == 1 {
            (
                four::<S, true>(simd, decimator, windows),
                four::<S, true>(simd, decimator, &windows[4..]),
            )
        } else {
            (
                four::<S, false>(simd, decimator, windows),
                four::<S, false>(simd, decimator, &windows[4..]),
            )
        };
        fold(low, high).store_slice(sums);
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::noise::Noise;

    const SHAPE: LowPass = LowPass { pass_hz: 2e3, stop_hz: 7e3, attenuation_db: 60.0 };

    /// The scalar twin: one output, straight from the definition.
    fn output_at(time: f64, input: &[Complex64], center_hz: f64, rate_hz: f64) -> Complex64 {
        let turn = |offset: f64| Complex64::cis(-TAU * center_hz / rate_hz * offset);
        let offsets = (0..).map(|sample| f64::from(sample) - time);
        input.iter().zip(offsets).map(|(x, at)| x * SHAPE.tap(at, rate_hz) * turn(at)).sum()
    }

    #[test]
    fn agrees_with_its_scalar_twin_in_any_chunks() {
        let mut noise = Noise::new(1);
        let values: Vec<f32> = (0..3000).map(|_| noise.gaussian()).collect();
        for (samples, rate_hz, tolerance) in [
            (Samples::Real, 171e3, 1e-5),
            (Samples::Real, 192e3, 1e-3),
            (Samples::Real, 200_001.5, 2e-2),
            (Samples::Complex, 250e3, 1e-3),
        ] {
            let run = |size| {
                let mut decimator = Decimator::new(samples, 57e3, SHAPE, rate_hz, 9500.0);
                let mut output = Vec::new();
                for chunk in values.chunks(size) {
                    decimator.process(chunk, &mut output);
                }
                output
            };
            let complex =
                |x: &[f32]| Complex64::new(x[0].into(), x.get(1).map_or(0.0, |q| *q).into());
            let input: Vec<Complex64> = values.chunks(samples as usize).map(complex).collect();
            let whole = run(values.len());
            assert!(whole.len() > 50);
            for (n, fast) in whole.iter().enumerate() {
                let slow = output_at(n as f64 * rate_hz / 9500.0, &input, 57e3, rate_hz);
                let error = Complex64::new(fast.re.into(), fast.im.into()) - slow;
                assert!(error.norm() < tolerance, "{rate_hz} Hz, output {n}: {error}");
            }
            assert!([2, 14, 1000].iter().all(|size| run(*size) == whole));
        }
    }
}
