use proptest::prelude::*;

use super::frame::Frame;
use super::{ReplyMode, UecpSettings};
use crate::rds::control::Outcome;
use crate::rds::control::tests::{Air, song};
use crate::rds::station::{Event, TextKind};

fn bytes(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).unwrap()
}

fn whole(air: &mut Air, frame: &[u8]) -> Outcome {
    air.run(|interpreter| interpreter.frame(&frame[1..frame.len() - 1], false))
}

/// Sends a message to all, and gives that of the reply.
fn send(air: &mut Air, message: &str) -> Vec<u8> {
    let reply = whole(air, &Frame { message: bytes(message), ..Frame::default() }.build()).reply;
    if reply.is_empty() {
        return reply;
    }
    let (frame, integrity) = Frame::parse(&reply[1..reply.len() - 1]);
    assert_eq!(integrity, Ok(()));
    frame.message
}

fn answering(file: &str) -> Air {
    Air::with_uecp(file, &UecpSettings { replies: ReplyMode::Always, ..UecpSettings::default() })
}

const DONE: [u8; 2] = [0x18, 0];

#[test]
fn the_standards_example_is_taken_only_at_its_address() {
    let frame = bytes("FE D1 52 01 0B 02 03 06 20 50 53 20 52 44 53 20 25 F4 FF");
    let mut air = answering("");
    let outcome = whole(&mut air, &frame);
    assert!(outcome.command.is_none() && outcome.reply.is_empty());
    assert_eq!(send(&mut air, "23 01 0345 27 01 12"), DONE);
    assert!(whole(&mut air, &frame).refusal.unwrap().contains("data set 3"));
    assert_eq!(send(&mut air, "1C 03 28 03 01 06"), DONE);
    whole(&mut air, &frame);
    assert!(air.hear().contains(&Event::Text(TextKind::Name, " PS RDS ".into())));
}

#[test]
fn frames_made_by_another_program_are_read_and_answered() {
    let mut air = answering("");
    for frame in [
        "FE 00 00 00 05 01 00 00 C2 08 FD 02 E3 FF",
        "FE 00 00 00 08 0A 00 00 04 01 48 69 0D E8 24 FF",
    ] {
        assert_eq!(whole(&mut air, &bytes(frame)).reply, bytes("FE 00 00 00 02 18 00 15 55 FF"));
    }
    let heard = air.hear();
    assert!(heard.contains(&Event::Pi(0xC208)));
    assert!(heard.contains(&Event::Text(TextKind::RadioText, "Hi".into())));
}

#[test]
fn a_frame_with_a_bad_element_changes_nothing() {
    let mut air = answering("");
    let before = air.scheduler.station().clone();
    for (bad, code) in
        [("77", 3), ("070500 01", 4), ("070009 01", 5), ("070000 20", 6), ("0200", 7)]
    {
        assert_eq!(send(&mut air, &format!("010000 C0DE 2C00 {bad}")), [0x18, code, 0]);
        assert_eq!(air.scheduler.station(), &before);
    }
}

#[test]
fn the_mode_says_what_is_answered() {
    let mut air = Air::new("ps = 'NAME'");
    assert!(send(&mut air, "070000 05").is_empty());
    assert_eq!(
        send(&mut air, "1703 070000 1703 020000"),
        bytes("070000 05 020000 4E414D4520202020")
    );
    assert_eq!(send(&mut air, "2C02"), DONE);
    assert!(send(&mut air, "2C00").is_empty() && send(&mut air, "1703 070000").is_empty());
}

#[test]
fn texts_take_turns_as_often_as_each_asks() {
    let mut air = Air::new("rt = 'Old'");
    send(&mut air, "0A 00 01 04 0B 524453");
    send(&mut air, "0A 00 01 04 51 746578");
    let sent = air.groups(60);
    let letters: String = sent
        .iter()
        .filter(|it| it[1] >> 12 == 2)
        .map(|it| char::from((it[2] >> 8) as u8))
        .collect();
    assert!(letters.starts_with("RRRRRttttttttRRRRRt"), "{letters}");
}

#[test]
fn radiotext_plus_comes_as_an_application_and_gives_way_to_a_song() {
    let mut air = answering("artist = 'Old'\ntitle = 'Song'");
    assert_eq!(send(&mut air, "40 18 4BD7 02 0000 00"), DONE);
    let tags = "46 08 4BD7 03 0000000000 46 08 4BD7 02 08 8006 08E2";
    assert_eq!(send(&mut air, &format!("0A00000B 01 41626261202D20534F53 {tags}")), DONE);
    assert_eq!(air.song(), song("Abba - SOS", "Abba", "SOS"));
    assert!(air.groups(99).iter().all(|group| group[1] >> 11 != 22));
    air.send("ARTIST New|TITLE One");
    assert_eq!(air.song(), song("New - One", "New", "One"));
}

#[test]
fn frequencies_come_by_either_method() {
    let mut air = answering("");
    for codes in ["E21527CD", "E3151527 E327 1527"] {
        let length = bytes(codes).len() + 3;
        assert_eq!(send(&mut air, &format!("130001 {length:02X} 0000 {codes} 00")), DONE);
        let sent: Vec<u8> =
            air.groups(12).iter().flat_map(|group| group[2].to_be_bytes()).collect();
        assert!(sent.windows(length - 3).any(|some| some == bytes(codes)), "{sent:02X?}");
    }
}

#[test]
fn the_clock_is_set_and_turned_on() {
    let mut air = answering("");
    assert_eq!(send(&mut air, "0D 1A 0C 15 11 3B 3A 00 2A 1901"), DONE);
    let clock = air.groups(30).into_iter().find(|group| group[1] >> 12 == 4).unwrap();
    // Day 61,395, 18:00, five hours west.
    assert_eq!(clock[1..], [0x4001, 0xDFA7, 0x202A]);
}

#[test]
fn traffic_messages_are_sent_as_often_as_asked() {
    let mut air = answering("");
    assert_eq!(send(&mut air, "30 06 06 08 0865 3039"), DONE);
    let sent = air.groups(40);
    assert_eq!(sent.iter().filter(|group| group[1..] == [0x8008, 0x0865, 0x3039]).count(), 3);
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn any_frame_comes_back(site in 0..1024u16, encoder in 0..64u8, sequence: u8,
        message in proptest::collection::vec(0xF0..=0xFFu8, 0..=255),
    ) {
        let frame = Frame { site, encoder, sequence, message };
        let sent = frame.build();
        let stuffed = &sent[1..sent.len() - 1];
        assert!(stuffed.iter().all(|byte| *byte < 0xFE));
        assert_eq!(Frame::parse(stuffed), (frame, Ok(())));
    }

    #[test]
    fn a_damaged_frame_is_refused(at in 1..18usize, error in 1..=255u8) {
        let mut frame = Frame { message: bytes("020000 4E45572020202020"), ..Frame::default() }.build();
        frame[at] ^= error;
        let mut air = answering("");
        assert!(whole(&mut air, &frame).refusal.is_some() && air.scheduler.station().ps.is_none());
    }

    #[test]
    fn any_elements_leave_a_station_that_can_be_sent(
        elements in proptest::collection::vec((0..0x48u8, proptest::collection::vec(0..4u8, 11)), 1..9),
    ) {
        let mut air = answering("rt = 'Text'");
        for (code, mut data) in elements {
            let Some(layout) = super::element::layout(code) else { continue };
            let length = layout.length.unwrap_or(1 + usize::from(data[layout.numbers]));
            data.truncate(layout.numbers + length);
            let before = air.scheduler.station().clone();
            let reply = send(&mut air, &hex::encode([vec![code], data].concat()));
            if matches!(reply[..], [0x18, 1..=u8::MAX, _]) {
                assert_eq!(air.interpreter.station(), &before);
            }
            assert!(air.groups(9).iter().all(|group| Some(group[0]) == air.interpreter.station().pi()));
        }
    }
}
