//! `biphase uat`, on signals of its own making.

mod common;

use std::fs;
use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::path::Path;
use std::process::Stdio;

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
    assert!(failure.starts_with("#FAILED-FIS-B 0/98:99:99:99:99:99 ss="), "{lines}");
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

/// Makes `a.sigmf-meta` for the IQ of `a.cs16`, dated 4 March 2022, 00:00:00.5.
fn date_as_sigmf(folder: &Path) {
    fs::rename(folder.join("a.cs16"), folder.join("a.sigmf-data")).unwrap();
    let metadata = json!({
        "global": { "core:datatype": "ci16_le", "core:sample_rate": 2_083_334, "core:version": "1.0.0" },
        "captures": [{ "core:sample_start": 0, "core:datetime": "2022-03-04T00:00:00.5Z" }],
    });
    fs::write(folder.join("a.sigmf-meta"), metadata.to_string()).unwrap();
}

#[test]
fn a_recording_dates_its_messages() {
    let folder = encoded("a.cs16 --gap 10");
    date_as_sigmf(folder.path());
    let lines = stdout(&mut uat(&folder, "decode a.sigmf-meta"));
    let times: Vec<_> = lines.lines().map(|line| line.split_once("t=").unwrap().1).collect();
    assert_eq!(times, ["1646352000.510;", "1646352000.520;", "1646352000.534;"]);
}

#[test]
fn the_raw_port_greets_and_plays_a_recording_as_if_it_were_live() {
    let folder = encoded("a.cu8 --gap 1000");
    fs::rename(
        folder.path().join("a.cu8"),
        folder.path().join("SDRSharp_20220304_000000Z_978000000Hz_IQ.cu8"),
    )
    .unwrap();
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_biphase"))
        .args(["uat", "decode", "SDRSharp_20220304_000000Z_978000000Hz_IQ.cu8", "--raw-port", "0"])
        .current_dir(&folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut notes = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let serving = notes.find(|note| note.contains("serving")).unwrap();
    let client = TcpStream::connect(serving.rsplit(' ').next().unwrap()).unwrap();
    let served: Vec<_> = BufReader::new(client).lines().map(Result::unwrap).collect();
    let printed = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    assert!(served[0].starts_with("!fecfix=1;program=biphase;version="), "{served:?}");
    let last = served.last().unwrap();
    assert!(last.starts_with(LONG) && !last.contains("t=164635"), "{last}");
    assert!(printed.contains("t=1646352001.000;"), "{printed}");
}

#[test]
fn reports_are_printed_once_as_json_and_under_their_uplink() {
    // Product 413 at 08:35, with the text `METAR KAAA 9KT`, a line feed, and ` RMK`.
    let frame = "0980067422303455014a02c10418392d47a048d2c0";
    let line = format!("+3514c952d65cbbc0{frame:0<848};t=1604046900.250;\n");
    let log = line.repeat(2);
    let report: Value = converted(&log, "-o products").parse().unwrap();
    let expected = json!({
        "type": "METAR", "location": "KAAA", "text": "METAR KAAA 9KT\n RMK", "product_id": 413,
        "product_time": "08:35", "station": { "lat": 37.3227, "lon": -121.75499 },
        "received_at": 1_604_046_900.25,
    });
    assert_eq!(report, expected);
    let text = converted(&log, "-o text");
    assert_eq!(
        text.lines().skip(1).take(2).collect::<Vec<_>>(),
        ["    METAR KAAA 9KT", "     RMK"]
    );
    assert_eq!(text.lines().count(), 4);
    let none = uat(".", "decode -o products").write_stdin(SHORT).assert().success().stdout("");
    assert_says(&none, "no FIS-B text report");
}

#[test]
fn a_log_reads_the_same_as_windows_saves_it() {
    let log = format!("\u{FEFF}# Väinö's log\r\n{SHORT};\r\n{LONG};\r\n");
    let utf16: Vec<u8> = log.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [log.as_bytes(), &utf16, log.replace('\n', "").as_bytes()] {
        assert_eq!(stdout(uat(".", "decode").write_stdin(saved)), format!("{SHORT};\n{LONG};\n"));
    }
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
        ("encode a.cs16 -m a.cs16", "the same file"),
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
