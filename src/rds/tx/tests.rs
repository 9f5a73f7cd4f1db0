use jiff::{Timestamp, tz::TimeZone};
use proptest::prelude::*;

use super::*;
use crate::rds::control::Command;
use crate::rds::group::{Group, Payload};
use crate::rds::station::{Event, StationDecoder, TextKind};
use crate::rds::waveform::GROUP_S;
use crate::rds::{RawGroup, block};

const EXAMPLE: &str = include_str!("../../../fixtures/station.toml");

fn groups(scheduler: &mut Scheduler, count: usize) -> Vec<[u16; 4]> {
    (0..count).map(|_| scheduler.next_group()).collect()
}

fn fields(groups: &[[u16; 4]]) -> Vec<Event> {
    let mut decoder = StationDecoder::new();
    groups.iter().flat_map(|group| decoder.read(&RawGroup::from(*group).into()).events).collect()
}

fn texts(groups: &[[u16; 4]], wanted: TextKind) -> Vec<String> {
    let text = |event| match event {
        Event::Text(kind, text) if kind == wanted => Some(text.trim_end().to_owned()),
        _ => None,
    };
    let mut texts: Vec<String> = fields(groups).into_iter().filter_map(text).collect();
    texts.dedup();
    texts
}

/// The minutes that are sent, each as seconds since 1970.
fn minutes(groups: &[[u16; 4]]) -> Vec<i64> {
    let minute = |group: &[u16; 4]| match Group::parse(&(*group).into(), |_| None)?.payload {
        Payload::Clock(clock) => Some(clock.time()?.unix_seconds()),
        _ => None,
    };
    groups.iter().filter_map(minute).collect()
}

#[test]
fn a_station_with_no_pi_keeps_the_one_on_the_air() {
    let mut scheduler = Scheduler::new(&Station::new(0x6204), None);
    scheduler.update(&Station::from_toml("ps = 'NO PI'").unwrap());
    let sent = groups(&mut scheduler, 12);
    assert!(sent.iter().all(|group| group[0] == 0x6204));
    assert!(fields(&sent).contains(&Event::Text(TextKind::Name, "NO PI   ".into())));
}

#[test]
fn a_station_with_every_feature_keeps_the_repetition_rates() {
    let sent = groups(&mut Scheduler::new(&Station::from_toml(EXAMPLE).unwrap(), None), 1370);
    for ten_seconds in sent.windows(115) {
        let count = |kind| ten_seconds.iter().filter(|group| group[1] >> 11 == kind).count();
        assert!(count(0) >= 40 && count(4) >= 32, "{} and {}", count(0), count(4));
    }
    assert!(
        sent.windows(4).all(|four| four.iter().filter(|group| group[1] >> 11 == 16).count() <= 1)
    );
}

#[test]
fn the_clock_ends_on_each_minute_for_a_month() {
    let start: Timestamp = "2026-03-01T00:00:12.345Z".parse().unwrap();
    let zone = TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap();
    let mut scheduler =
        Scheduler::new(&Station::new(1), Some(start.to_zoned_datetime(zone.clone())));
    let mut minutes = 0;
    for number in 1..=(31.0 * 86_400.0 / GROUP_S) as u32 {
        let group = scheduler.next_group();
        if group[1] >> 12 == 4 {
            let Some(Group { payload: Payload::Clock(clock), .. }) =
                Group::parse(&group.into(), |_| None)
            else {
                panic!()
            };
            let sent = clock.time().unwrap();
            let time = Timestamp::from_second(sent.unix_seconds()).unwrap();
            let error_s = time.duration_since(start).as_secs_f64() - f64::from(number) * GROUP_S;
            assert!(error_s.abs() < 0.045);
            assert_eq!(sent.offset_seconds(), zone.to_offset(time).seconds());
            minutes += 1;
        }
    }
    assert_eq!(minutes, 31 * 1440);
}

#[test]
fn new_text_turns_its_flag_once_and_starts_from_the_beginning() {
    let mut station = Station::from_toml(EXAMPLE).unwrap();
    let mut scheduler = Scheduler::new(&station, None);
    groups(&mut scheduler, 30);
    for text in ["Never sent", "Second"] {
        station.set("rt", text).unwrap();
        scheduler.update(&station);
    }
    assert_eq!(scheduler.next_group().map(|word| word & 0xF01F)[1..3], [0x2010, 0x5365 & 0xF01F]);
    station.set("ta", "on").unwrap();
    scheduler.update(&station);
    assert_eq!(scheduler.next_group()[1] & 0xF810, 0x0010);
}

#[test]
fn a_sequence_sends_version_b_and_both_encodings_come_back() {
    let source =
        "pi = 6204\nps = 'B'\nrt = 'Short'\nert = 'Ѝ wide'\nert_encoding = 'ucs-2'\npin = '1 0:00'
        sequence = '0B 2B 3A 12A 1B'\n";
    let sent = groups(&mut Scheduler::new(&Station::from_toml(source).unwrap(), None), 40);
    assert_eq!(
        sent[5..10].iter().map(|group| group[1] >> 11).collect::<Vec<_>>(),
        [1, 5, 6, 24, 3]
    );
    for (kind, text) in [
        (TextKind::Name, "B       "),
        (TextKind::RadioText, "Short"),
        (TextKind::Enhanced, "Ѝ wide"),
    ] {
        assert!(fields(&sent).contains(&Event::Text(kind, text.into())), "{text}");
    }
}

#[test]
fn errors_name_the_line_and_the_key() {
    for (source, expected) in [
        ("pi = 1\nps = 'Much too long'", "line 2: ps: the text has 13 characters"),
        ("\n\nrt = 'Ж'", "line 3: rt: RDS has no character 'Ж'"),
        ("name = 'X'", "line 1: name: there is no such key"),
        ("[[other_network]]\nps = 'X'", "line 1: other_network: it needs the key pi"),
        ("[tmc]\nlocation_table = 1\n[[tmc.message]]\nextent = 99", "line 4: tmc.message.extent:"),
        (
            "rt = 'Text'\n[rt_plus]\ntitle = 'Other'",
            "line 3: rt_plus.title: \"Other\" is not in the text",
        ),
        ("ert = 'A B'\n[ert_plus]\ntitle = 'A'\nartist = ''", "line 4: ert_plus.artist: a tag"),
        ("rt = 'A B'\nartist = 'C'\ntitle = 'B'", "line 2: artist: \"C\" is not in the text"),
        ("af = [98.55]", "line 1: af: \"98.55\" is not a frequency"),
        ("pi = 1\nps = 'open", "line 2: "),
        ("version = 2", "line 1: version: this release reads version 1"),
    ] {
        let error = Station::from_toml(source).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}

#[test]
fn pages_hold_whole_words_long_enough_and_let_the_frequencies_through() {
    let list: Vec<String> =
        (0..25).map(|step| format!("{}", 88.0 + 0.5 * f64::from(step))).collect();
    let source = format!(
        "pi = 6204\nps = 'RADIO 1'\ndynamic_ps = 'Up to you Rachmaninov live'\nrt = 'X'\naf = [{}]",
        list.join(",")
    );
    let sent = groups(&mut Scheduler::new(&Station::from_toml(&source).unwrap(), None), 400);
    assert_eq!(
        texts(&sent, TextKind::Name)[..6],
        ["Up to", "you", "Rachmani", "nov live", "RADIO 1", "Up to"]
    );
    let basic = || sent.iter().enumerate().filter(|(_, group)| group[1] >> 11 == 0);
    assert!(basic().zip((0..4).cycle()).all(|((_, group), segment)| group[1] & 3 == segment));
    let mut starts: Vec<_> = basic().filter(|(_, group)| group[1] & 3 == 0).collect();
    starts.dedup_by_key(|(_, group)| group[3]);
    let held_s = starts.windows(2).map(|two| (two[1].0 - two[0].0) as f64 * GROUP_S);
    assert!(held_s.into_iter().all(|seconds| (3.0..4.0).contains(&seconds)));
    let codes: Vec<u16> = basic().map(|(_, group)| group[2]).collect();
    assert!(codes.iter().zip(&codes[13..]).all(|(code, a_list_later)| code == a_list_later));
}

#[test]
fn texts_take_turns_and_a_song_has_its_place_among_them() {
    let source =
        "pi = 6204\nrt_list = ['One, two', 'Now: {title} by {artist}', 'Three']\nrt_seconds = 4";
    let mut scheduler = Scheduler::new(&Station::from_toml(source).unwrap(), None);
    assert_eq!(
        texts(&groups(&mut scheduler, 130), TextKind::RadioText),
        ["One, two", "Three", "One, two"]
    );
    let song = vec![Command::Artist("Abba".into()), Command::Title("SOS".into())];
    scheduler.apply(&Command::All(song)).unwrap();
    let sent = groups(&mut scheduler, 190);
    let song = "Now: SOS by Abba";
    assert_eq!(texts(&sent, TextKind::RadioText), [song, "Three", "One, two", song]);
    // One item runs throughout.
    let mut item_flags = sent.iter().filter(|group| group[1] >> 11 == 22).map(|it| it[1] & 0x18);
    assert!(item_flags.all(|flags| flags == 0x18));
    let tags = vec![(1, "SOS".into()), (4, "Abba".into())];
    let kind = TextKind::RadioText;
    assert!(fields(&sent).contains(&Event::Tags { kind, toggle: true, is_running: true, tags }));
}

#[test]
fn a_text_that_ends_is_wiped_from_radios() {
    let mut station = Station::new(1);
    station.set("rt", "Old song").unwrap();
    let mut scheduler = Scheduler::new(&station, None);
    groups(&mut scheduler, 20);
    scheduler.apply(&Command::RadioText(String::new())).unwrap();
    let sent = groups(&mut scheduler, 60);
    let sent: Vec<_> = sent.iter().filter(|group| group[1] >> 12 == 2).collect();
    assert_eq!(sent, [&[1, 0x2010, 0x0D20, 0x2020]; 3]);
}

#[test]
fn a_small_step_of_the_time_neither_repeats_a_minute_nor_skips_one() {
    let at = |ms: i64| Timestamp::from_millisecond(ms).unwrap().to_zoned_datetime(TimeZone::UTC);
    for step_to_ms in [59_000, 59_900, 60_300] {
        for groups_before in [5, 11, 14] {
            let mut scheduler = Scheduler::new(&Station::new(1), Some(at(59_000)));
            let mut sent = groups(&mut scheduler, groups_before);
            scheduler.set_time(at(step_to_ms));
            sent.extend(groups(&mut scheduler, 40));
            assert_eq!(minutes(&sent), [60]);
        }
    }
}

#[test]
fn a_time_that_was_set_keeps_its_distance_from_the_callers() {
    let at = |s: i64| Timestamp::from_second(s).unwrap().to_zoned_datetime(TimeZone::UTC);
    let mut scheduler = Scheduler::new(&Station::new(1), None);
    scheduler.set_time(at(58));
    assert!(minutes(&groups(&mut scheduler, 40)).is_empty());
    scheduler.set_time(at(100));
    let set = Command::SetTime { unix_ms: 5_990_000, utc_offset_s: None };
    scheduler.apply(&Command::All(vec![set, Command::Clock(true)])).unwrap();
    scheduler.set_time(at(108));
    assert_eq!(minutes(&groups(&mut scheduler, 40)), [6000]);
}

#[test]
fn codes_and_names_are_read_as_people_type_them() {
    let source =
        "pi = C201\necc = E1 # Germany\npty = \"Rock\"\nms = speech\nsequence = [0A, 1A]\n";
    let sent = groups(&mut Scheduler::new(&Station::from_toml(source).unwrap(), None), 2);
    assert_eq!(sent, [[0xC201, 0x0160, 0xE0CD, 0x2020], [0xC201, 0x1160, 0x00E1, 0]]);
    for sign in ["WXYZ-LP", "wxyz-fm", "WXYZ FM"] {
        let station = Station::from_toml(&format!("callsign = {sign}\npty = 'Rock'")).unwrap();
        assert_eq!((station.pi(), station.pty), (Some(0x93ED), 5));
    }
    let error = Station::from_toml("pi = C201\nrt = Hit #1").unwrap_err();
    assert!(error.to_string().starts_with("line 2: "), "{error}");
}

#[test]
fn an_error_repeats_neither_a_control_code_nor_a_long_value() {
    let long = "x".repeat(900_000);
    let mut station = Station::new(1);
    for error in [
        station.set("\x1b[2J", "1").unwrap_err(),
        station.set("pty", &long).unwrap_err(),
        station.set("sequence", &long).unwrap_err(),
        station.set(&long, "1").unwrap_err(),
        Station::from_toml(&format!("di = '{long}'")).unwrap_err(),
    ] {
        let error = error.to_string();
        assert!(error.len() < 700 && !error.contains('\x1b'), "{error:.200}");
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 100, ..crate::seeded() })]

    /// Against a model that knows the limits of the standard.
    #[test]
    fn changes_are_made_together_or_not_at_all(
        steps in proptest::collection::vec(("[A-ZЖ]{1,10}", 0..40u8, "[a-z]{1,70}"), 1..5),
    ) {
        let mut scheduler = Scheduler::new(&Station::new(0x6204), None);
        let mut model = None;
        for (name, pty, text) in steps {
            let is_sound = name.is_ascii() && name.len() <= 8 && pty < 32 && text.len() <= 64;
            let changes =
                vec![Command::Ps(name.clone()), Command::Pty(pty), Command::RadioText(text.clone())];
            assert_eq!(scheduler.apply(&Command::All(changes)).is_ok(), is_sound);
            if is_sound {
                model = Some((name, pty, text));
            }
            let sent = groups(&mut scheduler, 120);
            let (name, pty, text) = model.clone().unwrap_or_default();
            assert!(sent.iter().all(|group| group[1] >> 5 & 31 == u16::from(pty)));
            assert_eq!(texts(&sent, TextKind::Name), [name]);
            assert_eq!(texts(&sent, TextKind::RadioText).concat(), text);
        }
    }

    #[test]
    fn a_damaged_station_file_is_refused_by_line_or_can_be_sent(at in 0..EXAMPLE.len(), cut in 0..30usize, patch in "[0-9a-z\"=,.\\[\\]\n ]{0,4}") {
        let (start, end) = (EXAMPLE.floor_char_boundary(at), EXAMPLE.floor_char_boundary(at + cut));
        match Station::from_toml(&[&EXAMPLE[..start], &patch, &EXAMPLE[end..]].concat()) {
            Ok(station) => {
                // What was accepted comes back from the air as it was set.
                let heard = fields(&groups(&mut Scheduler::new(&station, None), 150));
                let name = format!("{:8}", station.ps.clone().unwrap_or_default());
                assert!(heard.contains(&Event::Text(TextKind::Name, name)));
                assert!(heard.contains(&Event::Pty(station.pty)));
                if let Some(text) = station.radiotext() {
                    assert!(heard.contains(&Event::Text(TextKind::RadioText, text.trim_end().into())));
                }
            }
            Err(error) => assert!(error.to_string().starts_with("line ")),
        }
    }

    #[test]
    fn any_text_comes_back_and_any_length_closes_its_circle(text in "[!-#%-\\]a-zäö€]{1,64}", count in 1..60u64) {
        let mut station = Station::new(0x6204);
        station.set("rt", &text).unwrap();
        let mut scheduler = Scheduler::new(&station, None);
        let last = looping::last_group(&scheduler, count);
        let sent = groups(&mut scheduler, 60);
        let circle = sent[..count as usize - 1].iter().chain([&last]);
        assert!(circle.flat_map(|group| block::group_bits(*group)).filter(|bit| *bit).count() % 2 == 0);
        assert!(fields(&sent).contains(&Event::Text(TextKind::RadioText, text)));
    }
}
