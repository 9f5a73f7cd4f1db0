use std::fs;
use std::path::Path;

use biphase_dsp::noise::Noise;
use serde_json::Value;

use crate::common::{assert_says, stdout};
use crate::{Live, json_lines, run, wait_until};

const RATE_HZ: f64 = 600e3;
const INPUT: &str = "-i cf32 -r 600k --center 98.3";

/// Noise, to which stations are added.
struct Air(Vec<f32>);

impl Air {
    fn new(seconds: f64) -> Self {
        let mut noise = Noise::new(7);
        Self((0..2 * (seconds * RATE_HZ) as usize).map(|_| 0.0003 * noise.gaussian()).collect())
    }

    /// A station that is heard only during these stretches of time.
    fn add(self, flags: &str, gain: f32, stretches_s: &[(f64, f64)]) -> Self {
        self.add_in(Path::new("."), flags, gain, stretches_s)
    }

    fn add_in(mut self, folder: &Path, flags: &str, gain: f32, stretches_s: &[(f64, f64)]) -> Self {
        let seconds = self.0.len() as f64 / 2.0 / RATE_HZ;
        let words = format!("encode - -o cf32 -r 600k --seconds {seconds} {flags}");
        let bytes = run(folder, &words).output().unwrap().stdout;
        assert!(!bytes.is_empty());
        for (index, (sum, value)) in self.0.iter_mut().zip(bytes.as_chunks().0).enumerate() {
            let time_s = (index / 2) as f64 / RATE_HZ;
            if stretches_s.iter().any(|(start_s, end_s)| (*start_s..*end_s).contains(&time_s)) {
                *sum += gain * f32::from_le_bytes(*value);
            }
        }
        self
    }

    fn bytes(&self) -> Vec<u8> {
        self.0.iter().flat_map(|value| value.to_le_bytes()).collect()
    }
}

const ALWAYS: &[(f64, f64)] = &[(0.0, f64::INFINITY)];

/// Noise as a programme, which spreads a station over its whole channel.
fn write_programme(path: &Path) {
    let spec = hound::WavSpec {
        channels: 2,
        sample_rate: 32_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(path, spec).unwrap();
    let mut noise = Noise::new(3);
    for _ in 0..128_000 {
        wav.write_sample((3000.0 * noise.gaussian()) as i16).unwrap();
    }
    wav.finalize().unwrap();
}

fn column<'a>(rows: &'a [Value], key: &str) -> Vec<&'a Value> {
    rows.iter().map(|row| &row[key]).collect()
}

#[test]
fn two_stations_that_fade_in_turn_are_both_listed_at_their_own_levels() {
    let air = Air::new(4.0)
        .add("--offset 100k --pi 1111 --ps STRONG", 0.5, &[(0.0, 1.0), (2.0, 3.0)])
        .add("--offset 100k --pi 2222 --ps WEAK", 0.05, &[(1.0, 2.0), (3.0, 4.0)]);
    let mut scan = run(Path::new("."), &format!("scan {INPUT}"));
    let found = json_lines(&stdout(scan.write_stdin(air.bytes())));
    assert_eq!(column(&found, "ps"), ["STRONG  ", "WEAK    "]);
    assert_eq!(column(&found, "frequency"), [98_400_000; 2]);
    let levels = column(&found, "level");
    let difference_db = levels[0].as_f64().unwrap() - levels[1].as_f64().unwrap();
    assert!((12.0..22.0).contains(&difference_db), "{difference_db}");
}

#[test]
fn a_station_under_its_neighbour_is_listed_unless_the_front_end_is_plain() {
    let folder = tempfile::tempdir().unwrap();
    write_programme(&folder.path().join("loud.wav"));
    let air = Air::new(1.5)
        .add_in(folder.path(), "--offset=-100k --pi 1111 --audio loud.wav", 0.6, ALWAYS)
        .add_in(folder.path(), "--offset 100k --pi 2222", 0.005, ALWAYS);
    for (mode, expected) in [("adaptive", &["0x1111", "0x2222"][..]), ("plain", &["0x1111"])] {
        let mut scan = run(Path::new("."), &format!("scan {INPUT} --front-end {mode}"));
        let found = json_lines(&stdout(scan.write_stdin(air.bytes())));
        assert_eq!(column(&found, "pi"), expected);
    }
}

#[test]
fn a_watch_logs_a_burst_as_it_happens_and_a_restart_doubles_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let log = || json_lines(&fs::read_to_string(folder.path().join("log.jsonl")).unwrap());
    let air = Air::new(2.5).add("--offset=-200k --pi 1111 --ps LOCAL", 0.3, ALWAYS).add(
        "--offset 200k --pi 2222 --ps METEOR",
        0.05,
        &[(0.9, 1.4)],
    );
    let words = format!("scan {INPUT} --watch --log log.jsonl");

    let killed = Live::start(folder.path(), &words, &air.bytes());
    wait_until(|| {
        let text = fs::read_to_string(folder.path().join("log.jsonl")).unwrap_or_default();
        text.contains("0x2222") && text.contains("LOCAL") && text.ends_with('\n')
    });
    drop(killed);

    let air = air.add("--offset 200k --pi 3333 --ps LATER", 0.05, &[(1.6, 2.5)]);
    let printed = json_lines(&stdout(run(folder.path(), &words).write_stdin(air.bytes())));
    assert!(printed.iter().any(|line| line["ps"] == "LATER   " && line["time"].is_string()));
    let mut rows = log();
    rows.sort_by_key(|row| row["pi"].to_string());
    assert_eq!(column(&rows, "pi"), ["0x1111", "0x2222", "0x3333"]);
    assert_eq!(column(&rows, "frequency"), [98_100_000, 98_500_000, 98_500_000]);
    assert_eq!(column(&rows, "new"), [true; 3]);
    // Each run heard it in at most six groups.
    assert!((6..=12).contains(&rows[1]["pi_count"].as_u64().unwrap()), "{}", rows[1]);
}

#[test]
fn a_watch_of_noise_logs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut watch = run(folder.path(), &format!("scan {INPUT} --watch --log log.csv"));
    watch.write_stdin(Air::new(1.0).bytes()).assert().code(2).stdout("");
    assert_eq!(
        fs::read_to_string(folder.path().join("log.csv")).unwrap(),
        "frequency,pi,ps,radiotext,country,first_heard,last_heard,pi_count,level,new\n"
    );
}

#[test]
fn decode_logs_a_dated_log_once_and_no_doubtful_pi() {
    let folder = tempfile::tempdir().unwrap();
    let mut lines = String::new();
    for index in 0..40 {
        let pi = if index == 20 { "6205" } else { "6204" };
        let seconds = f64::from(index) * 0.0876;
        lines += &format!("{pi} 054{} E0CD 4142 @2020/08/21 17:45:{seconds:05.2}\n", index % 4);
    }
    for _ in 0..2 {
        let mut decode = run(folder.path(), "decode -h --log log.json");
        decode.env("TZ", "UTC").write_stdin(lines.as_str()).assert().success();
    }
    let rows = json_lines(&fs::read_to_string(folder.path().join("log.json")).unwrap());
    assert_eq!(column(&rows, "pi"), ["0x6204"]);
    assert_eq!(column(&rows, "ps"), ["ABABABAB"]);
    assert_eq!(column(&rows, "pi_count"), [39]);
    assert!(rows[0]["frequency"].is_null());
    assert!(rows[0]["first_heard"].as_str().unwrap().starts_with("2020-08-21T"), "{}", rows[0]);
}

#[test]
fn decode_of_an_empty_channel_says_where_the_stations_are() {
    let air = Air::new(0.5).add("--offset 220k --pi 1111", 0.02, ALWAYS);
    let mut decode = run(Path::new("."), "decode -i cf32 -r 600k --offset=-200k");
    assert_says(&decode.write_stdin(air.bytes()).assert().code(2), "as in --offset 220k,");
}
