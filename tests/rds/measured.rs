//! The transmitter's signal, measured with nothing but sums of sines and an FFT.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::common::random_bytes;
use crate::{assert_has, bytes, piped, run};

const RATE_HZ: f64 = 192_000.0;
const AUDIO_HZ: f64 = 44_100.0;

/// In kilohertz of deviation.
fn mpx(flags: &str, input: Vec<u8>) -> Vec<f64> {
    let output =
        bytes(run(&format!("encode - -o f32 --exact --seconds 1.5 {flags}")).write_stdin(input));
    output.as_chunks().0.iter().map(|value| 75.0 * f64::from(f32::from_le_bytes(*value))).collect()
}

/// Raw stereo audio, in a file so that nothing depends on how soon it arrives.
fn with_audio(flags: &str, audio: &[u8]) -> Vec<f64> {
    let file = tempfile::Builder::new().suffix(".raw").tempfile().unwrap();
    std::fs::write(&file, audio).unwrap();
    mpx(&format!("--audio {} {flags}", file.path().display()), Vec::new())
}

fn left_tone(hz: f64, amplitude: f64) -> Vec<u8> {
    let left =
        |n| (32_767.0 * amplitude * (TAU * hz * f64::from(n) / AUDIO_HZ).sin()).round() as i16;
    (0..88_200).flat_map(|n| [left(n), 0]).flat_map(i16::to_le_bytes).collect()
}

fn window(n: usize, length: usize) -> f64 {
    (PI * n as f64 / length as f64).sin().powi(4) * 8.0 / 3.0
}

/// Amplitude and phase against a sine, over the last second.
fn tone(signal: &[f64], hz: f64) -> Complex64 {
    let (length, start) = (RATE_HZ as usize, signal.len() - RATE_HZ as usize);
    let term = |n| {
        signal[start + n]
            * window(n, length)
            * Complex64::cis(-TAU * hz * (start + n) as f64 / RATE_HZ)
    };
    (0..length).map(term).sum::<Complex64>() * Complex64::i() * 2.0 / length as f64
}

/// The subcarrier's phase against the pilot's third harmonic, give or take 180 degrees.
fn rds_phase_degrees(rds: &[f64], pilot: Complex64, pilot_hz: f64) -> f64 {
    let squared: Vec<f64> = rds.iter().map(|value| value * value).collect();
    (tone(&squared, 6.0 * pilot_hz) * Complex64::i() / pilot.powi(6)).arg().to_degrees() / 2.0
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

#[test]
fn pilot_and_subcarrier_have_their_level_and_phase() {
    for degrees in [0.0, 37.0, 85.0] {
        let signal = mpx(&format!("--rds-phase {degrees}"), Vec::new());
        let pilot = tone(&signal, 19e3);
        assert!((pilot.norm() / 6.75 - 1.0).abs() < 0.001);
        let sine = |n: usize| (pilot * Complex64::cis(TAU * 19e3 * n as f64 / RATE_HZ)).im;
        let rds: Vec<f64> = signal.iter().enumerate().map(|(n, value)| value - sine(n)).collect();
        assert!((rds_phase_degrees(&rds, pilot, 19e3) - degrees).abs() < 0.1);
    }
    // Blocks of zeros have long runs of them, in which the envelope is a plain sine.
    let zeros = mpx("--groups - --rds-only --rds-level 3", b"0000 0000 0000 0000\n".repeat(20));
    let run_of_zeros =
        &zeros[(30.0 / 1187.5 * RATE_HZ) as usize..][..(8.0 / 1187.5 * RATE_HZ) as usize];
    let peak = 2.0
        * (run_of_zeros.iter().map(|value| value * value).sum::<f64>() / run_of_zeros.len() as f64)
            .sqrt();
    assert!((peak / 3.0 - 1.0).abs() < 0.005, "{peak}");
}

#[test]
fn nothing_spills_even_where_a_16_bit_file_loops() {
    let once = bytes(&mut run("encode - -o mpx --seconds 2 --config fixtures/station.toml"));
    let signal: Vec<f64> =
        once.repeat(2).as_chunks().0.iter().map(|it| i16::from_le_bytes(*it).into()).collect();
    let (fft, mut density) = (rustfft::FftPlanner::new().plan_fft_forward(4096), [0.0; 2048]);
    for block in signal.windows(4096).step_by(1024) {
        let mut bins: Vec<Complex64> =
            block.iter().enumerate().map(|(n, it)| (it * window(n, 4096)).into()).collect();
        fft.process(&mut bins);
        density.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    let bins = || (0..).map(|bin| f64::from(bin) * RATE_HZ / 4096.0).zip(density);
    let band: Vec<f64> =
        bins().filter(|(hz, _)| (hz - 57e3).abs() < 2400.0).map(|(_, it)| it).collect();
    let outside = bins().filter(|(hz, _)| (hz - 57e3).abs() > 3e3 && (hz - 19e3).abs() > 500.0);
    let spill = outside.map(|(_, it)| it).fold(0.0, f64::max)
        / (band.iter().sum::<f64>() / band.len() as f64);
    println!("spill {:.1} dB", decibels(spill.sqrt()));
    assert!(decibels(spill.sqrt()) < -70.0);
}

#[test]
fn stereo_channels_stay_apart() {
    let signal = with_audio("", &left_tone(1000.0, 0.5));
    let pilot = tone(&signal, 19e3).arg();
    let carrier = |n: usize| 2.0 * (2.0 * (TAU * 19e3 * n as f64 / RATE_HZ + pilot)).sin();
    let difference: Vec<f64> =
        signal.iter().enumerate().map(|(n, value)| value * carrier(n)).collect();
    let (sum, difference) = (tone(&signal, 1000.0), tone(&difference, 1000.0));
    let separation = decibels((sum + difference).norm() / (sum - difference).norm());
    println!("separation {separation:.0} dB");
    assert!(sum.norm() > 15.0 && separation > 60.0);
}

#[test]
fn audio_is_flat_after_de_emphasis_and_stays_off_the_pilot() {
    for tau_us in [50.0, 75.0] {
        let level = |hz: f64| {
            let signal = with_audio(&format!("--preemphasis {tau_us}"), &left_tone(hz, 0.1));
            decibels(tone(&signal, hz).norm() / (TAU * hz * tau_us * 1e-6).hypot(1.0))
        };
        let [reference, levels @ .., beyond] = [1e3, 30.0, 5e3, 12e3, 15e3, 18e3].map(level);
        println!("{tau_us} us: {:.3?} dB", levels.map(|level| level - reference));
        assert!(
            levels.iter().all(|level| (level - reference).abs() < 0.1) && beyond < reference - 70.0
        );
    }
}

#[test]
fn full_scale_noise_neither_clips_nor_hurts_the_data() {
    let signal = with_audio("--audio-gain 20 --preemphasis 75", &random_bytes(400_000));
    let peak = signal.iter().fold(0.0, |peak, value| value.abs().max(peak));
    assert!((65.0..75.0).contains(&peak), "{peak}");
    let samples: Vec<u8> = signal.iter().flat_map(|value| (*value as f32).to_le_bytes()).collect();
    assert_has(
        &piped(&samples, "decode -i f32 -r 192k --no-fec --summary"),
        &[("/block_counts/clean", "68")],
    );
}

#[test]
fn mixed_rds_locks_to_a_pilot_that_is_off_frequency() {
    let pilot_hz = 19_004.0;
    let wave = |n: u32, hz: f64, shift: f64| (TAU * hz * f64::from(n) / RATE_HZ + shift).sin();
    let given: Vec<f32> = (0..288_000)
        .map(|n| (0.09 * wave(n, pilot_hz, 2.0) + 0.7 * wave(n, 14_900.0, 0.0)) as f32)
        .collect();
    let file = tempfile::Builder::new().suffix(".f32").tempfile().unwrap();
    std::fs::write(&file, bytemuck::cast_slice(&given)).unwrap();
    let mixed = mpx(&format!("--mix {} -r 192k --rds-phase 30", file.path().display()), Vec::new());
    let rds: Vec<f64> =
        mixed.iter().zip(&given).map(|(mixed, given)| mixed - 75.0 * f64::from(*given)).collect();
    assert!((rds_phase_degrees(&rds, tone(&mixed, pilot_hz), pilot_hz) - 30.0).abs() < 0.5);
    assert!(rds.iter().all(|value| value.abs() < 2.2));
}
