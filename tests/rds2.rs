//! RDS2 through the program: logs, logos and a signal from MiniRDS.

mod common;

use std::path::Path;

use biphase_dsp::noise::Noise;
use common::{assert_says, biphase, project, shared, stdout};
use serde_json::{Value, json};

/// One grey pixel.
const PNG: &str = "89504e470d0a1a0a0000000d49484452000000010000000108000000003a7e9b55\
                   0000000a49444154789c636800000082008177cd72b60000000049454e44ae426082";
const STATION: &str = "6204 0408 E0CD 4C4F\n6204 0409 E0CD 474F\n";

/// The lines of one pass of a logo, with one CRC for all of it.
fn pass(file: &[u8]) -> Vec<String> {
    let mut lines = vec![format!("#S1 8000 FF7F 0800 {:04X}\n", file.len())];
    for (address, segment) in file.chunks(5).enumerate() {
        let bytes = format!("{:0<10}", hex::encode_upper(segment));
        let (b, c, d) = (&bytes[..2], &bytes[2..6], &bytes[6..]);
        lines.push(format!("#S{} 2000 {address:02X}{b} {c} {d}\n", 1 + address % 3));
    }
    let crc = crc::Crc::<u16>::new(&crc::CRC_16_GENIBUS).checksum(file);
    lines.push(format!("#S2 8000 FF7F 1000 {crc:04X}\n"));
    lines
}

fn decode_log(log: &str, flags: &str) -> String {
    stdout(biphase().args(["decode", "-h"]).args(flags.split_whitespace()).write_stdin(log))
}

fn saved_in(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries
        .map(|it| (it.file_name().into_string().unwrap(), std::fs::read(it.path()).unwrap()))
        .collect()
}

fn logos_from(arguments: &[&str], input: impl Into<Vec<u8>>) -> Vec<(String, Vec<u8>)> {
    let parent = tempfile::tempdir().unwrap();
    let folder = parent.path().join("new/logos");
    stdout(biphase().arg("decode").args(arguments).arg("--logos").arg(&folder).write_stdin(input));
    saved_in(&folder)
}

#[test]
fn a_logo_is_saved_once_under_our_own_name() {
    let png = hex::decode(PNG).unwrap();
    let log = STATION.to_owned() + &pass(&png).concat().repeat(3);
    for format in ["json", "hex", "text"] {
        let [(name, bytes)] = &logos_from(&["-h", "-o", format], &*log)[..] else {
            panic!("{format}")
        };
        assert!(name.starts_with("6204-") && name.ends_with(".png") && *bytes == png, "{name}");
    }
    let page = STATION.to_owned() + &pass(b"<script>alert(1)</script>").concat();
    assert!(logos_from(&["-h"], page)[0].0.ends_with(".bin"));
}

#[test]
fn a_damaged_logo_is_neither_saved_nor_printed() {
    let mut lines = pass(&hex::decode(PNG).unwrap());
    lines[4] = "#S1 2000 0300 0000 0000\n".into();
    let log = STATION.to_owned() + &lines.concat().repeat(3);
    assert_eq!(logos_from(&["-h"], &*log), []);
    assert!(!decode_log(&log, "--streams").contains("file_contents"));
}

#[test]
fn streams_are_printed_only_on_request_and_always_mentioned() {
    let log = format!("{STATION}#S2 0000 040A E0CD 2046\n#S3 0000 040B E0CD 4D20\n{STATION}");
    assert_eq!(decode_log(&log, "-x --streams"), log);
    assert_eq!(decode_log(&log, "-x"), STATION.repeat(2));
    assert!(!decode_log(&log, "").contains("stream"));
    assert!(decode_log(&log, "-o text").contains("streams 2, 3 on the air; --streams"));

    let lines = decode_log(&log, "--streams");
    assert!(lines.lines().all(|line| line.starts_with("{\"stream\":")));
    let tunnelled: Value = serde_json::from_str(lines.lines().nth(3).unwrap()).unwrap();
    assert_eq!(
        [&tunnelled["stream"], &tunnelled["tunnelled"], &tunnelled["ps"]],
        [&json!(3), &json!(true), &json!("LOGO FM ")]
    );
}

#[test]
fn what_cannot_work_is_refused_with_its_cause() {
    let narrow =
        biphase().args(["decode", "--streams"]).arg(project("fixtures/station.wav")).assert();
    assert_says(&narrow.code(1), "MPX with RDS2 needs at least 160000 Hz");
    let file = project("Cargo.toml");
    let no_folder =
        biphase().args(["decode", "-h", "--logos"]).arg(file).write_stdin(STATION).assert();
    assert_says(&no_folder.code(1), "cannot save logos in");
}

#[test]
#[ignore = "needs ../shared"]
fn the_logo_of_minirds_comes_back_from_its_signal_and_its_log() {
    let logo = std::fs::read(shared("data/rds2/logo.png")).unwrap();
    for name in ["minirds-logo-192k.flac", "minirds-logo.hex"] {
        let path = shared("data/rds2").join(name);
        let saved = logos_from(&[path.to_str().unwrap()], "");
        assert!(saved.len() == 1 && saved[0].1 == logo, "{name}");
        let summary = stdout(biphase().args(["decode", "--summary"]).arg(&path));
        let summary: Value = serde_json::from_str(&summary).unwrap();
        assert_eq!(summary["rds2"], json!({"streams": [1, 2, 3], "groups": 0}), "{name}");
    }
}

/// The noise is 3.5 dB above the most in which redsea usually gives the logo. It needs ffmpeg too.
#[test]
#[ignore = "needs ../shared"]
fn the_logo_of_minirds_comes_back_through_noise() {
    let logo = std::fs::read(shared("data/rds2/logo.png")).unwrap();
    let mut ffmpeg = assert_cmd::Command::new("ffmpeg");
    ffmpeg.arg("-i").arg(shared("data/rds2/minirds-logo-192k.flac")).args(["-f", "f32le", "-"]);
    let bytes = ffmpeg.assert().success().get_output().stdout.clone();
    for seed in 1..=3 {
        let mut mpx: Vec<f32> =
            bytes.as_chunks().0.iter().map(|it| f32::from_le_bytes(*it)).collect();
        Noise::new(seed).add(10f32.powf(-14.5 / 20.0), &mut mpx);
        let noisy: Vec<u8> = mpx.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        let saved = logos_from(&["-i", "f32", "-r", "192k"], noisy);
        assert!(saved.len() == 1 && saved[0].1 == logo, "seed {seed}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn inspect_measures_the_carriers_of_minirds() {
    let path = shared("data/rds2/minirds-logo-192k.flac");
    let report: Value = serde_json::from_str(&stdout(biphase().arg("inspect").arg(path))).unwrap();
    // The gains in its source, against 0.09 for stream 0.
    for (index, gain) in [0.0933, 0.095, 0.0967].into_iter().enumerate() {
        let level = report["streams"][index]["rds_khz"].as_f64().unwrap();
        let ratio = level / report["rds_khz"].as_f64().unwrap();
        assert!((ratio - gain / 0.09).abs() < 0.02, "{report}");
    }
}
