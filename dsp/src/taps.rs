//! Design of FIR filters by the Kaiser window.

use std::f64::consts::PI;

/// The modified Bessel function of order zero, by its power series.
fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    1.0 + (1..40)
        .map(|k| {
            term *= (x / (2.0 * f64::from(k))).powi(2);
            term
        })
        .sum::<f64>()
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

/// A symmetric low-pass of odd length and unit gain, flat to `pass_hz` and `attenuation_db` down
/// from `stop_hz`.
pub fn low_pass(pass_hz: f64, stop_hz: f64, attenuation_db: f64, rate_hz: f64) -> Vec<f32> {
    let transition = (stop_hz - pass_hz) / rate_hz;
    let half = ((attenuation_db - 7.95) / (14.36 * transition) / 2.0).ceil().max(1.0) as i32;
    let width = (pass_hz + stop_hz) / rate_hz;
    let taps: Vec<f64> = (-half..=half)
        .map(f64::from)
        .map(|n| sinc(width * n) * kaiser(n / f64::from(half), attenuation_db))
        .collect();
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
