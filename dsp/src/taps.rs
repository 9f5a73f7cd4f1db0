//! Design of FIR filters by the Kaiser window.
//!
//! A low-pass is `h[n] = w sinc(w n) I0(β √(1 - (n / half)²)) / I0(β)`, where w is twice the cut-off
//! over the rate. The numbers that give β and the length are Kaiser's own empirical ones.

use std::f64::consts::PI;

const MAX_BESSEL_TERMS: u32 = 40;
const NEGLIGIBLE_TERM: f64 = 1e-12;

/// The modified Bessel function of order zero, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    let mut sum = 0.0;
    for k in 1..MAX_BESSEL_TERMS {
        term *= (x / (2.0 * f64::from(k))).powi(2);
        if term <= NEGLIGIBLE_TERM {
            break;
        }
        sum += term;
    }
    1.0 + sum
}

/// The Kaiser window that holds side lobes `attenuation_db` down, at `position` from -1 to 1.
pub fn kaiser(position: f64, attenuation_db: f64) -> f64 {
    let excess = (attenuation_db - 21.0).max(0.0);
    let beta = if attenuation_db > 50.0 {
        0.1102 * (attenuation_db - 8.7)
    } else {
        0.5842 * excess.powf(0.4) + 0.07886 * excess
    };
    bessel_i0(beta * (1.0 - position * position).max(0.0).sqrt()) / bessel_i0(beta)
}

/// `sin(pi x) / (pi x)`.
pub fn sinc(x: f64) -> f64 {
    if x.abs() < 1e-9 { 1.0 } else { (PI * x).sin() / (PI * x) }
}

/// The shape of a low-pass of unit gain.
#[derive(Clone, Copy, Debug)]
pub struct LowPass {
    /// It is flat up to here.
    pub pass_hz: f64,
    /// It has its full attenuation from here.
    pub stop_hz: f64,
    /// How far down the stop band lies.
    pub attenuation_db: f64,
}

impl LowPass {
    /// How many samples the impulse response reaches to each side.
    pub fn half_length(&self, rate_hz: f64) -> usize {
        let transition = (self.stop_hz - self.pass_hz) / rate_hz;
        ((self.attenuation_db - 7.95) / (14.36 * transition) / 2.0).ceil().max(1.0) as usize
    }

    /// The impulse response, `samples` from its centre.
    pub fn tap(&self, samples: f64, rate_hz: f64) -> f64 {
        let width = (self.pass_hz + self.stop_hz) / rate_hz;
        let position = samples / self.half_length(rate_hz) as f64;
        let window = if position.abs() > 1.0 { 0.0 } else { kaiser(position, self.attenuation_db) };
        width * sinc(width * samples) * window
    }
}

/// A symmetric low-pass of odd length and unit gain, flat to `pass_hz` and `attenuation_db` down
/// from `stop_hz`.
pub fn low_pass(pass_hz: f64, stop_hz: f64, attenuation_db: f64, rate_hz: f64) -> Vec<f32> {
    let shape = LowPass { pass_hz, stop_hz, attenuation_db };
    let half = shape.half_length(rate_hz) as i32;
    let taps: Vec<f64> = (-half..=half).map(|n| shape.tap(n.into(), rate_hz)).collect();
    let gain: f64 = taps.iter().sum();
    taps.iter().map(|tap| (tap / gain) as f32).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Complex32, oscillator::Oscillator};

    #[test]
    fn low_pass_meets_its_mask() {
        let taps = low_pass(15e3, 19e3, 60.0, 192e3);
        for hz in (0..96_000).step_by(100).map(f64::from) {
            let tone = Oscillator::new(hz, 192e3);
            let gain = taps.iter().zip(0..).map(|(tap, n)| tone.at(n) * tap).sum::<Complex32>();
            assert!(hz > 15e3 || (gain.norm() - 1.0).abs() < 2e-3, "{hz} Hz");
            assert!(hz < 19e3 || gain.norm() < 1.2e-3, "{hz} Hz");
        }
    }
}
