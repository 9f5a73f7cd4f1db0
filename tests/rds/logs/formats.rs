//! Logs as tuners and other programs write them.

use serde_json::json;

use super::{each, fault, name_lines, objects, summaries};
use crate::{piped, run};

#[test]
fn the_short_lines_of_a_tuner_lose_the_damaged_block() {
    let lines = fault("tef-legacy-errors.txt", "-i tef -x");
    assert_eq!(lines, "6204 ---- D53E CB40\n6204 054A E0CD ----\n");
}

#[test]
fn a_reset_in_the_stream_for_rds_spy_starts_afresh() {
    let run = run("decode tests/rds/logs/faults/xdr-g-reset.txt").assert().success().stderr("");
    let lines = String::from_utf8_lossy(&run.get_output().stdout);
    assert_eq!(each(&lines, "/ps"), ["OTHER FM"]);
}

#[test]
fn so_does_a_tuner_that_changes_its_frequency() {
    let log = "T87500\nRA5400548E0CD414E00\nRA5400549E0CD544500\n\
               T98500\nRA540054AE0CD522000\nRA540054BE0CD464D00\n";
    let lines = piped(log.as_bytes(), "decode -i tef");
    assert_eq!(lines.lines().count(), 4);
    assert!(!lines.contains("\"ps\""), "{lines}");
}

#[test]
fn odd_spacing_and_a_cut_block_are_read() {
    let lines = piped(b"7827 f928 78 27 F928 First\n7827 F928 7827 F92\n", "decode -h -x");
    assert_eq!(lines, "7827 F928 7827 F928\n7827 F928 7827 ----\n");
}

#[test]
fn the_times_of_a_log_are_carried_through_beside_the_time_of_decoding() {
    let stamped = name_lines(0x6204, 10, "MY RADIO")
        .into_iter()
        .zip(1..)
        .map(|(line, second)| format!("{} @2020/08/21 17:48:0{second}.25\r\n", line.trim()));
    let log: String = stamped.collect();
    let first = &objects(&piped(log.as_bytes(), "decode -h -t %Y"))[0];
    assert_eq!(first["recorded_at"], "2020-08-21T17:48:01.250");
    assert!(first["rx_time"].as_str().unwrap() > "2020");

    let summary = &summaries(&log)[0];
    assert_eq!(
        json!([summary["recorded_at"], summary["recorded_until"]]),
        json!(["2020-08-21T17:48:01.250", "2020-08-21T17:48:04.250"])
    );
}
