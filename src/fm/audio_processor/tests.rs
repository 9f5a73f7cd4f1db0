use std::f64::consts::TAU;

use biphase_dsp::noise::Noise;

use super::*;

const AUDIO_HZ: f64 = 44_100.0;
const MPX_HZ: f64 = 128_000.0;
const PLAIN: Settings = Settings {
    tau_s: 75e-6,
    gain: 1.0,
    has_agc: false,
    ceiling: 0.88,
    max_power: None,
    is_stereo: true,
};

fn tone(hz: f64, amplitude: f64, seconds: f64, rate_hz: f64) -> Vec<f32> {
    let sample = |n| (amplitude * (TAU * hz * f64::from(n) / rate_hz).sin()) as f32;
    (0..(seconds * rate_hz) as u32).map(sample).collect()
}

/// The left channel, for mono audio.
fn processed(settings: Settings, audio: &[f32], chunk: usize) -> Vec<f32> {
    let mut processor = AudioProcessor::new(settings, MPX_HZ);
    let mut output = Vec::new();
    for chunk in audio.chunks(chunk) {
        processor.process(chunk, 1, AUDIO_HZ, &mut output).unwrap();
    }
    processor.finish(&mut output);
    output.into_iter().step_by(2).collect()
}

/// The level of a tone, over 20 ms from `start_s`.
fn level_db(signal: &[f32], hz: f64, start_s: f64) -> f64 {
    let part = &signal[(start_s * MPX_HZ) as usize..][..2560];
    let sum = |wave: fn(f64) -> f64| -> f64 {
        let at = |n: u32| wave(TAU * hz * f64::from(n) / MPX_HZ);
        part.iter().zip(0..).map(|(value, n)| f64::from(*value) * at(n)).sum()
    };
    20.0 * (sum(f64::sin).hypot(sum(f64::cos)) / 1280.0).log10()
}

#[test]
fn a_sibilant_does_not_duck_the_programme() {
    let mut audio = tone(400.0, 0.5, 1.0, AUDIO_HZ);
    for (sample, hiss) in audio[22_050..].iter_mut().zip(tone(8000.0, 0.4, 0.12, AUDIO_HZ)) {
        *sample += hiss;
    }
    let output = processed(PLAIN, &audio, 4096);
    let before = level_db(&output, 400.0, 0.3);
    for start_s in [0.5, 0.55, 0.6, 0.65] {
        let ducked_db = before - level_db(&output, 400.0, start_s);
        assert!(ducked_db < 0.7, "{ducked_db} dB at {start_s} s");
    }
    assert!(output.iter().all(|value| value.abs() <= PLAIN.ceiling * 1.0001));
}

#[test]
fn all_stages_give_the_same_in_any_chunks() {
    let settings = Settings { has_agc: true, max_power: Some(0.02), gain: 3.0, ..PLAIN };
    let mut audio = vec![0.0; 10_000];
    Noise::new(1).add(0.3, &mut audio);
    let whole = processed(settings, &audio, usize::MAX);
    for chunk in [1, 7, 4096] {
        assert!(processed(settings, &audio, chunk) == whole, "chunks of {chunk}");
    }
}

#[test]
fn tracks_of_different_rates_join_with_no_gap_and_keep_their_pitch() {
    let mut processor = AudioProcessor::new(Settings { tau_s: 0.0, ..PLAIN }, MPX_HZ);
    let mut output = Vec::new();
    for rate_hz in [44_100.0, 48_000.0, 8000.0, 96_000.0] {
        processor.process(&tone(500.0, 0.5, 0.1, rate_hz), 1, rate_hz, &mut output).unwrap();
    }
    let left: Vec<f32> = output.into_iter().step_by(2).collect();
    // 2 ms are one cycle.
    let strays = left[2560..].windows(257).map(|cycle| (cycle[0] - cycle[256]).abs());
    assert!(strays.fold(0.0, f32::max) < 0.03 && left.len() > 50_000);
}

#[test]
fn the_agc_brings_loud_and_quiet_together_and_leaves_a_pause_alone() {
    let settings = Settings { has_agc: true, ..PLAIN };
    let parts = [(0.9, 3.0), (0.001, 3.0), (0.05, 12.0)];
    let audio =
        parts.map(|(amplitude, seconds)| tone(400.0, amplitude, seconds, AUDIO_HZ)).concat();
    let output = processed(settings, &audio, 4096);
    let [loud, pause, quiet] = [2.9, 5.9, 17.9].map(|start_s| level_db(&output, 400.0, start_s));
    assert!((loud - quiet).abs() < 1.5, "{loud} and {quiet} dB");
    assert!(pause < -65.0, "{pause} dB");
}

#[test]
fn damaged_samples_are_silence() {
    let output = processed(PLAIN, &[f32::NAN, f32::INFINITY, 1e30].repeat(1000), 4096);
    assert!(!output.is_empty() && output.iter().all(|value| *value == 0.0));
}
