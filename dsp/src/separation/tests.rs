//! Each kernel beside its slow twin.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use super::bins::{self, BAND};
use super::*;
use crate::noise::Noise;

fn noise(len: usize, seed: u64) -> Vec<Complex32> {
    let mut noise = Noise::new(seed);
    (0..len).map(|_| Complex32::new(noise.gaussian(), noise.gaussian())).collect()
}

/// The discrete Fourier transform by its definition: forward for a `sign` of -1.
fn dft(values: &[Complex32], sign: f64) -> Vec<Complex32> {
    let bin = |k: usize| {
        let mut sum = Complex64::ZERO;
        for (n, value) in values.iter().enumerate() {
            let turn = Complex64::cis(sign * TAU * (k * n) as f64 / values.len() as f64);
            sum += Complex64::new(value.re.into(), value.im.into()) * turn;
        }
        Complex32::new(sum.re as f32, sum.im as f32)
    };
    (0..values.len()).map(bin).collect()
}

#[track_caller]
fn assert_close(fast: &[Complex32], slow: impl Fn(usize) -> Complex32, tolerance: f32) {
    for (at, fast) in fast.iter().enumerate() {
        assert!((fast - slow(at)).norm() < tolerance, "at {at}: {fast} against {}", slow(at));
    }
}

#[test]
fn arithmetic_on_bins_agrees_with_its_formulas() {
    let [a, b, c, d] = [1, 2, 3, 4].map(|seed| noise(101, seed));
    let mut first = c.clone();
    let mut second = d.clone();
    bins::replace(&a, &b, 0.5, &mut first, &mut second);
    assert_close(&first, |k| a[k] * b[k] * 0.5, 1e-5);
    assert_close(&second, |k| d[k] + c[k] - a[k] * b[k] * 0.5, 1e-5);
    bins::multiply(&a, &b, 2.0, &mut first);
    bins::accumulate(&c, -3.0, &mut first);
    assert_close(&first, |k| a[k] * b[k] * 2.0 - c[k] * 3.0, 1e-5);
    bins::multiply_add(&a, &b, &c, &mut first);
    assert_close(&first, |k| a[k] + b[k] * c[k], 1e-5);
    first.clone_from(&b);
    bins::extrapolate(&a, 0.25, &mut first, &mut second);
    assert_eq!(first, a);
    assert_close(&second, |k| a[k] * 1.25 - b[k] * 0.25, 1e-5);
    let mut powers = Vec::new();
    bins::band_powers(&a, &mut powers);
    assert_eq!(powers.len(), 3);
    for (power, band) in powers.iter().zip(a.chunks(BAND)) {
        assert!((power - band.iter().map(Complex32::norm_sqr).sum::<f32>()).abs() < 1e-3);
    }
}

#[test]
fn the_wiener_equaliser_runs_from_the_inverse_to_nothing() {
    let response = noise(5 * BAND, 1);
    let mut gains = response.clone();
    bins::wiener(&response, &[0.8, 0.8, 0.8, 0.0, 0.0], 2.0, &mut gains);
    let h = &response[BAND..];
    assert_close(&gains[BAND..2 * BAND], |k| h[k].conj() * 2.0 / (h[k].norm_sqr() + 0.25), 1e-4);
    assert_close(&gains[4 * BAND..], |_| Complex32::ZERO, 1e-9);
}

#[test]
fn the_window_in_frequency_is_hanns_in_time() {
    let samples = noise(64, 1);
    let window = |n: usize| 1.0 - (TAU * n as f64 / 64.0).cos() as f32;
    let slow = dft(&(0..64).map(|n| samples[n] * window(n)).collect::<Vec<_>>(), -1.0);
    let mut fast = Vec::new();
    bins::hann(&dft(&samples, -1.0), &mut fast);
    assert_close(&fast[1..63], |k| slow[k + 1], 1e-4);
}

#[test]
fn least_squares_recovers_what_made_the_last_column() {
    const ROWS: usize = 48;
    let wanted = [0.5, -2.0, 1.0, 3.0, -0.25];
    let mut matrix: Vec<f32> = noise(5 * ROWS, 1).iter().map(|z| z.re).collect();
    for row in 0..ROWS {
        matrix.push((0..5).map(|column| matrix[column * ROWS + row] * wanted[column]).sum());
    }
    let mut products = Vec::new();
    least_squares::gram(&matrix, ROWS, &mut products);
    let mut normal: Vec<f64> = (0..25).map(|at| products[at / 5 * 6 + at % 5].into()).collect();
    let mut found: Vec<f64> = products[30..35].iter().map(|sum| f64::from(*sum)).collect();
    assert!(least_squares::solve(&mut normal, &mut found));
    assert!(found.iter().zip(wanted).all(|(found, wanted)| (*found as f32 - wanted).abs() < 1e-4));
    assert!(!least_squares::solve(&mut [1.0, 0.0, 2.0, 1.0], &mut [1.0, 1.0]));
}

/// A frame of FM whose phase is a sum of tones, each a bin and an index.
fn fm(len: usize, tones: &[(usize, f64)]) -> Vec<Complex32> {
    let sample = |n: usize| {
        let tone =
            |(bin, index): &(usize, f64)| index * (TAU * (bin * n) as f64 / len as f64).sin();
        let phase = tones.iter().map(tone).sum::<f64>() + TAU / 2.0 * n as f64;
        Complex32::new(phase.cos() as f32, phase.sin() as f32)
    };
    (0..len).map(sample).collect()
}

#[test]
fn remodulation_keeps_the_low_tones_and_drops_the_high_ones_and_the_envelope() {
    let mut received = fm(256, &[(1, 30.0), (19, 0.8), (50, 0.3), (127, 0.1)]);
    for (sample, gain) in received.iter_mut().zip(noise(256, 1)) {
        *sample *= 2.0 + 0.3 * gain.re;
    }
    let mut remodulator = Remodulator::new(256);
    let filter = remodulator.filter(|bin| f32::from(bin > 32));
    let mut spectrum = dft(&received, -1.0);
    remodulator.process(&filter, &mut spectrum);
    let slow = fm(256, &[(1, 30.0), (19, 0.8)]);
    assert_close(&dft(&spectrum, 1.0), |n| slow[n], 3e-4);
}

#[test]
fn an_echo_is_found_blindly() {
    const LEN: usize = 4096;
    let echo = Complex32::new(0.3, -0.4);
    let sent = fm(LEN, &[(5, 40.0), (31, 5.0), (77, 1.5), (162, 0.4), (301, 0.3), (487, 0.1)]);
    let received: Vec<Complex32> =
        (0..LEN).map(|n| sent[n] + echo * sent[(n + LEN - 9) % LEN]).collect();
    let mut transform = Transform::new(LEN);
    let mut remodulator = Remodulator::new(LEN);
    let filter = remodulator.filter(|bin| f32::from(bin >= 512));
    let rejection = [0.0, 1.0, 1.0, 1.0];
    let mut estimator = ChannelEstimator::new(-2..12);
    let [mut bins, mut response, mut regressor] = [0; 3].map(|_| vec![Complex32::ZERO; LEN]);
    let mut errors = Vec::new();
    for step in 0..20 {
        bins.fill(Complex32::ZERO);
        for (delay, tap) in estimator.taps() {
            bins[delay.rem_euclid(LEN as isize) as usize] = tap;
        }
        transform.forward(&bins, &mut response);
        let equalise = |bins: &mut [Complex32], scale: f32| {
            for (bin, h) in bins.iter_mut().zip(&response) {
                *bin *= h.conj() * scale / (h.norm_sqr() + 1e-4);
            }
        };
        transform.forward(&received, &mut bins);
        equalise(&mut bins, 1.0 / LEN as f32);
        remodulator.process(&filter, &mut bins);
        equalise(&mut bins, 1.0);
        transform.inverse(&bins, &mut regressor);
        errors.push(
            remodulator.received().iter().map(|y| (y.norm() - 1.0).abs()).fold(0.0, f32::max),
        );
        let start = 100 + step % 3 * 1000;
        let observation = Observation {
            remodulator: &remodulator,
            regressor: &regressor,
            level: 1.0,
            start,
            rejection: &rejection,
        };
        estimator.process(observation, 0.5, &mut Vec::new());
    }
    assert!(errors[0] > 0.4 && errors[19] < 0.01, "{errors:?}");
}

#[test]
fn the_blanker_takes_sparks_and_leaves_noise_and_bursts() {
    let mut clean = noise(20_000, 1);
    for sample in &mut clean[8000..9000] {
        *sample *= 30.0;
    }
    let mut samples = clean.clone();
    for at in [3, 5000, 5001, 19_999] {
        samples[at] = Complex32::new(40.0, -9.0);
    }
    assert!(blank_impulses(&mut samples) >= 3);
    assert!([3, 5000, 5001, 19_999].iter().all(|at| samples[*at] == Complex32::ZERO));
    assert_eq!(samples[10..4990], clean[10..4990]);
    assert_eq!(samples[8100..8900], clean[8100..8900]);
}

#[test]
fn two_signals_on_one_frequency_are_parted() {
    let stronger = fm(4096, &[(5, 40.0), (31, 5.0), (162, 0.4), (301, 0.2)]);
    let weaker = fm(4096, &[(3, 70.0), (43, 3.0), (162, -0.4), (340, 0.2)]);
    let mut samples: Vec<Complex32> =
        stronger.iter().zip(&weaker).map(|(a, b)| a + b * 0.7).collect();
    let mut other = samples.clone();
    PairSplitter::new(480e3).process(0.7, 0.002, &mut samples, &mut other);
    for (found, sent) in [(samples, stronger), (other, weaker)] {
        let right = found.iter().zip(&sent).filter(|(a, b)| (*a - *b).norm() < 0.2).count();
        assert!(right > 3700, "{right}");
    }
}
