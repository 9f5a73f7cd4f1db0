use std::f64::consts::TAU;

use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;
use num_complex::Complex64;

use super::*;
use crate::fm::front_end::{FrontEnd, FrontEndMode, Width};

const SECONDS: f64 = 0.8;

/// A tone on the left alone, straight from BS.450, by a clock that runs 100 ppm fast.
fn left_only(tone_hz: f64, amplitude: f64, pilot: f64, rate_hz: f64) -> Vec<f32> {
    let sample = |index: usize| {
        let time = index as f64 / rate_hz;
        let theta = TAU * PILOT_HZ * 1.0001 * time + 1.0;
        let half = amplitude / 2.0 * (TAU * tone_hz * time).sin();
        (half + half * (2.0 * theta).sin() + pilot * theta.sin()) as f32
    };
    (0..(SECONDS * rate_hz) as usize).map(sample).collect()
}

fn decode(mpx: &[f32], mut decoder: StereoDecoder, chunk: usize) -> Vec<f32> {
    let mut sound = Vec::new();
    for piece in mpx.chunks(chunk) {
        decoder.process(piece, &mut sound);
    }
    decoder.finish(&mut sound);
    sound
}

/// The tone's level on the left and on the right, from 0.5 to 0.7 s.
fn levels_db(sound: &[f32], tone_hz: f64) -> [f64; 2] {
    [0, 1].map(|side| {
        let term = |frame: usize| {
            Complex64::cis(TAU * tone_hz * frame as f64 / SOUND_RATE_HZ)
                * f64::from(sound[2 * frame + side])
        };
        20.0 * ((24_000..33_600).map(term).sum::<Complex64>().norm() / 4800.0).log10()
    })
}

#[test]
fn separates_and_deemphasises_at_any_rate() {
    for (rate_hz, tone_hz, microseconds) in
        [(128e3, 100.0, 50.0), (171e3, 1e3, 75.0), (192e3, 14e3, 50.0), (250_001.0, 6e3, 0.0)]
    {
        let decoder = StereoDecoder::new(rate_hz, Origin::Recording, microseconds);
        let sound = decode(&left_only(tone_hz, 0.9, 0.09, rate_hz), decoder, 5000);
        assert_eq!(sound.len(), 2 * 38_400);
        let [left, right] = levels_db(&sound, tone_hz);
        let expected =
            -10.0 * ((1.0 + (TAU * tone_hz * microseconds * 1e-6).powi(2)) / 0.81).log10();
        assert!((left - expected).abs() < 0.2, "{tone_hz} Hz: {left} dB, not {expected}");
        assert!(left - right > 55.0, "{tone_hz} Hz: {} dB", left - right);
    }
}

/// The separation of a tone that went over the air, with the carrier this far above the noise in
/// 200 kHz.
fn separation_on_air_db(tone_hz: f64, amplitude: f64, cnr_db: f32) -> f64 {
    let rate_hz = 1.2e6;
    let mut iq = Vec::new();
    let sent = left_only(tone_hz, amplitude, 0.09, rate_hz);
    Modulator::new(200e3, FULL_DEVIATION_HZ, rate_hz).process(&sent, 1.0, &mut iq);
    let mut noise = Noise::new(1);
    let deviation = (3.0 * 10f32.powf(-cnr_db / 10.0)).sqrt();
    for value in &mut iq {
        *value += deviation * noise.gaussian();
    }
    let mut front_end =
        FrontEnd::tuned(rate_hz, 200e3, FrontEndMode::Adaptive, Width::Wide).unwrap();
    let mut mpx = Vec::new();
    front_end.process(&iq, &mut mpx);
    front_end.finish(&mut mpx);
    let decoder = StereoDecoder::new(front_end.mpx_rate_hz(), Origin::Discriminator, 50.0);
    let [left, right] = levels_db(&decode(&mpx, decoder, 5000), tone_hz);
    left - right
}

#[test]
fn a_strong_station_is_stereo_and_a_weak_one_mono() {
    let strong = [(1e3, 0.9), (1e3, 0.45), (10e3, 0.45), (400.0, 0.9)]
        .map(|(tone_hz, amplitude)| separation_on_air_db(tone_hz, amplitude, 45.0));
    assert!(strong.iter().all(|db| *db > 45.0), "{strong:?}");
    let middling = separation_on_air_db(1e3, 0.45, 21.0);
    assert!((3.0..20.0).contains(&middling), "{middling}");
    assert!(separation_on_air_db(1e3, 0.45, 12.0).abs() < 0.5);
}

#[test]
fn without_a_pilot_it_is_mono_in_any_chunks() {
    let mpx = left_only(1e3, 0.9, 0.0, 171e3);
    let decoder = StereoDecoder::new(171e3, Origin::Recording, 50.0);
    let sound = decode(&mpx, decoder.clone(), mpx.len());
    assert!(sound.chunks(2).all(|frame| frame[0] == frame[1]));
    assert!(levels_db(&sound, 1e3)[0] > -8.0);
    assert_eq!(decode(&mpx, decoder, 777), sound);
}

#[test]
fn a_tone_too_strong_for_a_pilot_is_none_where_the_scale_is_known() {
    for (pilot, origin, expected) in [
        (0.09, Origin::Discriminator, true),
        (0.3, Origin::Discriminator, false),
        (0.3, Origin::Recording, true),
    ] {
        let mut detector = PilotDetector::new(171e3, origin);
        detector.process(&left_only(1e3, 0.5, pilot, 171e3));
        assert_eq!(detector.is_present(), expected, "{pilot} from {origin:?}");
    }
}
