//! The strongest echo in a channel's response, by the CLEAN method: find the highest peak of
//! `|Σ w(f) H(f) exp(j2π f τ)|`, subtract that path, and find the next.

use std::f32::consts::TAU;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::BAND;

use super::grid::STATION_LEN;

/// The delays that are tried, in microseconds.
const DELAYS_US: std::ops::Range<i16> = -15..310;
/// The response is sampled at one bin in this many, which tells those delays apart.
const STRIDE: usize = 8;
/// Each path is fitted again this many times with the other taken out.
const REFITS: usize = 4;
const REFIT_REACH_US: i16 = 3;
/// The weight w is the station's spectrum to this power. Lower resolves closer paths, and trusts the
/// skirts more.
const WEIGHT_EXPONENT: f32 = 0.4;

/// Its delay in seconds, and its power against the stronger path. `shape` is the station's share of
/// each band.
pub(super) fn strongest(response: &[Complex32], shape: &[f32], rate_hz: f64) -> Option<(f64, f32)> {
    let weights: Vec<f32> =
        shape.iter().flat_map(|share| [share.powf(WEIGHT_EXPONENT); BAND / STRIDE]).collect();
    let total: f32 = weights.iter().sum();
    let step = |delay_us: i16| {
        Complex32::cis(
            TAU * f32::from(delay_us) * 1e-6 * rate_hz as f32 * STRIDE as f32 / STATION_LEN as f32,
        )
    };
    let mut rest: Vec<Complex32> = response.iter().step_by(STRIDE).copied().collect();
    let mut paths = [(0, Complex32::ZERO); 2];
    for turn in 0..2 * REFITS {
        let path = &mut paths[turn % 2];
        add_path(&mut rest, step(path.0), path.1);
        path.1 = Complex32::ZERO;
        // Once both are found, each moves only a little.
        let delays_us =
            if turn < 2 { DELAYS_US } else { path.0 - REFIT_REACH_US..path.0 + REFIT_REACH_US + 1 };
        for delay_us in delays_us {
            let step = step(delay_us);
            let mut sum = Complex32::ZERO;
            for (value, weight) in rest.iter().zip(&weights).rev() {
                sum = sum * step + value * (weight / total);
            }
            if sum.norm_sqr() > path.1.norm_sqr() {
                *path = (delay_us, sum);
            }
        }
        add_path(&mut rest, step(path.0), -path.1);
    }
    let [(first_us, first), (second_us, second)] = paths;
    let ratio = second.norm_sqr() / first.norm_sqr();
    let delay_s = f64::from(first_us.abs_diff(second_us)) * 1e-6;
    ratio.is_normal().then_some((delay_s, ratio.min(1.0 / ratio)))
}

fn add_path(response: &mut [Complex32], step: Complex32, mut gain: Complex32) {
    for value in response {
        *value += gain;
        gain *= step.conj();
    }
}
