//! Band-limited resampling by a ratio that may be trimmed on the way.
//!
//! A sharp low-pass at the input's rate sets the band, a short polyphase filter raises the rate by
//! a whole factor, and a [`Spline`] reads that at any rate. The polyphase filter also makes up for
//! the droop of splines, which is 1 - (2 pi f / rate)^2 / 6 for each.

use super::spline::Spline;
use crate::fir::Fir;
use crate::taps::LowPass;

/// The spline's input rate over the band's edge, at least. Higher costs more and has weaker images.
const OVERSAMPLING: f64 = 10.5;

/// Resamples two channels. Output 0 is at the time of input 0.
#[derive(Clone, Debug)]
pub struct Resampler {
    band: Fir,
    /// One filter for each output between two inputs.
    phases: Vec<Fir>,
    spline: Spline,
    /// Of the spline, at the nominal speed.
    step: f64,
    /// Input frames that the filters hold back.
    reach: usize,
    /// Output frames that the input so far stands for, less those given out.
    due: f64,
    outputs_per_input: f64,
    filtered: Vec<f32>,
    phase: Vec<f32>,
    oversampled: Vec<f32>,
}

impl Resampler {
    /// Keeps `band`, which must stop within half of both rates. With `then_spline` it also makes
    /// up for a [`Spline`] that reads its output.
    pub fn new(band: LowPass, from_hz: f64, to_hz: f64, then_spline: bool) -> Self {
        let factor = (OVERSAMPLING * band.pass_hz / from_hz).ceil();
        let fast_hz = factor * from_hz;
        let half = band.half_length(from_hz) as i32;
        let band_taps = (-half..=half).map(|n| band.tap(n.into(), from_hz) as f32).collect();

        let images = LowPass { stop_hz: from_hz - band.stop_hz, ..band };
        // Short filters fall short of Kaiser's estimate of their length.
        let images = LowPass { attenuation_db: band.attenuation_db + 5.0, ..images };
        let later_droop = if then_spline { (fast_hz / to_hz).powi(2) } else { 0.0 };
        let lift = (1.0 + later_droop) / 6.0;
        let plain = |at: f64| images.tap(at, fast_hz);
        let tap =
            |at: f64| plain(at) - lift * (plain(at - 1.0) - 2.0 * plain(at) + plain(at + 1.0));
        let reach = (images.half_length(fast_hz) as f64 / factor).ceil() as i32 + 1;
        let phase = |offset: usize| {
            let at = |n: i32| offset as f64 - f64::from(n) * factor;
            Fir::new((-reach..=reach).map(|n| (factor * tap(at(n))) as f32).collect(), 2)
        };
        Self {
            band: Fir::new(band_taps, 2),
            phases: (0..factor as usize).map(phase).collect(),
            spline: Spline::new(fast_hz, to_hz),
            step: fast_hz / to_hz,
            reach: (half + reach) as usize,
            due: 0.0,
            outputs_per_input: to_hz / from_hz,
            filtered: Vec::new(),
            phase: Vec::new(),
            oversampled: Vec::new(),
        }
    }

    /// Reads the input this many times as fast as its nominal rate says; near 1.
    pub fn set_speed(&mut self, speed: f64) {
        self.spline.set_step(self.step * speed);
        self.outputs_per_input = self.phases.len() as f64 / (self.step * speed);
    }

    /// Takes left and right in turn, and appends the outputs that they complete.
    pub fn process(&mut self, input: &[f32], output: &mut Vec<f32>) {
        self.filtered.clear();
        self.band.process(input, &mut self.filtered);
        let factor = self.phases.len();
        for (offset, filter) in self.phases.iter_mut().enumerate() {
            self.phase.clear();
            filter.process(&self.filtered, &mut self.phase);
            self.oversampled.resize(factor * self.phase.len(), 0.0);
            let runs = self.oversampled.as_chunks_mut::<2>().0.chunks_exact_mut(factor);
            for (run, frame) in runs.zip(self.phase.as_chunks().0) {
                run[offset] = *frame;
            }
        }
        let first = output.len();
        self.spline.process(&self.oversampled, output);
        self.due += (input.len() / 2) as f64 * self.outputs_per_input;
        self.due -= ((output.len() - first) / 2) as f64;
    }

    /// Appends the outputs up to the end of the input, so that another stream can follow at once.
    pub fn finish(mut self, output: &mut Vec<f32>) {
        let length = output.len() + 2 * self.due.round() as usize;
        self.process(&vec![0.0; 2 * (self.reach + 4)], output);
        output.truncate(length);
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
                assert!((left - wanted).abs() < 2e-3 && *right == 0.0, "{from_hz} Hz at {n}");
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
