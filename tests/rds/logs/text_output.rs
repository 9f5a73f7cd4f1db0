//! What a person at a terminal sees.

use super::{fault, name_lines, objects};
use crate::piped;

/// The lines printed as the fields came, and the summary.
fn shown(log: &str, flags: &str) -> (String, String) {
    let all = piped(log.as_bytes(), &format!("decode -h -o text {flags}"));
    let (changes, summary) = all.split_once("Summary").unwrap();
    (changes.into(), summary.into())
}

fn labelled<'a>(text: &'a str, label: &str) -> Vec<&'a str> {
    text.lines().filter_map(|line| line.strip_prefix(label)).map(str::trim).collect()
}

#[test]
fn a_summary_shows_a_partial_name_only_when_asked_and_only_if_there_is_no_whole_one() {
    let text = fault("ps-three-of-four.hex", "-p --summary -o text");
    assert_eq!(labelled(&text, "PS so far"), ["\"TE   FM \""]);
    let summary = &objects(&fault("ps-three-of-four.hex", "-p --summary"))[0];
    assert!(summary["partial_ps"] == "TE   FM " && summary.get("ps").is_none(), "{summary}");
    assert!(!fault("ps-three-of-four.hex", "--summary").contains("ps\":\"TE"));

    let name = name_lines(0x6204, 10, "MY RADIO");
    let (_, summary) = shown(&(name.concat() + &name[0]), "-p");
    assert_eq!(labelled(&summary, "PS "), ["\"MY RADIO\""]);
}

#[test]
fn one_wrong_block_changes_no_flag_but_a_real_change_does() {
    let name = |pty| name_lines(0x6204, pty, "MY RADIO").concat();
    let [wrong_pty, wrong_ta] = ["6204 07E0 E0CD 4D59\n", "6204 0150 E0CD 4D59\n"];
    let log = [&name(10), wrong_pty, &name(10), wrong_ta, &name(10), &name(1), wrong_pty].concat();
    let (changes, summary) = shown(&log, "");
    assert_eq!(labelled(&changes, "PTY"), ["Pop music (10)", "News (1)"]);
    assert_eq!([labelled(&changes, "TP"), labelled(&changes, "TA")], [["no"], ["no"]]);
    assert_eq!(labelled(&summary, "PTY"), ["News (1)"]);
}

#[test]
fn flags_other_networks_and_traffic_do_not_bury_the_name() {
    let mut log = name_lines(0x6204, 0, "MY RADIO").concat() + "6204 3010 0465 CD46\n";
    for number in 1..=30 {
        log += &format!("6204 E005 6E{number:02X} 6205\n6204 8008 0065 {number:04X}\n");
    }
    let (changes, summary) = shown(&log, "");
    assert!(changes.contains("MY RADIO") && changes.lines().count() < 10, "{changes}");
    assert!(summary.lines().count() < 16, "{summary}");
    assert!(labelled(&summary, "TMC messages")[0].starts_with("30"), "{summary}");

    let (changes, summary) = shown(&log, "--all-fields");
    assert_eq!(["DI", "EON 6205 on", "TMC at"].map(|it| labelled(&changes, it).len()), [4, 30, 30]);
    let places = labelled(&summary, "TMC at");
    assert!(places[8].starts_with("9+") && places[9].starts_with("10+"), "{summary}");
}

#[test]
fn frequencies_are_sorted_as_numbers() {
    let log =
        "6204 0548 E387 2020\n6204 0549 0187 2020\n6204 054A E310 2020\n6204 054B 1020 2020\n";
    let (_, summary) = shown(log, "");
    let lists = labelled(&summary, "AF of");
    assert!(lists[0].starts_with("89.1") && lists[1].starts_with("101.0"), "{summary}");
}

#[test]
fn with_two_stations_each_line_says_whose_it_is() {
    let names = [(0x6204, "FIRST FM"), (0xD3C2, "SECOND  "), (0x6204, "ANOTHER ")];
    let log = names.map(|(pi, name)| name_lines(pi, 10, name).concat().repeat(3)).concat();
    let (changes, _) = shown(&log, "");
    assert_eq!(labelled(&changes, "[D3C2] PS"), ["\"SECOND  \""]);
    assert_eq!(labelled(&changes, "[6204] PS"), ["\"ANOTHER \""]);
}
