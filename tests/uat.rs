//! `biphase uat`, on signals of its own making.

mod common;

use std::fs;
use std::path::Path;

use assert_cmd::Command;
use common::{assert_says, biphase, random_bytes, stdout};
use serde_json::{Value, json};

const SHORT: &str = "-00a66ef135445d525a0c0519119021204800";
const LONG: &str = "-0b28c0ee3879938546c605d6100600c01105eded2ded2d0ad2740300000000000000";

fn uplink() -> String {
    format!("+3514c952d65cbbc0d300{}", hex::encode(random_bytes(422)))
}

fn messages() -> String {
    format!("{SHORT};\n{};\n{LONG};\n", uplink())
}

/// The words of `line` as arguments of `biphase uat`, run in `folder`.
fn uat(folder: impl AsRef<Path>, line: &str) -> Command {
    let mut command = biphase();
    command.current_dir(folder).arg("uat").args(line.split(' '));
    command
}

/// A folder in which `biphase uat encode` has run on [`messages`].
fn encoded(arguments: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    uat(&folder, &format!("encode {arguments}")).write_stdin(messages()).assert().success();
    folder
}

fn without_fields(lines: &str) -> String {
    lines.lines().map(|line| format!("{};\n", line.split(';').next().unwrap())).collect()
}

fn converted(line: &str, flags: &str) -> String {
    stdout(uat(".", &format!("decode {flags}")).write_stdin(line))
}

#[test]
fn decodes_what_it_encodes_in_every_format_and_at_other_rates() {
    for (encode, decode) in [
        ("a.cs16 --gap 0", "a.cs16"),
        ("a.cu8 --ebn0 6 --offset -60k", "a.cu8"),
        ("a.cs8 --ebn0 6 -r 2.4M", "a.cs8 -r 2.4M"),
        ("a.wav --ebn0 6 -r 2048k --index 0.7", "a.wav"),
        ("a.cf32 --ebn0 6 -r 8M --offset 2M", "a.cf32 -r 8M --center 976M"),
        ("a.cs16 --ebn0 6 -r 8M --offset -1M", "a.cs16 -r 8M --center 101M --freq 100M"),
        ("a.bin -o cu8", "a.bin -i cu8"),
    ] {
        let folder = encoded(encode);
        let lines = stdout(&mut uat(&folder, &format!("decode {decode}")));
        assert_eq!(without_fields(&lines), messages(), "{encode}");
    }
}

#[test]
fn the_processors_baseline_instructions_give_the_same_messages() {
    let folder = encoded("a.cs16 --ebn0 4.5");
    let mut decode = uat(&folder, "decode a.cs16 --d978");
    assert_eq!(stdout(&mut decode), stdout(decode.env("BIPHASE_SIMD", "baseline")));
}

#[test]
fn the_flags_of_demod_978_choose_bursts_and_part_their_times() {
    let folder = encoded("a.cs16 --gap 0");
    let iq = fs::read(folder.path().join("a.cs16")).unwrap();
    let decode = |flags: &str| stdout(uat(&folder, &format!("decode {flags}")).write_stdin(&*iq));
    assert_eq!(decode("--d978 -a"), format!("{SHORT};\n{LONG};\n"));
    assert_eq!(decode("--d978 -f -l 10"), format!("{};\n", uplink()));
    uat(&folder, "decode a.cs16 -l 200").assert().code(2);
    let lines = decode("-x");
    let times: Vec<_> = lines.lines().map(|line| line.split_once("t=").unwrap().1).collect();
    assert!(times.len() == 3 && times.is_sorted_by(|a, b| a < b), "{times:?}");
    assert_says(&uat(&folder, "decode a.cs16 --ll").assert(), "lowest ADS-B (S) signal: ");
}

#[test]
fn packets_pass_through_a_stream_and_through_files() {
    let folder = encoded("a.cs16 --ebn0 12");
    let stream = uat(&folder, "demod a.cs16").assert().success().get_output().stdout.clone();
    assert_eq!(stream.len(), 3 * 36 + 4 * (771 + 8835 + 771));
    let lines = stdout(uat(&folder, "decode --saveraw").write_stdin(&*stream));
    assert_eq!(without_fields(&lines), messages());
    assert_eq!(without_fields(&stdout(&mut uat(&folder, "decode --re ."))), messages());
    let cut = uat(&folder, "decode --d978").write_stdin(&stream[..4000]).assert();
    assert_says(&cut.code(1), "ends in the middle of packet 2");
}

#[test]
fn failed_bursts_are_reported_saved_and_tried_again() {
    let folder = encoded("a.cs16 --ebn0 15");
    let mut iq = fs::read(folder.path().join("a.cs16")).unwrap();
    iq[4 * 7000..4 * 10_000].copy_from_slice(&random_bytes(4 * 3000));
    let lines = stdout(uat(&folder, "decode --ff --se .").write_stdin(&*iq));
    let failure = lines.lines().nth(1).unwrap();
    assert!(failure.starts_with("#FAILED-FIS-B 0/98:98:98:98:98:98 ss="), "{lines}");
    let again = uat(&folder, "decode --re .").assert().code(2);
    let header = failure.rsplit(' ').next().unwrap();
    let again = String::from_utf8_lossy(&again.get_output().stdout);
    assert!(again.ends_with(&format!(" {header}\n")), "{lines}{again}");
    for quiet in ["decode --fa", "decode --ff --d978fa"] {
        assert!(!stdout(uat(&folder, quiet).write_stdin(&*iq)).contains("FIS-B"));
    }
}

#[test]
fn converts_between_the_line_formats() {
    let fisb = format!("{SHORT};rs=1/2;ss=3.56/-12.3;t=1639228834.048\n");
    assert_eq!(converted(&fisb, "-o fisb-978"), fisb);
    assert_eq!(converted(&fisb, "-"), format!("{SHORT};rs=2;rssi=-12.3;t=1639228834.048;\n"));
    assert_eq!(converted(&fisb, "--d978"), format!("{SHORT};rs=2;\n"));
    assert_eq!(
        converted(&fisb, "-o text"),
        "13:20:34.048Z  ADS-B A66EF1  37.45338N 122.09643W  1000 ft  118 kt  147°  -192 ft/min  \
         -12.3 dBFS\n"
    );
    let metadata = r#""metadata":{"errors":2,"received_at":1639228834.048,"rssi":-12.3}"#;
    assert!(converted(&fisb, "-o json").contains(metadata));
}

/// The examples of fisb-978's manual, but for the site: its manual has `M11`, its program `11M`.
#[test]
fn adds_the_remarks_of_fisb_978() {
    let timed = converted(&format!("{};t=1639228824.230;", uplink()), "--fet");
    assert!(timed.contains(":00/28:594:154.5/75/12/4;ss="), "{timed}");
    let adsb = "-10a38101352de5527686084910b03500050000000000000000000000000600000000";
    let summary = converted(&format!("{adsb};t=1639228828.000;"), "--apd");
    assert!(summary.contains(";rs=0/0/2.0.A38101//2275/A05:29-30:11M;"), "{summary}");
}

#[test]
fn fields_hold_their_extremes() {
    let record = |line: &str| serde_json::from_str::<Value>(&converted(line, "-o json")).unwrap();
    let fastest = record(&format!("-18ffffff{}5f{}", "ff".repeat(8), "ff".repeat(21)));
    for (key, value) in [
        ("position", json!({"lat": -0.00002, "lon": -0.00002})),
        ("geometric_altitude", json!(101_350)),
        ("north_velocity", json!(-4088)),
        ("ground_speed", json!(5781)),
        ("true_track", json!(225.0)),
        ("vertical_velocity_barometric", json!(-32_640)),
        ("selected_altitude_fms", json!(65_472)),
        ("barometric_pressure_setting", json!(1208.0)),
        ("selected_heading", json!(-179.3)),
    ] {
        assert_eq!(fastest[key], value, "{key}");
    }
    let taxiing = record(&format!("-00ffffff{}bf{}", "ff".repeat(8), "ff".repeat(5)));
    assert_eq!(taxiing["aircraft_size"], json!({"length": 85.0, "width": 90.0}));
    assert_eq!(taxiing["true_heading"], 359.3);
    let unknown = record(&format!("-00000001{}", "00".repeat(14)));
    assert!(
        ["position", "pressure_altitude", "ground_speed"].iter().all(|key| unknown[key].is_null())
    );
}

#[test]
fn draws_the_eye_diagrams() {
    let folder = encoded("a.cs16 --ebn0 20");
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    uat(&folder, "eye a.cs16 one.png --burst 2 --flns").assert().success();
    assert!(read("one.png").starts_with(b"\x89PNG"));
    uat(&folder, "eye a.cs16 all.svg").assert().success();
    let svg = String::from_utf8(read("all.svg")).unwrap();
    assert_eq!(svg.matches("\nbits\n").count(), 6);
    // A short frame is 80 traces: all of them four times, and a fifth of them twice.
    assert!(svg.matches("<polyline").count() >= 4 * 80 + 2 * 16);
    uat(&folder, "eye a.cs16 none.png --burst 4").assert().code(2);
    assert!(!folder.path().join("none.png").exists());
}

#[test]
fn says_what_arrived_when_there_is_no_message() {
    let folder = encoded("a.cu8 --ebn0 12");
    for (input, words) in [
        (Vec::new(), "no samples"),
        (vec![0; 40_000], "all silent"),
        (fs::read(folder.path().join("a.cu8")).unwrap(), "-i cu8"),
        (b"# only a comment\n-zz;\n".to_vec(), "line 2: the message is not pairs of hex digits"),
    ] {
        assert_says(&uat(&folder, "decode").write_stdin(input).assert().code(2).stdout(""), words);
    }
}

#[test]
fn refuses_what_cannot_work_and_keeps_existing_files() {
    let folder = encoded("a.cs16");
    let before = fs::read(folder.path().join("a.cs16")).unwrap();
    for (line, words) in [
        ("decode missing.cs16", "missing.cs16"),
        ("decode a.cs16 -r 250k", "sample rate from 1.3M"),
        ("decode a.cs16 -a -f", "cannot be used with"),
        ("decode a.cs16 --f6b 1234", "12 hex digits"),
        ("decode a.cs16 --se .", "--ff, --fa"),
        ("decode a.cs16 --ff --se nowhere", "needs a folder"),
        ("decode a.cs16 -i i32", "3084 bytes"),
        ("decode a.cs16 -i demod", "header of demod_978"),
        ("demod", "holds no signal"),
        ("eye a.cs16 a.cs16", ".png or .svg"),
        ("encode a.cs16", "line 4: ADS-B of payload type 1 has 34 bytes"),
        ("encode a.cs16 -m a.cs16", "would replace"),
        ("encode a.cs16 -o mpx", "UAT is IQ"),
        ("encode a.cs16 --offset 2M", "at most"),
        ("encode a.cs16 --device driver=hackrf", "unexpected argument"),
    ] {
        assert_says(&uat(&folder, line).write_stdin(messages() + "-08;\n").assert().code(1), words);
    }
    uat(&folder, "encode a.cs16").write_stdin("").assert().code(2);
    assert!(fs::read(folder.path().join("a.cs16")).unwrap() == before);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
