//! The state and the events that the library gives.

use super::*;
use crate::rds::waveform::GROUP_S;
use crate::rds::{BlockState, Reception};

/// The groups, one after another in time.
fn timed(groups: &[[u16; 4]]) -> Vec<Reception> {
    let reception = |(group, number): (&[u16; 4], u32)| Reception {
        time_s: Some(f64::from(number) * GROUP_S),
        ..RawGroup::from(*group).into()
    };
    groups.iter().zip(0..).map(reception).collect()
}

#[test]
fn each_change_comes_once_with_its_time() {
    let groups = [name(b"AAAAAAAA").repeat(2), name(b"BBBBBBBB").repeat(2)].concat();
    let mut decoder = StationDecoder::new();
    let mut events = Vec::new();
    decoder.process(&timed(&groups), &mut events);
    assert_eq!(events[0].change, Change::OnAir);
    events.retain(|event| matches!(event.change, Change::Name(_)));
    let expected = [(3.0, "AAAAAAAA"), (11.0, "BBBBBBBB")].map(|(group, name)| StationEvent {
        time_s: Some(group * GROUP_S),
        pi: PI,
        change: Change::Name(name.into()),
    });
    assert_eq!(events, expected);

    let station = decoder.station().unwrap();
    assert_eq!(
        (station.first_heard_s(), station.last_heard_s()),
        (Some(0.0), Some(15.0 * GROUP_S))
    );
    let names = station.recent_names().iter().map(|name| (name.text.as_str(), name.count));
    assert_eq!(names.collect::<Vec<_>>(), [("BBBBBBBB", 2), ("AAAAAAAA", 2)]);
}

#[test]
fn a_pi_from_memory_takes_longer_to_be_certain() {
    let confidence = |state, count| {
        let mut reception = Reception::from(RawGroup([Some(PI), None, None, None]));
        reception.states[0] = state;
        let mut decoder = StationDecoder::new();
        decoder.process(&vec![reception; count], &mut Vec::new());
        decoder.station().unwrap().pi_confidence()
    };
    assert_eq!(confidence(BlockState::Clean, 1), PiConfidence::Unconfirmed);
    assert_eq!(confidence(BlockState::Clean, 2), PiConfidence::Certain);
    assert_eq!(confidence(BlockState::Repaired, 2), PiConfidence::Likely);
    assert_eq!(confidence(BlockState::FromMemory, 7), PiConfidence::Likely);
    assert_eq!(confidence(BlockState::FromMemory, 8), PiConfidence::Certain);
}

#[test]
fn a_flood_of_short_lived_codes_does_not_push_a_station_out() {
    let flood: Vec<_> = (1..50).flat_map(|pi| [[pi, 0, 0, 0]; 2]).collect();
    let mut decoder = StationDecoder::new();
    decoder.process(&timed(&[name(b"MY RADIO").repeat(2), flood].concat()), &mut Vec::new());
    assert_eq!(decoder.stations().count(), 8);
    assert_eq!(decoder.stations().last().unwrap().name(), Some("MY RADIO"));
}

#[test]
fn block_a_of_an_rds2_stream_is_no_pi_and_a_tunnelled_group_is_the_stations() {
    let on_stream_1 = |group| Reception { stream: 1, ..RawGroup::from(group).into() };
    let mut groups = vec![on_stream_1([0x8000, 0xFF7F, 0x0800, 0x00D6]); 3];
    groups.push(RawGroup::from(name(b"MY RADIO")[0]).into());
    groups.extend(
        segments(0xF000, b"A long name\r").iter().map(|&[_, b, c, d]| on_stream_1([0, b, c, d])),
    );
    let mut decoder = StationDecoder::new();
    decoder.process(&groups, &mut Vec::new());
    let stations: Vec<_> = decoder.stations().map(|it| (it.pi(), it.long_name())).collect();
    assert_eq!(stations, [(PI, Some("A long name"))]);
}
