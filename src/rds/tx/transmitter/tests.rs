use super::*;
use crate::rds::tx::TestNoise;

const RATE_HZ: f64 = 192_000.0;

fn station() -> Station {
    let mut station = Station::new(0x6204);
    station.set("rt", "The same in any chunks").unwrap();
    station
}

fn filled(mut transmitter: Transmitter, chunk: usize) -> Vec<f32> {
    let mut signal = vec![0.0; 60_001];
    for chunk in signal.chunks_mut(chunk) {
        transmitter.fill(chunk);
    }
    signal
}

#[test]
fn mpx_and_iq_are_the_same_in_any_chunks() {
    let noise = Some(TestNoise { ebn0_db: 10.0, seed: 1 });
    let options = TransmitOptions { noise, ..TransmitOptions::default() };
    let mpx = Transmitter::mpx(&station(), RATE_HZ, &options).unwrap();
    let iq = Transmitter::iq(&station(), 250e3, 20e3, &options).unwrap();
    for transmitter in [mpx, iq] {
        let whole = filled(transmitter.clone(), usize::MAX);
        for chunk in [1, 7, 4096] {
            assert!(filled(transmitter.clone(), chunk) == whole, "chunks of {chunk}");
        }
    }
}

#[test]
fn a_mix_is_the_same_in_any_chunks() {
    let pilot = |n| 0.09 * (std::f64::consts::TAU * 19_002.0 * f64::from(n) / RATE_HZ).cos() as f32;
    let given: Vec<f32> = (0..50_000).map(pilot).collect();
    let mixed = |chunk| {
        let mut transmitter = Transmitter::new(&station(), RATE_HZ).unwrap();
        let mut output = Vec::new();
        for chunk in given.chunks(chunk) {
            transmitter.mix(chunk, &mut output);
        }
        transmitter.finish_mix(&mut output);
        assert!(transmitter.has_found_pilot() && output.len() == given.len());
        output
    };
    let whole = mixed(usize::MAX);
    assert!(whole != given);
    for chunk in [1, 7, 4096] {
        assert!(mixed(chunk) == whole, "chunks of {chunk}");
    }
}

#[test]
fn a_station_with_no_pi_keeps_the_one_on_the_air() {
    let mut transmitter = Transmitter::new(&station(), RATE_HZ).unwrap();
    transmitter.update(&Station::from_toml("ps = 'NO PI'").unwrap());
    let group = transmitter.groups().next_group().unwrap();
    assert_eq!([group[0], group[3]], [0x6204, u16::from_be_bytes(*b"NO")]);
}

#[test]
fn levels_that_cannot_be_sent_are_refused() {
    for rds_hz in [74e3, -1.0, f64::NAN] {
        let mut options = TransmitOptions::default();
        options.levels.rds_hz = rds_hz;
        assert!(Transmitter::mpx(&station(), RATE_HZ, &options).is_err(), "{rds_hz}");
    }
}

#[test]
fn audio_and_a_logo_are_the_same_in_any_chunks_and_stay_within_full_scale() {
    let logo = Some(b"\x89PNG\r\n\x1A\n and so on".to_vec());
    let options = TransmitOptions { logo, audio_gain_db: 20.0, ..TransmitOptions::default() };
    let mut transmitter = Transmitter::mpx(&station(), RATE_HZ, &options).unwrap();
    let mut audio = vec![0.0; 20_000];
    Noise::new(3).add(0.3, &mut audio);
    transmitter.push_audio(&audio, 2, 44_100.0).unwrap();
    let whole = filled(transmitter.clone(), usize::MAX);
    let peak = |part: &[f32]| part.iter().fold(0.0, |peak, value| value.abs().max(peak));
    assert!((0.7..=1.0).contains(&peak(&whole)) && peak(&whole[50_000..]) < 0.21);
    for chunk in [7, 4096] {
        assert!(filled(transmitter.clone(), chunk) == whole, "chunks of {chunk}");
    }
}

#[test]
fn commands_set_the_carriers_and_the_audio_gives_way() {
    let mut station = station();
    let options = TransmitOptions { audio_gain_db: 20.0, ..TransmitOptions::default() };
    let mut transmitter = Transmitter::mpx(&station, RATE_HZ, &options).unwrap();
    let peak = |transmitter: &Transmitter| {
        filled(transmitter.clone(), 4096).iter().fold(0.0, |peak, value| value.abs().max(peak))
    };
    station.carrier_levels = Some([0.15; 5]);
    station.is_rds_off = true;
    transmitter.update(&station);
    assert!((peak(&transmitter) - 0.15).abs() < 1e-3);
    station.is_rds_off = false;
    transmitter.update(&station);
    transmitter.push_audio(&[0.5; 2000], 1, 8000.0).unwrap();
    assert!((0.9..=1.0).contains(&peak(&transmitter)));
}
