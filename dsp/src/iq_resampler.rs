//! IQ from one sample rate to any other, retuned on the way: a polyphase band-pass filter keeps the
//! wanted band, and an oscillator at the output rate moves it to the middle.

use num_complex::Complex32;

use crate::decimator::{Decimator, Samples};
use crate::oscillator::Oscillator;
use crate::taps::LowPass;

/// The filter is flat to this share of the lower rate, and stops all that would fold into it.
const PASS_SHARE: f64 = 0.35;
const ATTENUATION_DB: f64 = 55.0;
/// Samples between exact values of the oscillator.
const RUN: usize = 256;

/// A resampler with no delay: output 0 is at the time of input 0.
pub struct IqResampler {
    filter: Decimator,
    oscillator: Oscillator,
    run: Vec<Complex32>,
    run_start: Complex32,
    outputs: u64,
    output: Vec<Complex32>,
}

impl IqResampler {
    /// Moves what lies `offset_hz` above the middle of the input to the middle of the output.
    pub fn new(from_hz: f64, to_hz: f64, offset_hz: f64) -> Self {
        let [pass_hz, stop_hz] = [PASS_SHARE, 1.0 - PASS_SHARE].map(|n| n * from_hz.min(to_hz));
        let shape = LowPass { pass_hz, stop_hz, attenuation_db: ATTENUATION_DB };
        let oscillator = Oscillator::new(-offset_hz, to_hz);
        Self {
            filter: Decimator::new(Samples::Complex, offset_hz, shape, from_hz, to_hz),
            oscillator,
            run: (0..RUN as u64).map(|sample| oscillator.at(sample)).collect(),
            run_start: Complex32::ONE,
            outputs: 0,
            output: Vec::new(),
        }
    }

    /// Takes interleaved I and Q and returns the same. `None` is [`Self::finish`].
    pub fn process(&mut self, iq: Option<&[f32]>) -> &[f32] {
        self.output.clear();
        match iq {
            Some(iq) => self.filter.process(iq, &mut self.output),
            None => self.filter.finish(&mut self.output),
        }
        for sample in &mut self.output {
            let within = (self.outputs % RUN as u64) as usize;
            if within == 0 {
                self.run_start = self.oscillator.at(self.outputs);
            }
            *sample *= self.run_start * self.run[within];
            self.outputs += 1;
        }
        bytemuck::cast_slice(&self.output)
    }

    /// Ends the stream, and returns what the filter still holds.
    pub fn finish(&mut self) -> &[f32] {
        self.process(None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TO_HZ: f64 = 2_083_334.0;

    fn resampled(tone_hz: f64, from_hz: f64, offset_hz: f64, chunk: usize) -> Vec<Complex32> {
        let tone = Oscillator::new(tone_hz, from_hz);
        let input: Vec<Complex32> = (0..5000).map(|n| tone.at(n)).collect();
        let (mut resampler, mut output) =
            (IqResampler::new(from_hz, TO_HZ, offset_hz), Vec::<Complex32>::new());
        for iq in input.chunks(chunk) {
            output.extend(bytemuck::cast_slice::<_, Complex32>(
                resampler.process(Some(bytemuck::cast_slice(iq))),
            ));
        }
        output
    }

    #[test]
    fn a_tone_keeps_its_phase_at_any_rate_and_in_any_chunks() {
        for (from_hz, offset_hz) in [(1.8e6, 0.0), (2.4e6, -300e3), (10e6, 2e6)] {
            let output = resampled(offset_hz + 600e3, from_hz, offset_hz, 5000);
            assert!((output.len() as f64 - 5000.0 * TO_HZ / from_hz).abs() < 20.0);
            let wanted = Oscillator::new(600e3, TO_HZ);
            assert!(output.iter().zip(0..).skip(10).all(|(z, n)| (z - wanted.at(n)).norm() < 0.04));
            assert_eq!(resampled(offset_hz + 600e3, from_hz, offset_hz, 7), output);
        }
    }

    #[test]
    fn what_would_fold_into_the_channel_is_40_db_down() {
        for tone_hz in [1.4e6, -2e6, 4.1e6] {
            assert!(resampled(tone_hz, 10e6, 0.0, 5000)[10..].iter().all(|z| z.norm() < 0.01));
        }
    }
}
