use super::*;
use crate::rds::RawGroup;

const GROUP: RawGroup = RawGroup([Some(0x6204), Some(0x0130), None, Some(0x594C)]);
const RETUNE: Line = Line::Entry(Entry::Retune);

/// The group of a line, as we would print it.
fn printed(line: Line) -> Option<String> {
    match line {
        Line::Entry(Entry::Group { group, .. }) => Some(group.to_string()),
        _ => None,
    }
}

#[test]
fn reads_logs_as_people_have_them() {
    for line in [
        "6204 0130 ---- 594C at noon\r",
        "\u{FEFF}  6204\t0130  ---- 594c",
        "62040130----594C",
        "G:62040130----594C",
        "62 04 01 30 -- -- 59 4C",
        "620 40130 ----5 94C comment",
        "6204 0130 12-4 594C",
        "\"6204\",\"0130\",\"????\",\"594C\"",
    ] {
        assert_eq!(hex_line(line), GROUP.into(), "{line}");
    }
    for line in ["<recorder=\"RDS Spy\">", "% Freq 98500", "", "G:", "#S4 0000 0000 0000 0000"] {
        assert_eq!(hex_line(line), Line::Other, "{line}");
    }
    for line in ["6204 0130 594C", "6204 0130 +123 594C", "6204 0130 0000 594C1", "62é4"] {
        assert_eq!(hex_line(line), Line::Unreadable, "{line}");
    }
    assert_eq!(["RESET", "RESET-------\r"].map(hex_line), [RETUNE; 2]);
}

#[test]
fn a_cut_line_keeps_its_whole_blocks_but_a_dropped_digit_spoils_all() {
    for (line, expected) in [
        ("7827 F928 7827 F92", Some("7827 F928 7827 ----")),
        ("7827 F928 7827 F @2020/01/01 00:00:00.00", Some("7827 F928 7827 ----")),
        ("6255    3538 000", Some("6255 3538 ---- ----")),
        ("6204 130 594C 2020", None),
        ("6204 130 594C 2020 @2020/01/01 00:00:00.00", None),
        ("6204 130 594C 2020 0.087", None),
    ] {
        assert_eq!(printed(hex_line(line)).as_deref(), expected, "{line}");
    }
}

#[test]
fn a_line_gives_its_stream_and_its_time() {
    let read = |line: &str| match hex_line(line) {
        Line::Entry(Entry::Group { group: GROUP, stream, time }) => {
            (stream, time.map(|time| time.to_string()))
        }
        other => panic!("{line}: {other:?}"),
    };
    assert_eq!(read("#S2 6204 0130 ---- 594C"), (2, None));
    for (stamp, expected) in [
        ("@2019/05/04 21:00:01.25", Some("2019-05-04T21:00:01.250")),
        ("@2015/09/19 20:25:07.974", Some("2015-09-19T20:25:07.974")),
        ("@2020.02.29 7.05.09,03", Some("2020-02-29T07:05:09.030")),
        ("@2020-01-01 00:00:00", Some("2020-01-01T00:00:00.000")),
        ("@2019/02/29 21:00:01.25", None),
        ("@04/05/19 21:00:01.25", None),
        ("@2019/05/04 21:0", None),
        ("@1234", None),
    ] {
        assert_eq!(read(&format!("{GROUP} {stamp}")).1.as_deref(), expected, "{stamp}");
    }
}

#[test]
fn a_tuner_marks_its_damaged_blocks_in_two_orders() {
    let mut tuner = TunerLines::default();
    for (line, expected) in [
        ("R4401D53ECB4003", "6204 ---- D53E CB40"),
        ("R4401D53ECB4004", "6204 4401 ---- CB40"),
        ("R4401D53ECB4030", "6204 4401 D53E ----"),
        ("R62044401D53ECB4003", "6204 4401 D53E ----"),
        ("R62044401D53ECB4030", "6204 ---- D53E CB40"),
        ("R62044401D53ECB4080", "---- 4401 D53E CB40"),
    ] {
        assert_eq!(tuner.line("P6204"), Line::Other);
        assert_eq!(printed(tuner.line(line)).as_deref(), Some(expected), "{line}");
    }
    assert_eq!(tuner.line("R0130"), Line::Unreadable);
}

#[test]
fn a_pi_that_the_tuner_doubts_must_come_twice() {
    let mut tuner = TunerLines::default();
    let is_taken = ["P6204?", "P6204??", "P6205?"].map(|line| {
        tuner.line(line);
        tuner.line("R01301234594C0C") == GROUP.into()
    });
    assert_eq!(is_taken, [false, true, false]);
}

#[test]
fn only_another_frequency_is_a_retune() {
    let mut tuner = TunerLines::default();
    let lines = ["T87500", "T87500", "T98500,100", "Tuner ready"].map(|line| tuner.line(line));
    assert_eq!(lines, [RETUNE, Line::Other, RETUNE, Line::Other]);
}

proptest::proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn a_printed_group_reads_back_whatever_follows(words: [Option<u16>; 4], rest in "( .*)?") {
        let group = RawGroup(words);
        assert_eq!(format!("{group}{rest}").parse(), Ok(group));
    }

    #[test]
    fn any_time_leaves_the_group_whole(stamp in "@[0-9]{4}(/[0-9]{1,3}){2} [0-9:.,+-]{0,22}") {
        assert_eq!(format!("{GROUP} {stamp}").parse(), Ok(GROUP));
    }

    #[test]
    fn a_short_line_is_never_a_group(line in "[PR]?[0-9A-Fé ?-]{0,13}") {
        assert_eq!(printed(hex_line(&line)), None);
        assert_eq!(printed(TunerLines::default().line(&line)), None);
    }
}
