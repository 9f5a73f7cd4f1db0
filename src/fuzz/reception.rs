//! Fuzz targets for what a receiver reads.

use std::io::Cursor;

use crate::io::group_log::GroupLog;
use crate::rds::rx::BitReceiver;
use crate::rds::{Options, RawGroup, Reception, bit_string};
use crate::report::rds::{Details, Format, Printer};

pub(super) fn print(receptions: impl Iterator<Item = Reception>) {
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

pub(super) fn log(bytes: &[u8], is_tuner: bool) {
    let mut log = GroupLog::new(Cursor::new(bytes.to_vec()), is_tuner);
    print(std::iter::from_fn(|| log.next().unwrap()).map(Reception::from));
}

pub(super) fn bits(bytes: &[u8]) {
    let bits: Vec<bool> =
        bytes.iter().flat_map(|byte| (0..8).map(move |bit| byte << bit & 0x80 != 0)).collect();
    bit_string::decode(&bits).iter().flatten().for_each(|record| drop(record.to_string()));
    let (mut receiver, mut heard) = (BitReceiver::new(Options::default()), Vec::new());
    receiver.process(bits.into_iter(), &mut heard);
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
