use jiff::Timestamp;
use jiff::tz::Offset;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::frequency::{Frequency, FrequencyList, ListReader};
use super::tmc::{MessageReader, TmcMessage};
use super::*;

fn through_air(list: &FrequencyList) -> Option<FrequencyList> {
    let mut reader = ListReader::default();
    FrequencyList::parse(&list.build().into_iter().find_map(|codes| reader.push(codes))?)
}

fn fm_band() -> Vec<Frequency> {
    (0..=255).filter_map(Frequency::fm).collect()
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 3000, ..crate::seeded() })]

    /// Parsing any words reaches every group that there is.
    #[test]
    fn a_built_group_parses_to_itself(
        words: [u16; 4],
        application in select(vec![None, None, Some(aid::RT_PLUS), Some(aid::ERT), Some(aid::DAB), Some(aid::TMC), Some(1)]),
    ) {
        let group = Group::parse(&words.into(), |_| application).unwrap();
        let built = group.build(words[0]);
        assert_eq!(Group::parse(&built.into(), |_| application), Some(group));
        // Groups 10A and 15A have spare bits, and version B repeats blocks.
        if !group.kind.is_version_b() && ![10, 15].contains(&group.kind.number()) {
            assert_eq!(built, words);
        }
    }

    #[test]
    fn a_traffic_message_survives_its_groups_sent_twice(
        (event, location, extent, duration) in (0..2048u16, 0..0xFC00u16, 0..32u8, 0..8u8),
        [is_negative, diversion]: [bool; 2],
        optional in proptest::collection::vec((2..14u8, 0..32u16), 0..4),
    ) {
        let message = TmcMessage { event, location, is_negative, extent, duration, diversion, optional, foreign_table: None };
        let (groups, mut reader) = (message.build(3).unwrap(), MessageReader::default());
        let heard = groups.iter().flat_map(|group| [group; 2]).find_map(|group| reader.push(*group, false));
        assert_eq!(heard, Some(message));
    }

    #[test]
    fn the_clock_keeps_time_and_offset(minutes in 0..130_000_000i64, half_hours in -24..=28) {
        let time = Timestamp::from_second(minutes * 60).unwrap();
        let offset = Offset::from_seconds(half_hours * 1800).unwrap();
        let local = Clock::unpack(Clock::at(time, offset).unwrap().pack()).time().unwrap();
        assert_eq!((local.unix_seconds(), local.offset_seconds()), (time.as_second(), offset.seconds()));
    }
}

proptest! {
    #![proptest_config(crate::seeded())]

    #[test]
    fn both_methods_of_frequency_list_come_back(
        mut fm in subsequence(fm_band(), 2..13).prop_shuffle(),
        lf_mf in 1..=135u8,
        split in 1..13usize,
    ) {
        let (same, regional) = fm[1..].split_at(split % fm.len());
        let paired = FrequencyList::Paired { tuned: fm[0], same: same.into(), regional: regional.into() };
        assert_eq!(through_air(&paired), Some(paired));
        fm.insert(split % fm.len(), Frequency::lf_mf(lf_mf).unwrap());
        let plain = FrequencyList::Plain(fm);
        assert_eq!(through_air(&plain), Some(plain));
    }
}

#[test]
fn frequency_codes_reach_the_ends_of_each_band() {
    let khz = [Frequency::fm(1), Frequency::fm(204)]
        .into_iter()
        .chain([1, 15, 16, 135].map(Frequency::lf_mf));
    assert!(khz.flatten().map(Frequency::khz).eq([87_600, 107_900, 153, 279, 531, 1602]));
}

#[test]
fn an_inter_road_message_has_its_location_after_the_foreign_table() {
    // Table 1 of country D, then location 1234 and a duration of 5.
    let mut reader = MessageReader::default();
    let groups = [0x01_8065_FF41, 0x01_4123_40A0].map(tmc::TmcGroup::unpack);
    let message = groups.into_iter().find_map(|group| reader.push(group, false)).unwrap();
    assert_eq!((message.foreign_table, message.location), (Some(0xFF41), 0x1234));
    assert_eq!((message.duration, message.optional), (5, Vec::new()));

    let encrypted = groups.into_iter().find_map(|group| reader.push(group, true)).unwrap();
    assert_eq!((encrypted.foreign_table, encrypted.location), (None, 0xFF41));
}

#[test]
fn a_traffic_message_with_a_missing_group_is_dropped() {
    let message =
        TmcMessage { optional: vec![(10, 1), (10, 2), (10, 3), (10, 4)], ..<_>::default() };
    let (mut groups, mut reader) = (message.build(1).unwrap(), MessageReader::default());
    groups.remove(2);
    assert_eq!(groups.into_iter().find_map(|group| reader.push(group, false)), None);
}
