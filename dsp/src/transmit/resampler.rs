//! Band-limited resampling by a ratio that may be trimmed on the way.
//!
//! A filter by overlap-save sets the band and raises the rate by a whole factor, since its inverse
//! FFT is that much longer. A [`Spline`] then reads the result at any rate. The filter also makes
//! up for the droop of splines, which is sinc^4(f / rate) for each. Left and right go through the
//! FFTs together, as the two parts of a complex number.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::spline::Spline;
use crate::taps::{LowPass, sinc};

/// The spline's input rate over the band's edge, at least. Higher costs more and has weaker images.
const OVERSAMPLING: f64 = 10.5;
/// A block's length over the filter's, at least. Longer costs less, and delays more.
const BLOCK_RATIO: usize = 3;

/// Resamples two channels. Output 0 is at the time of input 0.
#[derive(Clone)]
pub struct Resampler {
    /// An FFT has no state that a panic could break.
    plan: Arc<AssertUnwindSafe<Plan>>,
    /// From `reach` frames before the next output.
    input: Vec<f32>,
    spline: Spline,
    /// Of the spline, at the nominal speed.
    step: f64,
    /// Output frames that the input so far stands for, less those given out.
    due: f64,
    outputs_per_input: f64,
    spectrum: Vec<Complex32>,
    oversampled: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

struct Plan {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    /// For each bin of the forward FFT.
    response: Vec<f32>,
    /// Input frames to each side of the filter's centre.
    reach: usize,
    factor: usize,
}

impl Resampler {
    /// Keeps `band`, which must stop within half of both rates. With `then_spline` it also makes
    /// up for a [`Spline`] that reads its output.
    pub fn new(band: LowPass, from_hz: f64, to_hz: f64, then_spline: bool) -> Self {
        let factor = (OVERSAMPLING * band.pass_hz / from_hz).ceil() as usize;
        let fast_hz = factor as f64 * from_hz;
        let reach = band.half_length(from_hz);
        let size = (BLOCK_RATIO * 2 * reach).next_power_of_two();
        let mut planner = FftPlanner::new();
        let forward = planner.plan_fft_forward(size);
        let inverse = planner.plan_fft_inverse(size * factor);

        let distance = |index: usize| index.min(size - index) as f64;
        let tap = |index| Complex32::from(band.tap(distance(index), from_hz) as f32);
        let mut spectrum: Vec<Complex32> = (0..size).map(tap).collect();
        forward.process(&mut spectrum);
        let droop = |bin: usize| {
            let hz = (distance(bin) * from_hz / size as f64).min(band.stop_hz);
            (sinc(hz / fast_hz) * if then_spline { sinc(hz / to_hz) } else { 1.0 }).powi(4) as f32
        };
        let response = (0..size).map(|bin| spectrum[bin].re / droop(bin) / size as f32).collect();

        let scratch = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Self {
            plan: Arc::new(AssertUnwindSafe(Plan { forward, inverse, response, reach, factor })),
            input: vec![0.0; 2 * reach],
            spline: Spline::new(fast_hz, to_hz),
            step: fast_hz / to_hz,
            due: 0.0,
            outputs_per_input: to_hz / from_hz,
            spectrum,
            oversampled: vec![Complex32::ZERO; size * factor],
            scratch: vec![Complex32::ZERO; scratch],
        }
    }

    /// Reads the input this many times as fast as its nominal rate says; near 1.
    pub fn set_speed(&mut self, speed: f64) {
        self.spline.set_step(self.step * speed);
        self.outputs_per_input = self.plan.factor as f64 / (self.step * speed);
    }

    /// Takes left and right in turn, and appends the outputs of the blocks that they complete.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(input);
        let first = output.len();
        let size = self.spectrum.len();
        let mut used = 0;
        while let Some(block) = self.input.get(used..used + 2 * size) {
            self.spectrum.copy_from_slice(bytemuck::cast_slice(block));
            self.filter_block(output);
            used += 2 * (size - 2 * self.plan.reach);
        }
        self.input.drain(..used);
        self.due += (input.len() / 2) as f64 * self.outputs_per_input;
        self.due -= ((output.len() - first) / 2) as f64;
    }

    fn filter_block(&mut self, output: &mut Vec<f32>) {
        let plan = &self.plan;
        plan.forward.process_with_scratch(&mut self.spectrum, &mut self.scratch);
        for (bin, gain) in self.spectrum.iter_mut().zip(&plan.response) {
            *bin *= gain;
        }
        let (positive, negative) = self.spectrum.split_at(self.spectrum.len() / 2);
        let length = self.oversampled.len();
        self.oversampled.fill(Complex32::ZERO);
        self.oversampled[..positive.len()].copy_from_slice(positive);
        self.oversampled[length - negative.len()..].copy_from_slice(negative);
        plan.inverse.process_with_scratch(&mut self.oversampled, &mut self.scratch);
        let wrapped = plan.reach * plan.factor;
        self.spline
            .process(bytemuck::cast_slice(&self.oversampled[wrapped..length - wrapped]), output);
    }

    /// Appends the outputs up to the end of the input, so that another stream can follow at once.
    pub fn finish(mut self, output: &mut Vec<f32>) {
        let length = output.len() + 2 * self.due.round() as usize;
        self.process(&vec![0.0; 4 * self.spectrum.len()], output);
        output.truncate(length);
    }
}

impl fmt::Debug for Resampler {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Resampler").field("step", &self.step).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    const TO_HZ: f64 = 192e3;

    fn resampled(tone_hz: f64, from_hz: f64, speed: f64, chunk: usize) -> Vec<f32> {
        let stop_hz = (from_hz / 2.0).min(16.5e3);
        let band = LowPass { pass_hz: stop_hz / 1.1, stop_hz, attenuation_db: 80.0 };
        let left = |n: u32| (TAU * tone_hz * f64::from(n) / from_hz).sin() as f32;
        let input: Vec<f32> = (0..from_hz as u32 / 5).flat_map(|n| [left(n), 0.0]).collect();
        let mut resampler = Resampler::new(band, from_hz, TO_HZ, false);
        resampler.set_speed(speed);
        let mut output = Vec::new();
        for chunk in input.chunks(chunk) {
            resampler.process(chunk, &mut output);
        }
        resampler.finish(&mut output);
        output
    }

    #[test]
    fn a_tone_keeps_its_phase_and_length_at_any_rate_and_speed_and_in_any_chunks() {
        for (from_hz, speed) in
            [(8e3, 1.0), (32e3, 1.0), (44.1e3, 1.001), (47_995.0, 1.0), (384e3, 1.0)]
        {
            let output = resampled(3000.0, from_hz, speed, 100_000);
            assert_eq!(output.len() / 2, (TO_HZ / 5.0 / speed).round() as usize, "{from_hz}");
            for (n, [left, right]) in
                output.as_chunks().0.iter().enumerate().skip(4000).take(30_000)
            {
                let wanted = (TAU * 3000.0 * speed * n as f64 / TO_HZ).sin() as f32;
                assert!((left - wanted).abs() < 5e-4 && right.abs() < 1e-5, "{from_hz} Hz at {n}");
            }
            assert!(resampled(3000.0, from_hz, speed, 14) == output);
        }
    }

    #[test]
    fn what_lies_above_the_band_is_gone() {
        let output = resampled(19e3, 44.1e3, 1.0, 4096);
        assert!(output[8000..60_000].iter().all(|value| value.abs() < 1e-4));
    }
}
