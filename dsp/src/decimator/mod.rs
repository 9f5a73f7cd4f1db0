//! Band-pass filtering and decimation in one step, computing only the outputs that are kept.
//!
//! A polyphase FIR filter: with h the low-pass, f the centre and t = n · in / out,
//!
//! ```text
//! y[n] = Σ x[k] h(k - t) exp(-j2π f (k - t) / in)
//! ```

mod mixing;
mod polyphase;
mod ratio;

use mixing::MixingDecimator;
use num_complex::Complex32;
use polyphase::PolyphaseDecimator;

use crate::taps::LowPass;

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
pub struct Decimator(Method);

#[derive(Clone, Debug)]
enum Method {
    Mixing(MixingDecimator),
    Polyphase(PolyphaseDecimator),
}

impl Decimator {
    /// Takes the band `center_hz` ± what `shape` passes from `in_hz` down to `out_hz`.
    pub fn new(samples: Samples, center_hz: f64, shape: LowPass, in_hz: f64, out_hz: f64) -> Self {
        if let (Samples::Complex, (decimation, 1)) = (samples, ratio::ratio(in_hz, out_hz))
            && let Some(mixing) = MixingDecimator::new(center_hz, shape, in_hz, decimation as usize)
        {
            return Self(Method::Mixing(mixing));
        }
        Self(Method::Polyphase(PolyphaseDecimator::new(
            samples as usize,
            center_hz,
            shape,
            in_hz,
            out_hz,
        )))
    }

    /// Appends the outputs that `input` completes.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<Complex32>) {
        match &mut self.0 {
            Method::Mixing(decimator) => decimator.process(input, output),
            Method::Polyphase(decimator) => decimator.process(input, output),
        }
    }

    /// Appends the outputs that the end of the input left waiting.
    pub fn finish(&mut self, output: &mut Vec<Complex32>) {
        let window_len = match &self.0 {
            Method::Mixing(decimator) => decimator.window_len(),
            Method::Polyphase(decimator) => decimator.window_len(),
        };
        self.process(&vec![0.0; window_len], output);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use num_complex::Complex64;

    use super::*;
    use crate::noise::Noise;

    const SHAPE: LowPass = LowPass { pass_hz: 2e3, stop_hz: 7e3, attenuation_db: 60.0 };

    const CENTER_HZ: f64 = 56e3;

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
            (Samples::Complex, 190e3, 1e-5),
            (Samples::Complex, 152e3, 1e-5),
        ] {
            let run = |size| {
                let mut decimator = Decimator::new(samples, CENTER_HZ, SHAPE, rate_hz, 9500.0);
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
                let slow = output_at(n as f64 * rate_hz / 9500.0, &input, CENTER_HZ, rate_hz);
                let error = Complex64::new(fast.re.into(), fast.im.into()) - slow;
                assert!(error.norm() < tolerance, "{rate_hz} Hz, output {n}: {error}");
            }
            assert!([1, 2, 7, 1000].iter().all(|size| run(*size) == whole));
        }
    }
}
