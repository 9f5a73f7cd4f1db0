//! The public API, as a program outside the crate uses it.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use biphase::rds::{
    BitReceiver, BlockState, Cause, Change, Command, Content, Error, Fec, Group, Options, RawGroup,
    Receiver, Reception, Station, StationDecoder, StationEvent, TransmitOptions, Transmitter,
};

const RATE_HZ: f64 = 171e3;

fn receive(transmitter: &mut Transmitter, seconds: usize) -> Vec<Reception> {
    let mut mpx = vec![0.0; seconds * RATE_HZ as usize];
    transmitter.fill(&mut mpx);
    let mut receiver = Receiver::mpx(RATE_HZ, Options::default()).unwrap();
    let mut groups = Vec::new();
    receiver.process(&mpx, &mut groups);
    receiver.finish(&mut groups);
    groups
}

fn events(groups: &[Reception]) -> Vec<StationEvent> {
    let mut events = Vec::new();
    StationDecoder::new().process(groups, &mut events);
    events
}

#[test]
fn the_types_can_be_cloned_and_shared_between_threads() {
    fn shared<T: Clone + Debug + Send + Sync>() {}
    fn unwind_safe<T: UnwindSafe + RefUnwindSafe>() {}
    shared::<(Receiver, Options, Fec, Reception, RawGroup, BlockState, Error)>();
    shared::<(Station, Transmitter, BitReceiver, StationDecoder)>();
    unwind_safe::<(Station, Transmitter)>();
}

#[test]
fn a_station_comes_back_as_timed_events() {
    let mut station = Station::new(0x6204);
    station.set("ps", "LIBRARY").unwrap();
    let song = vec![Command::Artist("Abba".into()), Command::Title("SOS".into())];
    station.apply(&Command::All(song)).unwrap();
    station.apply(&Command::AlternativeFrequencies(vec![98_500, 104_100])).unwrap();
    let mut options = TransmitOptions::default();
    options.start_time = Some("2026-12-21T18:59:57+01:00[+01:00]".parse().unwrap());
    let events = events(&receive(&mut Transmitter::mpx(&station, RATE_HZ, &options).unwrap(), 8));

    let find = |is_it: &dyn Fn(&Change) -> bool| {
        events.iter().find(|event| is_it(&event.change)).unwrap_or_else(|| panic!("{events:?}"))
    };
    find(&|change| *change == Change::Name("LIBRARY ".into()));
    find(&|change| *change == Change::RadioText("Abba - SOS".into()));
    find(
        &|change| matches!(change, Change::Tags(tags) if tags.iter().any(|tag| tag.text == "SOS")),
    );
    find(
        &|change| matches!(change, Change::Frequencies { same_khz, .. } if *same_khz == [98_500, 104_100]),
    );
    let clock = find(&|change| matches!(change, Change::Clock(_)));
    assert!((clock.time_s.unwrap() - 3.0).abs() < 0.2, "{clock:?}");
    assert!(events.iter().all(|event| event.pi == 0x6204));
}

#[test]
fn an_update_with_no_pi_keeps_the_one_on_the_air() {
    let mut transmitter = Transmitter::new(&Station::new(0x6204), RATE_HZ).unwrap();
    transmitter.update(&Station::from_toml("ps = 'NO PI'").unwrap());
    let groups = receive(&mut transmitter, 2);
    assert!(groups.iter().all(|reception| matches!(reception.group.0[0], Some(0x6204) | None)));
    assert!(events(&groups).iter().any(|event| event.change == Change::Name("NO PI   ".into())));
}

#[test]
fn a_refused_command_changes_nothing() {
    let mut station = Station::new(0x6204);
    let both = Command::All(vec![Command::Ps("NEW".into()), Command::Pty(32)]);
    assert!(matches!(station.apply(&both), Err(Error::Setting(_))));
    assert_eq!(station, Station::new(0x6204));
}

#[test]
fn hex_and_bits_give_typed_groups() {
    let raw: RawGroup = "1234 04B0 AA69 5261".parse().unwrap();
    let content = Group::from_raw(&raw).unwrap().content();
    let Content::Name { position: 0, bytes, ta: true, .. } = content else { panic!("{content:?}") };
    assert_eq!(bytes, [Some(b'R'), Some(b'a')]);

    // The check words by long division, from the standard's polynomial and offset words.
    let mut bits = vec![true, false, true];
    for (word, offset) in raw.whole().unwrap().into_iter().zip([0x0FC, 0x198, 0x168, 0x1B4]) {
        let mut remainder = u32::from(word) << 10;
        for shift in (0..16).rev() {
            remainder ^= (remainder >> (shift + 10) & 1) * (0x5B9 << shift);
        }
        let block = u32::from(word) << 10 | (remainder ^ offset);
        bits.extend((0..26).rev().map(|place| block >> place & 1 == 1));
    }
    let mut receiver = BitReceiver::new(Options::default());
    let mut groups = Vec::new();
    receiver.process(bits.iter().chain(&bits[3..]).chain(&bits[3..]).copied(), &mut groups);
    receiver.finish(&mut groups);
    assert_eq!(groups.iter().map(|reception| reception.group).collect::<Vec<_>>(), [raw; 3]);
}

#[test]
fn silence_has_a_diagnosis_that_names_no_flag() {
    let mut receiver = Receiver::mpx(RATE_HZ, Options::default()).unwrap();
    receiver.process(&vec![0.0; 2 * RATE_HZ as usize], &mut Vec::new());
    assert_eq!(receiver.diagnosis().cause(), Cause::Silent);
    assert!(!receiver.diagnosis().to_string().contains(" -"));
}
