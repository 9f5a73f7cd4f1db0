//! Fuzz targets for what a receiver reads.

use std::io::Cursor;

use crate::io::group_log::GroupLog;
use crate::rds::log::Entry;
use crate::rds::rx::BitReceiver;
use crate::rds::station::StationDecoder;
use crate::rds::{Options, RawGroup, Reception, bit_string};
use crate::report::rds::{Details, Format, Heard, Reporter};

pub(super) fn print(receptions: impl Iterator<Item = Reception>) {
    let details =
        Details { rbds: true, show_partial: true, all_fields: true, ..Details::default() };
    let summary = Details { summary: true, ..details.clone() };
    let outputs = [(Format::Json, &details), (Format::Json, &summary), (Format::Text, &details)];
    let mut reporters =
        outputs.map(|(format, details)| Reporter::new(Vec::new(), format, details.clone(), 1));
    let mut decoder = StationDecoder::new().with_partial(true);
    for reception in receptions {
        let decoded = decoder.read(&reception);
        let heard = Heard { channel: 0, reception: &reception, stamp: None, recorded: None };
        for reporter in &mut reporters {
            reporter.group(&heard, &decoded).unwrap();
        }
    }
    let stations = decoder.take_stations();
    for mut reporter in reporters {
        reporter.summaries(0, &stations).unwrap();
        let text = String::from_utf8(reporter.out).unwrap();
        assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
    }
}

pub(super) fn log(bytes: &[u8], is_tuner: bool) {
    let mut log = GroupLog::new(Cursor::new(bytes.to_vec()), is_tuner);
    let entries = std::iter::from_fn(|| log.next_entry().unwrap());
    print(entries.filter_map(|entry| match entry {
        Entry::Group { group, stream, .. } => Some(Reception { stream, ..group.into() }),
        Entry::Retune => None,
    }));
}

pub(super) fn bits(bytes: &[u8]) {
    let bits: Vec<bool> =
        bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte << bit & 0x80 != 0)).collect();
    for record in bit_string::decode(&bits).iter().flatten() {
        drop(record.to_string());
    }
    let mut receiver = BitReceiver::new(Options::default());
    let mut heard = Vec::new();
    receiver.process(bits, &mut heard);
    receiver.finish(&mut heard);
    print(heard.into_iter());
}

/// Seven bytes make a group: which blocks are lost and which of two stations it is, then B, C and D.
pub(super) fn groups(bytes: &[u8]) {
    print(bytes.as_chunks().0.iter().map(|&[flags, b0, b1, c0, c1, d0, d1]| {
        let words = [[0x62, flags >> 7], [b0, b1], [c0, c1], [d0, d1]].map(u16::from_be_bytes);
        RawGroup(std::array::from_fn(|place| (flags >> place & 1 == 0).then_some(words[place])))
            .into()
    }));
}
