//! Entry points for the fuzzer in `.fuzz/`. Each takes any bytes, and must not panic.

use std::io::Cursor;

use crate::io::group_log::GroupLog;
use crate::rds::rx::BitReceiver;
use crate::rds::tx::{Desk, Scheduler};
use crate::rds::{Options, RawGroup, Reception, Station, bit_string};
use crate::report::rds::{Details, Format, Printer};

/// A parser with what stands behind it.
pub type Target = fn(&[u8]);

/// Every target, by name.
pub const TARGETS: [(&str, Target); 9] = [
    ("recording", crate::io::source::exercise_parsers),
    ("uat", crate::io::uat::exercise_parsers),
    ("link", crate::link::exercise_parsers),
    ("hex", |bytes| log(bytes, false)),
    ("tuner", |bytes| log(bytes, true)),
    ("bits", bits),
    ("groups", groups),
    ("commands", commands),
    ("station", station),
];

fn print(receptions: impl Iterator<Item = Reception>) {
    let mut details = Details::default();
    (details.rbds, details.show_partial) = (true, true);
    let mut summary = details;
    summary.summary = true;
    let outputs = [(Format::Json, details), (Format::Json, summary), (Format::Text, details)];
    let mut printers =
        outputs.map(|(format, details)| Printer::new(Vec::new(), format, details, 1));
    for reception in receptions {
        printers.iter_mut().for_each(|printer| printer.print(0, &reception, None).unwrap());
    }
    for mut printer in printers {
        printer.finish().unwrap();
        assert!(
            !String::from_utf8(printer.out)
                .unwrap()
                .contains(|c: char| c.is_control() && c != '\n')
        );
    }
}

fn log(bytes: &[u8], is_tuner: bool) {
    let mut log = GroupLog::new(Cursor::new(bytes.to_vec()), is_tuner);
    print(std::iter::from_fn(|| log.next().unwrap()).map(Reception::from));
}

fn bits(bytes: &[u8]) {
    let bits: Vec<bool> =
        bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte << bit & 0x80 != 0)).collect();
    bit_string::decode(&bits).iter().flatten().for_each(|record| drop(record.to_string()));
    let (mut receiver, mut heard) = (BitReceiver::new(Options::default()), Vec::new());
    receiver.process(bits.into_iter(), &mut heard);
    receiver.finish(&mut heard);
    print(heard.into_iter());
}

/// Seven bytes make a group: which blocks are lost and which of two stations it is, then B, C and D.
fn groups(bytes: &[u8]) {
    print(bytes.as_chunks().0.iter().map(|&[flags, b0, b1, c0, c1, d0, d1]| {
        let words = [[0x62, flags >> 7], [b0, b1], [c0, c1], [d0, d1]].map(u16::from_be_bytes);
        RawGroup(std::array::from_fn(|place| (flags >> place & 1 == 0).then_some(words[place])))
            .into()
    }));
}

fn commands(bytes: &[u8]) {
    let mut desk = Desk { station: Station::new(1), volume: 1.0 };
    let (mut scheduler, text) =
        (Scheduler::new(&desk.station, None), String::from_utf8_lossy(bytes));
    for line in text.lines() {
        let before = desk.clone();
        assert!(desk.command(line).is_ok() || desk == before);
        scheduler.update(&desk.station);
        scheduler.next_group();
    }
    drop(desk.now_playing(&text));
}

fn station(bytes: &[u8]) {
    if let Ok(station) = Station::from_toml(&String::from_utf8_lossy(bytes)) {
        let mut scheduler = Scheduler::new(&station, None);
        print((0..40).map(|_| RawGroup::from(scheduler.next_group()).into()));
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 40, ..crate::seeded() })]
    #[test]
    fn every_target_takes_any_bytes(bytes in proptest::collection::vec(0..=255u8, 0..600)) {
        TARGETS.iter().for_each(|(_, target)| target(&bytes));
    }
}
