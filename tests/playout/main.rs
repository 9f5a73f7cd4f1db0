//! `encode` as a station uses it: playlists, pipes, sound cards and a logo.

#[path = "../common/mod.rs"]
mod common;
mod formats;
mod outputs;
#[cfg(unix)]
mod pipes;
mod playlists;

use std::f64::consts::TAU;
use std::io::Cursor;
use std::path::Path;

use assert_cmd::assert::Assert;

const RATE_HZ: f64 = 128_000.0;
/// The stretch over which a tone is looked for.
const WINDOW_S: f64 = 0.02;
/// Raw float MPX at that rate, on standard output.
const TO_STDOUT: &str = "- -o f32 -r 128k --pi 6204";

/// `biphase` in a folder, with arguments that hold no spaces.
fn biphase(folder: &Path, words: &str) -> assert_cmd::Command {
    let mut command = common::biphase();
    command.args(words.split_whitespace()).current_dir(folder);
    command
}

/// A WAV of a tone at half of full scale.
fn wav(tone_hz: f64, seconds: f64, rate_hz: u32, channels: u16) -> Vec<u8> {
    let sample_format = hound::SampleFormat::Int;
    let spec =
        hound::WavSpec { channels, sample_rate: rate_hz, bits_per_sample: 16, sample_format };
    let mut file = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    for n in 0..(seconds * f64::from(rate_hz)) as u32 * u32::from(channels) {
        let time_s = f64::from(n / u32::from(channels)) / f64::from(rate_hz);
        writer.write_sample((16_384.0 * (TAU * tone_hz * time_s).sin()) as i16).unwrap();
    }
    writer.finalize().unwrap();
    file.into_inner()
}

fn floats(bytes: &[u8]) -> Vec<f32> {
    bytes.as_chunks().0.iter().map(|value| f32::from_le_bytes(*value)).collect()
}

fn amplitude(signal: &[f32], hz: f64, rate_hz: f64) -> f64 {
    let (mut along, mut across) = (0.0, 0.0);
    for (value, n) in signal.iter().zip(0..) {
        let (sin, cos) = (TAU * hz * f64::from(n) / rate_hz).sin_cos();
        along += f64::from(*value) * sin;
        across += f64::from(*value) * cos;
    }
    2.0 * f64::hypot(along, across) / signal.len() as f64
}

/// The tones in a multiplex, in their order and with their seconds. They must be multiples of
/// 100 Hz up to 900. Silence is 0, and anything else is 1. What lasts under 0.1 s is left out.
fn tones(mpx: &[f32]) -> Vec<(u32, f64)> {
    let name = |window: &[f32]| {
        // Means over 32 samples keep the tones, and lose pilot and RDS.
        let slow: Vec<f32> = window.chunks(32).map(|it| it.iter().sum::<f32>() / 32.0).collect();
        let is_quiet = slow.iter().all(|value| value.abs() < 0.02);
        let tone = (1..=9).find(|n| amplitude(&slow, f64::from(n * 100), RATE_HZ / 32.0) > 0.25);
        tone.map_or(u32::from(!is_quiet), |n| n * 100)
    };
    let names: Vec<u32> = mpx.chunks_exact((WINDOW_S * RATE_HZ) as usize).map(name).collect();
    let runs = names.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as f64 * WINDOW_S));
    runs.filter(|(_, seconds)| *seconds > 0.099).collect()
}

#[track_caller]
fn assert_tones(mpx: &[u8], expected: &[(u32, f64)]) {
    let heard = tones(&floats(mpx));
    let is_near = |(a, b): (&(u32, f64), &(u32, f64))| a.0 == b.0 && (a.1 - b.1).abs() < 0.09;
    assert!(heard.len() == expected.len() && heard.iter().zip(expected).all(is_near), "{heard:?}");
}

#[track_caller]
fn assert_plays(run: &Assert, expected: &[(u32, f64)]) {
    assert!(
        run.get_output().status.success(),
        "{}",
        String::from_utf8_lossy(&run.get_output().stderr)
    );
    assert_tones(&run.get_output().stdout, expected);
}
