use jiff::{Timestamp, tz::TimeZone};
use proptest::prelude::*;

use super::*;
use crate::rds::control::{now_playing, words};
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

fn command(scheduler: &mut Scheduler, line: &str) -> Result<(), crate::rds::Error> {
    scheduler.apply(&words::parse(line, false)?)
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
fn commands_are_those_that_scripts_already_send() {
    let mut scheduler = Scheduler::new(&Station::new(0x6204), None);
    let script = "PI C0DE|ps Live|RT Abba - SOS|RTP 4,0,3,1,7,2|RTPF 1,1|PTY 5|PTYN Talk|TP ON|TA 1|MS 0|DI 1|ECC E0|AB B|\
                  LPS Long name|ERT Wide|AF s 98.1 104.5|VOL 50";
    for line in script.split('|') {
        command(&mut scheduler, line).unwrap();
    }
    let heard = fields(&groups(&mut scheduler, 200));
    let tags = vec![(4, "Abba".into()), (1, "SOS".into())];
    let tags = Event::Tags { kind: TextKind::RadioText, toggle: true, is_running: true, tags };
    let name = Event::Text(TextKind::LongName, "Long name".into());
    for field in [
        Event::Pi(0xC0DE),
        Event::Pty(5),
        Event::Ta(true),
        Event::Music(false),
        Event::Di(3, true),
        tags,
        name,
    ] {
        assert!(heard.contains(&field), "{field:?}");
    }
    assert_eq!(scheduler.volume(), 0.5);
}

#[test]
fn a_now_playing_file_is_made_to_fit() {
    let mut station = Station::new(0x6204);
    let (command, is_altered) = now_playing::parse("Title: Queen\nartist=Queen\n");
    assert!(!is_altered);
    station.apply(&command).unwrap();
    let placed = config::tags::place(&station.radiotext_tags(), "Queen - Queen").unwrap();
    assert_eq!(placed.map(|tag| (tag.class, tag.start, tag.extra)), [(4, 0, 4), (1, 8, 4)]);
    let (command, is_altered) = now_playing::parse(&format!("It’s Ж {}", "x".repeat(99)));
    assert!(is_altered);
    station.apply(&command).unwrap();
    assert_eq!(station.radiotext(), Some(format!("It's ? {}", "x".repeat(57))));
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn a_command_works_or_changes_nothing(
        lines in proptest::collection::vec("(PI|PS|RT|RTP|RTPF|AF|AF s|ERT|LPS|ARTIST|TITLE|DI|VOL|X) [0-9A-F,. äЖ-]{0,40}", 1..8),
    ) {
        let mut scheduler = Scheduler::new(&Station::new(0x6204), None);
        for line in lines {
            let before = scheduler.station().clone();
            assert!(command(&mut scheduler, &line).is_ok() || *scheduler.station() == before);
            let pi = scheduler.station().pi();
            assert!(groups(&mut scheduler, 9).iter().all(|group| Some(group[0]) == pi));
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
