//! A short tune that loops, so that each station of the demo has a sound of its own.

use std::f32::consts::TAU;

use biphase_dsp::noise::Noise;

pub(super) const RATE_HZ: u32 = 48_000;
const NOTES: usize = 64;
/// Semitones above the key note. No two notes of a pentatonic scale clash.
const SCALE: [f32; 8] = [0.0, 2.0, 4.0, 7.0, 9.0, 12.0, 14.0, 16.0];
const BASS_LINE: [f32; 4] = [-12.0, -15.0, -19.0, -17.0];
const NOTES_PER_BASS_NOTE: usize = 4;
const HARMONICS: u16 = 5;
/// Without a gentle start, each note would click.
const ATTACK_S: f32 = 0.004;

/// Left and right in turn.
pub(super) fn compose(seed: u64) -> Vec<f32> {
    let mut chance = Noise::new(seed);
    let key_hz = 220.0 * semitones(chance.below(10) as f32);
    let beat = RATE_HZ as usize / 1000 * (150 + chance.below(130));
    let mut frames = vec![[0.0; 2]; NOTES * beat];
    for note in 0..NOTES {
        let hz = key_hz * semitones(SCALE[chance.below(SCALE.len())]);
        let balance = 0.1 + 0.1 * chance.below(9) as f32;
        pluck(&mut frames, note * beat, 3 * beat, hz, balance);
        if note % NOTES_PER_BASS_NOTE == 0 {
            let bass = BASS_LINE[note / (2 * NOTES_PER_BASS_NOTE) % BASS_LINE.len()];
            pluck(&mut frames, note * beat, 6 * beat, key_hz * semitones(bass), 0.5);
        }
    }
    frames.into_flattened()
}

fn semitones(count: f32) -> f32 {
    (count / 12.0).exp2()
}

/// Adds a note that dies away within `length` frames, its higher harmonics sooner.
fn pluck(frames: &mut [[f32; 2]], start: usize, length: usize, hz: f32, balance: f32) {
    for age in 0..length {
        let age_s = age as f32 / RATE_HZ as f32;
        let decay = (1.0 - age as f32 / length as f32).powi(2);
        // sin((n + 1)x) = 2 cos(x) sin(nx) - sin((n - 1)x) gives each harmonic from the last two.
        let (mut sine, cosine) = (TAU * (hz * age_s).fract()).sin_cos();
        let mut sine_below = 0.0;
        let mut level = 0.45 * (age_s / ATTACK_S).min(1.0);
        let mut sample = 0.0;
        for harmonic in 1..=HARMONICS {
            level *= decay;
            sample += level * sine / f32::from(harmonic);
            let sine_above = 2.0 * cosine * sine - sine_below;
            sine_below = sine;
            sine = sine_above;
        }
        let frame = &mut frames[(start + age) % frames.len()];
        frame[0] += sample * (1.0 - balance);
        frame[1] += sample * balance;
    }
}
