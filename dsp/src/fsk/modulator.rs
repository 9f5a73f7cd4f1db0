//! Bits to a burst of IQ, at any sample rate.
//!
//! Continuous-phase FSK: the phase is pi * index * sum of a_n q(t - n), with a_n = ±1 the bits and q
//! the integral of the frequency pulse.

use std::f64::consts::{PI, TAU};

use super::pulse::{self, REACH_BITS};

/// A transmitter. Its power rises over the four bits before a burst, and falls over four after.
#[derive(Clone, Copy, Debug)]
pub struct Modulator {
    /// Need not be whole.
    pub samples_per_bit: f64,
    /// The distance between the two tones, over the bit rate.
    pub index: f64,
    /// The error of the carrier, in cycles per bit.
    pub offset: f64,
    /// Full scale is 1.
    pub amplitude: f64,
}

impl Modulator {
    /// Appends one burst as interleaved I and Q, late by `delay` samples (from 0 to 1).
    pub fn burst(&self, bits: &[bool], delay: f64, iq: &mut Vec<f32>) {
        let ramp = REACH_BITS as f64;
        let span = bits.len() as f64 + 2.0 * ramp;
        let mut settled_bits = 0;
        let mut settled_turns = 0.0;
        for sample in 0..(span * self.samples_per_bit + delay).ceil() as usize {
            let elapsed = (sample as f64 - delay) / self.samples_per_bit;
            let time = elapsed - ramp - 0.5;
            while settled_bits < bits.len() && time - settled_bits as f64 >= ramp {
                settled_turns += f64::from(pulse::sign(bits[settled_bits]));
                settled_bits += 1;
            }
            let turning = &bits[settled_bits..bits.len().min(settled_bits + 2 * REACH_BITS)];
            let turns = settled_turns + pulse::turns(turning, time - settled_bits as f64);
            let (sin, cos) = (PI * self.index * turns + TAU * self.offset * elapsed).sin_cos();
            let rise = (elapsed.min(span - elapsed) / ramp).clamp(0.0, 1.0);
            let amplitude = self.amplitude * rise * rise * (3.0 - 2.0 * rise);
            iq.extend([(amplitude * cos) as f32, (amplitude * sin) as f32]);
        }
    }
}
