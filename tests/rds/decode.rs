use std::fs;

use serde_json::{Value, json};

use crate::common::{assert_says, project, random_bytes};
use crate::{assert_has, bytes, piped, run, text};

const LOG: &str =
    "6204 0548 E0CD 4D59\n6204 0549 ---- 2052\n6204 054A E0CD 4144\n6204 054F E0CD 494F\n";

#[test]
fn the_fixtures_give_the_groups_beside_them() {
    for name in ["station.wav", "weak-250k.cu8"] {
        let expected = fs::read_to_string(project(&format!("fixtures/{name}.hex"))).unwrap();
        assert_eq!(text(&format!("decode -x fixtures/{name}")), expected);
        let mut portable = run(&format!("decode -x fixtures/{name}"));
        assert_eq!(bytes(portable.env("BIPHASE_SIMD", "baseline")), expected.as_bytes());
    }
}

#[test]
fn every_format_and_rate_makes_the_round_trip() {
    let station = "encode - --config fixtures/station.toml --seconds 1";
    let sent = text(&format!("{station} -o hex"));
    let all_but_the_seam = &sent[..sent.len() - 20];
    for (format, flags) in [
        ("wav", ""),
        ("mpx", "-r 128k"),
        ("mpx", "-r 171k"),
        ("f32", "-r 200001"),
        ("cu8", "-r 2.4M --offset=-700k"),
        ("cs8", "-r 20M --offset 8M"),
        ("cs16", "-r 200k"),
        ("cf32", "-r 456789"),
        ("iq-wav", "-r 250k"),
        ("bits", ""),
        ("hex", ""),
    ] {
        let signal = bytes(&mut run(&format!("{station} -o {format} {flags}")));
        let heard = piped(&signal, &format!("decode -x -i {format} {flags}"));
        assert!(
            heard.starts_with(all_but_the_seam) && heard.len() == sent.len(),
            "{format} {flags}: {heard}"
        );
    }
}

#[test]
fn the_flags_of_redsea_give_its_keys() {
    let lines = piped(LOG.as_bytes(), "decode --input-hex -i hex -u -E -p -R -t at%%f%EC");
    let expected = [
        ("/callsign", "\"WFBO\""),
        ("/prog_type", "\"Country\""),
        ("/bler", "13"),
        ("/partial_ps", "\"MY R    \""),
        ("/ps", "\"MY RADIO\""),
        ("/raw_data", "\"6204 0549 ---- 2052\""),
        ("/rx_time", "\"at%f20\""),
        ("/di/stereo", "true"),
        ("/di/dynamic_pty", "false"),
    ];
    assert_has(&lines, &expected);
}

#[test]
fn feed_through_copies_the_input_and_channels_are_apart() {
    let [left, right] = ["1111", "2222"]
        .map(|pi| bytes(&mut run(&format!("encode - -o mpx --seconds 1 --pi {pi}"))));
    let both: Vec<u8> =
        left.chunks(2).zip(right.chunks(2)).flat_map(|(a, b)| [a, b].concat()).collect();
    let output = run("decode -r 192k -c 2 -e --time-from-start").write_stdin(both.clone()).unwrap();
    assert!(output.stdout == both);
    let lines = String::from_utf8(output.stderr).unwrap();
    assert!(
        lines.contains(r#"{"pi":"0x1111","channel":0"#)
            && lines.contains(r#"{"pi":"0x2222","channel":1"#)
    );
    assert!(lines.contains("\"time_from_start\":0.0875"));
}

#[test]
fn text_prints_what_changes_and_then_a_summary() {
    let shown = piped(LOG.repeat(5).as_bytes(), "decode -o text");
    let (changes, summary) = shown.split_once("Summary").unwrap();
    assert_eq!(changes.matches("MY RADIO").count(), 1);
    assert!(summary.contains("20: 0A 100%") && summary.contains("6.2% lost"), "{summary}");
    assert_has(
        &piped(LOG.as_bytes(), "decode --summary"),
        &[("/ps", "\"MY RADIO\""), ("/groups", "4")],
    );
}

#[test]
fn a_summary_keeps_every_frequency_ensemble_and_class_of_message() {
    let mapped = "6204 E005 6E2C 6205\n6204 E005 732C 6205\n";
    let dab = "6204 3018 0000 0093\n6204 C004 2AB5 1111\n6204 C004 2B20 2222\n";
    let traffic = "6204 3010 0465 CD46\n6204 8008 0065 0001\n6204 8008 02BD 0001\n";
    let log = [mapped, dab, traffic].concat().repeat(3) + "6204 8008 0066 0001\n";
    let summary: Value = serde_json::from_str(&piped(log.as_bytes(), "decode --summary")).unwrap();
    let each = |list: &Value, key: &str| {
        Value::from_iter(list.as_array().unwrap().iter().map(|it| it[key].clone()))
    };
    assert_eq!(
        each(&summary["other_networks"][0]["mapped"], "tuned_kilohertz"),
        json!([98500, 99000])
    );
    assert_eq!(each(&summary["dab_ensembles"], "ensemble_id"), json!(["0x1111", "0x2222"]));
    assert_eq!(each(&summary["tmc_messages"], "event_codes"), json!([[701], [102]]));

    let shown = piped(log.as_bytes(), "decode -o text --all-fields");
    let (changes, summary) = shown.split_once("Summary").unwrap();
    assert_eq!(["near 98.5", "event 101"].map(|words| changes.matches(words).count()), [1, 1]);
    assert!(summary.contains("91.9 near 98.5 | 91.9 near 99.0"), "{summary}");
}

#[test]
fn tables_name_what_they_know_and_no_more() {
    let lines =
        piped(b"6204 3016 0000 9950\n6204 3010 0465 CD46\n6204 8008 07FF 1234\n", "decode -h");
    assert_has(
        &lines,
        &[("/open_data_app/app_name", "\"(Unknown)\""), ("/tmc/message/update_class", "31")],
    );
}

#[test]
fn unreadable_lines_are_counted() {
    let log = format!(
        "\u{FEFF}<recorder=\"RDS Spy\">\r\n{}oops\r\n6204 05\r\n",
        LOG.to_lowercase().replace('\n', "\r\n")
    );
    let run = run("decode -i hex -x").write_stdin(log).assert().success().stdout(LOG);
    assert_says(&run, "2 lines could not be read and were skipped, the first at line 6");
}

#[test]
fn silence_comes_with_its_reason() {
    let tone: Vec<u8> =
        (0..200_000).flat_map(|n| ((f64::from(n) * 0.05).sin() as f32).to_le_bytes()).collect();
    let weak = bytes(&mut run("encode - -o f32 -r 171k --seconds 1.5 --ebn0=-6"));
    for (input, flags, status, reason) in [
        (Vec::new(), "-r 171k", 2, "no samples"),
        (f32::NAN.to_le_bytes().repeat(99_999), "-i f32 -r 171k", 2, "silent"),
        (tone, "-i f32 -r 171k", 2, "nothing at 57 kHz"),
        (random_bytes(2_000_000), "-r 171k", 2, "only noise"),
        (weak, "-i f32 -r 171k", 2, "too weak"),
        (b"---- 0130 966B 594C".into(), "-h", 2, "none with a PI"),
        (Vec::new(), "-h -i bits", 1, "another format"),
        (vec![1; 99], "-r 48k", 1, "57 kHz"),
        (vec![1; 99], "-i cu8 -r 1M --offset 600k", 1, "outside the signal"),
    ] {
        assert_says(
            &run(&format!("decode {flags}")).write_stdin(input).assert().code(status).stdout(""),
            reason,
        );
    }
}

#[test]
fn scan_finds_a_strong_station_once_on_either_raster() {
    let signal =
        bytes(&mut run("encode - -o cs16 -r 1M --offset 200k --seconds 1.5 --pi C0DE --ps ALONE"));
    for raster in ["100k", "50k"] {
        let found =
            piped(&signal, &format!("scan -i cs16 -r 1M --center 98.3 --all --raster {raster}"));
        assert_eq!(found.lines().count(), 1, "{found}");
        assert_has(
            &found,
            &[("/frequency", "98500000"), ("/pi", "\"0xC0DE\""), ("/ps", "\"ALONE   \"")],
        );
    }
}

#[test]
fn inspect_judges_and_draws() {
    let folder = tempfile::tempdir().unwrap();
    let signal = bytes(&mut run("encode - --seconds 2 --rds-level 8 --rds-phase 90"));
    let picture = folder.path().join("mpx.svg");
    let report = piped(&signal, &format!("inspect --full-scale 75 --plot {}", picture.display()));
    let expected = [
        ("/pilot_khz", "6.75"),
        ("/phase_degrees", "90.0"),
        ("/within_standard/rds_khz", "false"),
        ("/within_standard/pilot_khz", "true"),
    ];
    assert_has(&report, &expected);
    assert!(fs::read_to_string(picture).unwrap().matches("<circle").count() > 1000);
}
