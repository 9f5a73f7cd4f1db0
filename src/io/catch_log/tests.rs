use jiff::Timestamp;

use super::*;

/// Ten hearings in the minute that starts here.
fn catch(pi: u16, minute: i64) -> Catch {
    let time = |minute: i64| Timestamp::from_second(1_600_000_020 + 60 * minute).unwrap();
    Catch {
        frequency_hz: Some(98_500_000),
        pi,
        first_heard: time(minute),
        last_heard: time(minute + 1),
        pi_count: 10,
        level_db: Some(-30.0),
        ..Catch::default()
    }
}

/// One run of the program.
fn record(path: &Path, catches: &[Catch]) {
    CatchLog::open(path).unwrap().record(&mut catches.to_vec()).unwrap();
}

/// The PI, the count and the mark of each row.
fn rows(path: &Path) -> Vec<(u16, u64, bool)> {
    let catches = read_latest(path, 100).unwrap();
    catches.iter().map(|catch| (catch.pi, catch.pi_count, catch.is_new)).collect()
}

fn in_both_formats(check: impl Fn(&Path)) {
    for name in ["log.csv", "log.jsonl"] {
        check(&tempfile::tempdir().unwrap().path().join(name));
    }
}

#[test]
fn a_restart_continues_a_catch_and_a_long_absence_starts_another() {
    in_both_formats(|path| {
        record(path, &[catch(1, 0), catch(2, 0)]);
        record(path, &[catch(1, 5)]);
        record(path, &[catch(2, 90), catch(3, 90)]);
        assert_eq!(rows(path), [(2, 10, true), (1, 20, true), (2, 10, false), (3, 10, true)]);
        let joined = &read_latest(path, 3).unwrap()[0];
        assert_eq!(joined.last_heard.duration_since(joined.first_heard).as_mins(), 6);
    });
}

#[test]
fn a_recording_that_is_read_twice_counts_once() {
    in_both_formats(|path| {
        let dated = |minute| Catch { is_dated: true, ..catch(1, minute) };
        record(path, &[dated(0)]);
        record(path, &[dated(0), dated(1)]);
        assert_eq!(rows(path), [(1, 20, true)]);
    });
}

#[test]
fn a_kill_at_any_byte_of_a_write_leaves_the_old_log_or_the_new() {
    in_both_formats(|path| {
        record(path, &[Catch { radiotext: Some("a long, long text".into()), ..catch(1, 0) }]);
        let old = fs::read(path).unwrap();
        record(path, &[Catch { radiotext: Some("a".into()), ..catch(1, 1) }, catch(2, 1)]);
        let new = fs::read(path).unwrap();
        journal::save(path, 0, old.len() as u64, &new).unwrap();
        let saved = fs::read(journal::path_beside(path)).unwrap();

        let reopened = |log: &[u8], journal: &[u8]| {
            fs::write(path, log).unwrap();
            fs::write(journal::path_beside(path), journal).unwrap();
            CatchLog::open(path).unwrap();
            assert!(!journal::path_beside(path).exists());
            fs::read(path).unwrap()
        };
        for written in (0..new.len()).step_by(23) {
            assert_eq!(reopened(&old, &saved[..written]), old);
            let torn = [&new[..written], old.get(written..).unwrap_or_default()].concat();
            assert_eq!(reopened(&torn, &saved), new);
        }
    });
}

#[test]
fn a_cut_last_row_is_dropped_and_a_missing_line_end_is_added() {
    in_both_formats(|path| {
        for (cut, expected) in [(1, &[1, 2, 3][..]), (40, &[1, 3])] {
            record(path, &[catch(1, 0), catch(2, 0)]);
            let whole = fs::read(path).unwrap();
            fs::write(path, &whole[..whole.len() - cut]).unwrap();
            record(path, &[catch(3, 0)]);
            assert_eq!(rows(path).iter().map(|row| row.0).collect::<Vec<_>>(), expected);
            fs::remove_file(path).unwrap();
        }
    });
}

#[test]
fn two_runs_share_a_log() {
    in_both_formats(|path| {
        let mut logs = [CatchLog::open(path).unwrap(), CatchLog::open(path).unwrap()];
        for turn in 0..4 {
            logs[turn % 2].record(&mut vec![catch(turn as u16, 0), catch(9, 0)]).unwrap();
        }
        assert_eq!(rows(path)[3..], [(3, 10, true), (9, 40, true)]);
    });
}

#[test]
fn what_a_spreadsheet_or_a_later_release_added_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    let heading = "\u{FEFF}notes;pi;frequency;first_heard;last_heard;level;new\r\n";
    let row = |last: &str, level: &str, new: &str| {
        format!(
            "\"two\nlines\";0x0001;98500000;2020-09-13T12:27:00.000Z;2020-09-13T{last}:00.000Z;{level};{new}\r\n"
        )
    };
    fs::write(&path, [heading, &row("12:28", "-20,5", "TRUE"), "a 5\" aerial\r\n"].concat())
        .unwrap();
    record(&path, &[catch(1, 2)]);
    let expected = [heading, "a 5\" aerial\r\n", &row("12:30", "-20.5", "true")].concat();
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);

    let path = folder.path().join("log.json");
    let mut later = to_json(&catch(1, 0));
    later["bearing"] = 120.into();
    fs::write(&path, later.to_string()).unwrap();
    record(&path, &[catch(1, 2)]);
    assert!(fs::read_to_string(&path).unwrap().ends_with(",\"bearing\":120}\n"));
    assert_eq!(rows(&path), [(1, 20, false)]);
}

#[test]
fn headings_may_be_retyped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log.csv");
    let text = |last: &str, level: &str| {
        let heading = "Frequency, PI ,First heard,LAST_HEARD,Level,level";
        let times = format!("2020-09-13T12:27:00.000Z,2020-09-13T{last}:00.000Z");
        format!("{heading}\n98500000,0x0001,{times},strong,{level}\n")
    };
    fs::write(&path, text("12:28", "-20.5")).unwrap();
    record(&path, &[catch(1, 2)]);
    assert_eq!(fs::read_to_string(&path).unwrap(), text("12:30", "-20.5"));
}

#[test]
fn another_file_is_refused_and_left_alone() {
    in_both_formats(|path| {
        for other in ["name,age\nAda,36", "{\"name\": 1}\n", "RIFF\0\0\0\0WAVE"] {
            fs::write(path, other).unwrap();
            assert!(CatchLog::open(path).is_err(), "{other}");
            assert_eq!(fs::read_to_string(path).unwrap(), other);
        }
    });
}

#[test]
fn text_from_the_air_stays_text() {
    in_both_formats(|path| {
        let radiotext = Some("a,\"b\"\nc".into());
        record(path, &[Catch { ps: Some("=1+1".into()), radiotext, ..catch(1, 0) }]);
        record(path, &[catch(1, 1)]);
        let written = fs::read_to_string(path).unwrap();
        assert!(is_json(path) || written.contains(",'=1+1,\"a,\"\"b\"\" c\","), "{written}");
        assert_eq!(read_latest(path, 1).unwrap()[0].ps.as_deref(), Some("=1+1"));
    });
}

proptest::proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn any_rows_can_be_read(
        rows in "(-?[0-9e.]{0,20},0x[0-9A]{1,5},[a\",'=\r\n]{0,5},,,(20[0-9]{2}-01-01T00:00:00Z,){2}[0-9e,-]{0,24}\n?){0,3}",
    ) {
        exercise_parsers(rows.as_bytes());
    }
}
