//! `biphase uat` on recordings, vectors and signals that others made.

mod common;

use common::{biphase, gunzip, project, shared, stdout};
use serde_json::Value;

fn message(line: &str) -> &str {
    line.split(';').next().unwrap()
}

#[test]
#[ignore = "needs ../shared"]
fn decodes_the_off_air_packets_of_fisb_978() {
    let folder = shared("data/uat/packets");
    let expected = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    assert_eq!(expected.lines().count(), 7);
    for (name, wanted) in expected.lines().map(|line| line.split_once('\t').unwrap()) {
        let line = stdout(biphase().args(["uat", "decode"]).arg(folder.join(name)));
        assert_eq!(message(&line), wanted, "{name}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn passes_the_error_correction_vectors_of_do_282b() {
    let text = std::fs::read(shared("data/uat/do282b-fec-vectors.json")).unwrap();
    let vectors: Vec<Value> = serde_json::from_slice(&text).unwrap();
    assert_eq!(vectors.len(), 98);
    // Each becomes a packet in which every bit is equally sure.
    let mut stream = Vec::new();
    for vector in &vectors {
        let bytes = hex::decode(vector["input"].as_str().unwrap()).unwrap();
        let bits =
            bytes.iter().flat_map(|byte| (0..8).rev().map(move |n| i32::from(byte >> n & 1)));
        let values = bits.flat_map(|bit| [0, 2_000_000 * bit - 1_000_000]).chain([0; 771]);
        stream.extend(b"1646349679.663000.A.01000000.0.-0200");
        stream.extend(values.take(771).flat_map(i32::to_le_bytes));
    }
    let lines = stdout(biphase().args(["uat", "decode", "--fa"]).write_stdin(stream));
    assert_eq!(lines.lines().count(), vectors.len());
    for (line, vector) in lines.lines().zip(&vectors) {
        let wanted = vector["expected"].as_str().filter(|_| vector["frame_type"] != -1);
        let wanted = wanted.map(str::to_lowercase);
        assert_eq!(message(line).strip_prefix('-'), wanted.as_deref(), "{}", vector["name"]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn gives_the_json_of_dump978_fa() {
    let text = gunzip(&shared("data/uat/dump978-sample.adsb.jsonl.gz"));
    let records: Vec<Value> = text.lines().map(|line| line.parse().unwrap()).collect();
    let log: String =
        records.iter().map(|r| format!("{};\n", r["raw"].as_str().unwrap())).collect();
    let lines = stdout(biphase().args(["uat", "decode", "-o", "json"]).write_stdin(log));
    assert_eq!((records.len(), lines.lines().count()), (439, 439));
    for (line, record) in lines.lines().zip(&records) {
        let mut ours: Value = line.parse().unwrap();
        ours.as_object_mut().unwrap().remove("metadata");
        assert_eq!(ours, record["decoded"], "{}", record["raw"]);
    }
}

#[test]
#[ignore = "needs ../shared"]
fn off_air_logs_survive_conversion_and_the_air() {
    for name in ["dump978-sample.txt.gz", "fisb-decode-tg30.txt.gz"] {
        let log = gunzip(&shared("data/uat").join(name));
        let log: String = log.split_inclusive('\n').filter(|line| !line.starts_with('#')).collect();
        let decode = |flags: &[&str], input: &[u8]| {
            stdout(biphase().args(["uat", "decode"]).args(flags).write_stdin(input))
        };
        assert!(decode(&[], log.as_bytes()) == log, "{name}");
        assert!(decode(&["-o", "text"], log.as_bytes()).contains("\n    METAR K"), "{name}");
        let encode = ["uat", "encode", "-", "--gap", "0"];
        let iq = biphase().args(encode).write_stdin(&*log).output().unwrap().stdout;
        assert!(decode(&[], &iq).lines().map(message).eq(log.lines().map(message)), "{name}");
    }
}

/// The counts and the hashes (FNV-1a of the sorted texts, with NUL between) are those of the
/// distinct texts from level 1 of fisb-decode, without the spaces at the ends of their lines.
#[test]
#[ignore = "needs ../shared"]
fn gives_the_texts_of_fisb_decode() {
    for (name, count, hash) in [
        ("dump978-sample.txt.gz", 306, 0x0983_CCE9_D832_809B),
        ("fisb-decode-tg30.txt.gz", 1405, 0x3F66_23F7_A303_C6F1),
    ] {
        let log = gunzip(&shared("data/uat").join(name));
        let lines = stdout(biphase().args(["uat", "decode", "-o", "products"]).write_stdin(log));
        let text = |line: &str| line.parse::<Value>().unwrap()["text"].as_str().unwrap().to_owned();
        let mut texts: Vec<String> = lines.lines().map(text).collect();
        texts.sort();
        let step = |sum: u64, byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
        let ours = texts.join("\0").bytes().fold(0xCBF2_9CE4_8422_2325, step);
        assert_eq!((texts.len(), ours), (count, hash), "{name}");
    }
}

/// The rows that are quick to make; `scripts/bench uat` runs them all.
#[test]
#[ignore = "needs ../shared"]
fn holds_the_bars_of_the_scoreboard() {
    assert_cmd::Command::new("python3")
        .arg(project("scripts/tools/scoreboard.py"))
        .args(["uat", &format!("'{}' uat decode {{file}}", env!("CARGO_BIN_EXE_biphase"))])
        .args(["--only", "adsb-6dB", "fisb-6.5dB", "off-tune-80kHz", "other-transmitters"])
        .assert()
        .success();
}
