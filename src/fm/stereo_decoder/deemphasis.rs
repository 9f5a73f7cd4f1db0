//! De-emphasis, 1 / (1 + sτ), as H(z) = g (1 + b/z) / (1 - a/z), after a DC blocker.
//!
//! The pole is the analogue one, a = exp(-T/τ). The zero makes the gain exact at a quarter of the
//! sample rate, which keeps it within 0.2 dB up to 15 kHz.

use std::f64::consts::TAU;

/// Mistuning shows as DC. Higher removes it sooner, but thins the bass.
const DC_CORNER_HZ: f64 = 3.0;
/// Keeps the states of a silent signal out of the subnormal numbers, which are slow.
const FLOOR: f32 = 1e-18;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deemphasis {
    gain: f32,
    zero: f32,
    pole: f32,
    dc_weight: f32,
    dc: f32,
    last_input: f32,
    last_output: f32,
}

impl Deemphasis {
    /// A time constant of 0 leaves the treble as it is.
    pub(super) fn new(microseconds: f64, rate_hz: f64) -> Self {
        let tau_s = microseconds * 1e-6;
        let pole = (-1.0 / (tau_s * rate_hz)).exp();
        let quarter_power = 1.0 / (1.0 + (TAU * rate_hz / 4.0 * tau_s).powi(2));
        // Solves (1 + b²) / (1 + b)² = ratio.
        let ratio = quarter_power * (1.0 + pole * pole) / (1.0 - pole).powi(2);
        let zero = (1.0 - ratio) / (ratio + (2.0 * ratio - 1.0).sqrt());
        Self {
            gain: ((1.0 - pole) / (1.0 + zero)) as f32,
            zero: zero as f32,
            pole: pole as f32,
            dc_weight: (TAU * DC_CORNER_HZ / rate_hz) as f32,
            dc: 0.0,
            last_input: 0.0,
            last_output: 0.0,
        }
    }

    pub(super) fn next(&mut self, value: f32) -> f32 {
        self.dc += self.dc_weight * (value + FLOOR - self.dc);
        let input = value - self.dc;
        self.last_output =
            self.gain * (input + self.zero * self.last_input) + self.pole * self.last_output;
        self.last_input = input;
        self.last_output
    }
}
