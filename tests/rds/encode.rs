use std::fs;

use crate::common::assert_says;
use crate::{assert_has, bytes, piped, run, text};

#[test]
fn every_field_of_the_example_comes_back_through_mpx() {
    let wav = bytes(&mut run(
        "encode - --config fixtures/station.toml --seconds 40 -r 128k --start-time 2026-12-21T23:59:50-03:30",
    ));
    let expected = r#"/pi "0x6204"
        /ps "BIPHASE "
        /prog_type "Pop music"
        /tp true
        /ta false
        /is_music true
        /di/stereo true
        /di/compressed true
        /di/artificial_head false
        /di/dynamic_pty false
        /alt_frequencies_a [98500,104100,1062]
        /radiotext "Now: Boléro by Maurice Ravel"
        /radiotext_plus/tags [{"content-type":"item.title","data":"Boléro"},{"content-type":"item.artist","data":"Maurice Ravel"}]
        /pty_name "Evening "
        /long_ps "Biphase Radio Ääniä"
        /enhanced_radiotext "Теперь: Болеро, Морис Равель"
        /ert_plus/tags [{"content-type":"item.title","data":"Болеро"}]
        /country "fi"
        /language "Finnish"
        /prog_item_started/day 21
        /prog_item_started/time "18:30"
        /clock_time "2026-12-22T00:00:00-03:30"
        /group "15B"
        /group "14B"
        /other_network/pi "0x6205"
        /other_network/ps "BIPHASE2"
        /other_network/prog_type "News"
        /other_network/tp true
        /other_network/ta true
        /other_network/alt_frequencies [91900,96200]
        /other_network/kilohertz 91900
        /other_network/tuned_kilohertz 98500
        /other_network/linkage_set 17
        /other_network/prog_item_started/time "19:00"
        /tmc/system_info/location_table 17
        /tmc/system_info/service_id 5
        /tmc/system_info/scope ["national","regional"]
        /tmc/service_provider "BIPH TMC"
        /tmc/message/event_codes [101]
        /tmc/message/location 12345
        /tmc/message/extent "-2"
        /tmc/message/duration 3
        /tmc/message/diversion_advised true
        /tmc/message/event_codes [701,500]
        /tmc/message/location 23456
        /tmc/message/extent "+3"
        /tmc/message/speed_limit "60 km/h"
        /open_data_app/message 1
        /unknown_oda/app_id "C3B0"
        /unknown_oda/raw_data "1F 1234 ABCD"
        /unknown_oda/raw_data "00 5678 EF01""#;
    assert_has(
        &piped(&wav, "decode"),
        &expected.lines().filter_map(|line| line.trim().split_once(' ')).collect::<Vec<_>>(),
    );
}

#[test]
fn flags_override_the_file_and_method_b_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("b.toml");
    fs::write(&file, "callsign = 'WKTI'\r\nps = 'FILE'\r\n[[af_b]]\r\ntuned = 98.5\r\nsame = [104.1, 91.3]\r\nregional = 99.9").unwrap();
    let log = text(&format!(
        "encode -o hex --seconds 2 --config {} --ps FLAG --pty Jazz --tp -",
        file.display()
    ));
    let expected = [
        ("/callsign", "\"WKTI\""),
        ("/ps", "\"FLAG    \""),
        ("/tp", "true"),
        ("/prog_type", "\"Jazz\""),
        ("/alt_frequencies_b/same_programme", "[104100,91300]"),
        ("/alt_frequencies_b/regional_variants", "[99900]"),
    ];
    assert_has(&piped(log.as_bytes(), "decode -u"), &expected);
}

/// A second of hex from a station file with these lines after its PI.
fn encode_file(lines: &str, flags: &str) -> assert_cmd::assert::Assert {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, format!("pi = 6204\n{lines}")).unwrap();
    run(&format!("encode - -o hex --seconds 1 --config {} {flags}", file.path().display())).assert()
}

#[test]
fn the_rbds_flag_reaches_the_programme_type_in_the_file() {
    for (name, flags, read_with) in [
        ("Information", "-u", "-u"),
        ("Top 40", "--callsign WKTI", "-u"),
        ("Information", "", ""),
        ("Pop music", "-u", ""),
    ] {
        let sent = encode_file(&format!("pty = '{name}'"), flags).success();
        let lines = piped(&sent.get_output().stdout, &format!("decode {read_with}"));
        assert_has(&lines, &[("/prog_type", &format!("{name:?}"))]);
    }
}

#[test]
fn what_is_probably_not_meant_is_sent_with_a_warning() {
    for (lines, warning) in [
        ("rt = ['One', 'Two']", "line 2: rt: a list is sent as one text"),
        ("callsign = 'WXYZ'", "line 2: callsign: pi is sent"),
        (
            "[tmc]\nlocation_table = 1\n[[tmc.message]]\nevent = 1",
            "line 4: tmc.message: it has no location",
        ),
        (
            "[[other_network]]\npi = 1\nmapped = [[98.5, 91.9, 92.5], [99]]",
            "line 4: other_network.mapped",
        ),
        ("[[raw]]\ngroup = '6B'\ndata = '01 1234 5678'", "line 4: raw.data: version B"),
        ("[[raw]]\ngroup = '6A'\nmessage = 1\ndata = '0 0 0'", "line 4: raw.message"),
        ("[[raw]]\ngroup = '6A'", "line 2: raw: with neither aid nor data"),
        ("title = 'Song'\nsequence = '0A 2A 11A'", "leaves out 3A,"),
        ("sequence = '0A 2A 10A'", "has 2A, 10A, passed over"),
        ("sequence = '0A 4A'", "only on the minute"),
        ("af = 98.5\nsequence = '0B'", "0B carries no frequencies"),
        ("ecc = 'E1'\npin = '1 00:00'\nsequence = '0A 1B'", "1B carries no ecc"),
        ("rt = 'Text'\nsequence = '0A 2A 2B'", "both 2A and 2B"),
    ] {
        assert_says(&encode_file(lines, "").success(), warning);
    }
    encode_file("callsign = 'WFBO'\nrt = 'Text'\nsequence = '0B 2B'", "").success().stderr("");
    run("encode - -o hex --seconds 1 --config fixtures/station.toml").assert().success().stderr("");
}

#[test]
fn a_group_type_that_is_used_twice_is_refused_where_it_comes_again() {
    let sections = ["7A", "6A", "6A"].map(|kind| format!("[[raw]]\ngroup = '{kind}'\n"));
    assert_says(&encode_file(&sections.concat(), "").code(1), "line 6: raw: group 6A");
}

#[test]
fn a_file_repeats_without_a_damaged_block() {
    for flags in
        ["--seconds 0.5", "--seconds 0.6", "--seconds 0.7 --rt Odd", "--seconds 1 --rt Even"]
    {
        let once = bytes(&mut run(&format!("encode - -o mpx --pi 6204 {flags}")));
        let groups = piped(&once, "decode -r 192k -x");
        assert_eq!(piped(&once.repeat(3), "decode -r 192k -x --no-fec"), groups.repeat(3));
        assert_has(&piped(&once.repeat(3), "decode -r 192k --summary"), &[("/bler", "0.0")]);
    }
}

#[test]
fn a_log_plays_back_without_its_damaged_groups() {
    let log = "6204 0548 E0CD 4D59\n6204 0549 ---- 2052\n6204 1D4A 6204 4144\n";
    let wav = bytes(run("encode - --groups -").write_stdin(log));
    assert_eq!(piped(&wav, "decode -x"), "6204 0548 E0CD 4D59\n6204 1D4A 6204 4144\n");
}

#[test]
fn noise_is_calibrated_and_follows_its_seed() {
    let [one, again, other] = [1, 1, 2]
        .map(|seed| bytes(&mut run(&format!("encode - --seconds 10 --ebn0 5 --seed {seed}"))));
    assert!(one == again && one != other);
    let report: serde_json::Value = serde_json::from_str(&piped(&one, "inspect")).unwrap();
    assert!((report["ebn0_db"].as_f64().unwrap() - 5.0).abs() < 0.25, "{report}");
}

#[test]
fn a_run_that_fails_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out.wav");
    fs::write(&out, "precious").unwrap();
    for (flags, reason) in [
        ("--ps MuchTooLong", "11 characters"),
        ("--rt Ж", "U+0416"),
        ("-r 48k", "too low"),
        ("--audio fixtures/station.toml", "cannot read the audio"),
        ("--groups fixtures/station.toml", "no whole group"),
        ("--audio -", "no samples"),
        ("--mix fixtures/station.wav -r 228k", "keeps the rate"),
        ("--rds-level 74", "above full scale"),
        ("--freq 98.5", "--device"),
    ] {
        assert_says(&run(&format!("encode {} {flags}", out.display())).assert().code(1), reason);
        assert_eq!(fs::read(&out).unwrap(), b"precious");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for format in ["wav", "hex"] {
        assert_says(
            &run(&format!("encode /dev/full -o {format} --seconds 1")).assert().code(1),
            "No space",
        );
    }
}
