//! The crowded band, through the library and through the program.

use std::process::Command;

use biphase::rds::{FrontEndMode, Options, Receiver, Station, Transmitter};
use biphase_dsp::fm::Modulator;
use biphase_dsp::noise::Noise;

const RATE_HZ: f64 = 600e3;
/// Time for nine groups.
const SAMPLES: usize = 480_000;

/// IQ of the stations, each a PI, an offset in hertz and an amplitude, with a tone for a programme.
fn band(stations: &[(u16, f64, f32)]) -> Vec<f32> {
    let mut band = vec![0.0; 2 * SAMPLES];
    Noise::new(1).add(0.03, &mut band);
    for (pi, offset_hz, amplitude) in stations {
        let mut mpx = vec![0.0; SAMPLES];
        Transmitter::new(&Station::new(*pi), RATE_HZ).unwrap().fill(&mut mpx);
        let step = f32::from(*pi) * 1e-7;
        for (n, value) in mpx.iter_mut().enumerate() {
            *value += 0.3 * (step * n as f32).sin() + 0.2 * (9.7 * step * n as f32).sin();
        }
        let mut iq = Vec::new();
        Modulator::new(*offset_hz, 75e3, RATE_HZ).process(&mpx, *amplitude, &mut iq);
        for (sum, value) in band.iter_mut().zip(iq) {
            *sum += value;
        }
    }
    band
}

/// The PI of each group that was heard in the middle of `iq`.
fn heard(iq: &[f32], mode: FrontEndMode) -> Vec<u16> {
    let mut options = Options::default();
    options.front_end = mode;
    let mut receiver = Receiver::iq(RATE_HZ, 0.0, options).unwrap();
    let mut groups = Vec::new();
    receiver.process(iq, &mut groups);
    receiver.finish(&mut groups);
    groups.iter().filter_map(|reception| reception.group.0[0]).collect()
}

#[test]
fn a_station_is_heard_beside_one_20_db_stronger() {
    let iq = band(&[(0x6204, 0.0, 1.0), (0xD3C2, 100e3, 10.0)]);
    assert!(!heard(&iq, FrontEndMode::Plain).contains(&0x6204));
    let pis = heard(&iq, FrontEndMode::default());
    assert!(pis.len() >= 8 && pis.iter().all(|pi| *pi == 0x6204), "{pis:04X?}");
}

#[test]
fn the_stronger_of_two_stations_on_one_frequency_is_heard() {
    let iq = band(&[(0x6204, 0.0, 1.0), (0xD3C2, 700.0, 0.7)]);
    let plain = heard(&iq, FrontEndMode::Plain);
    let pis = heard(&iq, FrontEndMode::default());
    assert!(plain.len() < 4, "{plain:04X?}");
    assert!(pis.len() >= 8 && pis.iter().all(|pi| *pi == 0x6204), "{pis:04X?}");
}

#[test]
fn an_empty_channel_does_not_take_its_neighbours_name() {
    let iq = band(&[(0xD3C2, 80e3, 10.0)]);
    assert!(heard(&iq, FrontEndMode::Plain).contains(&0xD3C2));
    assert_eq!(heard(&iq, FrontEndMode::default()), [0_u16; 0]);
}

#[test]
#[ignore = "needs ../shared"]
fn rows_of_the_scoreboard_hold() {
    let output = Command::new("python3")
        .env("PYTHONDONTWRITEBYTECODE", "1")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/tools/scoreboard.py"))
        .arg("air")
        .arg(format!("'{}' decode {{file}} -r {{rate}} -o hex", env!("CARGO_BIN_EXE_biphase")))
        .args(["--only", "100k-20dB", "echo-25us", "spur", "vacant"])
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success() && text.contains("4 of 4 rows hold"), "{text}");
}
