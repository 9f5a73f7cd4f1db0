//! What goes wrong with text and data in other decoders.

mod habits;
mod state;

use proptest::prelude::*;

use super::*;
use crate::rds::RawGroup;
use crate::rds::group::{Announcement, Group, GroupType, Payload, Tag, TextTags, aid};

const PI: u16 = 0x6204;
const LOST: [u16; 4] = [0; 4];

fn read(groups: &[[u16; 4]]) -> Vec<Event> {
    let mut decoder = StationDecoder::new();
    let raw = |group: &[u16; 4]| if *group == LOST { RawGroup::default() } else { (*group).into() };
    groups.iter().flat_map(|group| decoder.read(&raw(group).into()).events).collect()
}

fn texts(groups: &[[u16; 4]]) -> Vec<String> {
    let text = |field| if let Event::Text(_, text) = field { Some(text) } else { None };
    let mut texts: Vec<String> = read(groups).into_iter().filter_map(text).collect();
    texts.dedup();
    texts
}

fn name(text: &[u8; 8]) -> Vec<[u16; 4]> {
    text.as_chunks()
        .0
        .iter()
        .zip(0..)
        .map(|(pair, at)| [PI, at, 0xE0CD, u16::from_be_bytes(*pair)])
        .collect()
}

/// `header` is block B of the first segment.
fn segments(header: u16, text: &[u8]) -> Vec<[u16; 4]> {
    let words = |four: &[u8; 4], at| {
        [
            PI,
            header + at,
            u16::from_be_bytes([four[0], four[1]]),
            u16::from_be_bytes([four[2], four[3]]),
        ]
    };
    text.as_chunks().0.iter().zip(0..).map(|(four, at)| words(four, at)).collect()
}

fn build(kind: GroupType, payload: Payload) -> Vec<[u16; 4]> {
    vec![Group { kind, tp: false, pty: 0, payload }.build(PI)]
}

fn announce(carrier: GroupType, message: u16, aid: u16) -> Vec<[u16; 4]> {
    build(GroupType::a(3), Payload::Announcement(Announcement { carrier, message, aid }))
}

#[test]
fn a_dynamic_name_is_never_a_mix_of_two() {
    let [one, two] = [name(b"AAAAAAAA"), name(b"BBBBBBBB")];
    let both = ["AAAAAAAA", "BBBBBBBB"];
    assert_eq!(texts(&[&one[..], &two].concat()), both);
    assert_eq!(texts(&[&one, &one[..2], &two[2..], &two, &two].concat()), both);
    assert_eq!(texts(&[&one[..2], &[LOST; 4], &two[2..], &two, &two].concat()), both[1..]);
}

#[test]
fn a_name_comes_together_from_broken_passes() {
    let parts = name(b"IN PARTS");
    assert_eq!(texts(&[3, 1, 0, 2, 1, 3, 2, 0].map(|at| parts[at])), ["IN PARTS"]);
}

#[test]
fn a_name_or_list_that_is_one_block_off_must_come_again() {
    let [right, off] = [name(b"PETOFI  "), name(b"  TOFI  ")];
    assert_eq!(texts(&[&right[..], &off, &right].concat()), ["PETOFI  "]);
    assert_eq!(texts(&[&right[..], &off, &off].concat()), ["PETOFI  ", "  TOFI  "]);

    let list = |last| [[PI, 0, 0xE301, 0], [PI, 1, last, 0]];
    let lists = |lasts: [u16; 3]| {
        let fields = read(lasts.map(list).as_flattened());
        fields.into_iter().filter(|it| matches!(it, Event::Frequencies(_))).collect::<Vec<_>>()
    };
    let (steady, changed) = (lists([0x0203, 0x4455, 0x0203]), lists([0x0203, 0x4455, 0x4455]));
    assert!(steady.len() == 2 && steady[0] == steady[1], "{steady:?}");
    assert!(changed.len() == 2 && changed[0] != changed[1], "{changed:?}");
}

#[test]
fn the_spaces_behind_a_radiotext_need_come_only_once() {
    let parts = segments(0x2000, format!("{:64}", "Padded").as_bytes());
    assert_eq!(texts(&[&parts[..8], &parts[9..], &parts[..2], &parts[8..9]].concat()), ["Padded"]);
}

#[test]
fn a_partial_text_shows_nothing_of_the_text_before() {
    let mut decoder = StationDecoder::new().with_partial(true);
    let groups = [&name(b"AAAAAAAA")[..], &name(b"BBBBBBBB")[..2]].concat();
    let fields =
        groups.iter().flat_map(|group| decoder.read(&RawGroup::from(*group).into()).events);
    assert_eq!(fields.last(), Some(Event::PartialText(TextKind::Name, "BBBB    ".into())));
}

#[test]
fn radiotext_needs_no_end_mark_and_no_turn_of_its_flag() {
    let [long, short] = [segments(0x2000, b"The first, long text"), segments(0x2000, b"The next")];
    assert_eq!(
        texts(&[long.repeat(4), short.repeat(5)].concat()),
        ["The first, long text", "The next"]
    );
    let [old, new] =
        [segments(0x2000, b"Score 1:0 now\r  "), segments(0x2000, b"Score 1:1 then\r ")];
    assert_eq!(texts(&[old, new.repeat(2)].concat()), ["Score 1:0 now", "Score 1:1 then"]);
}

#[test]
fn texts_that_change_unflagged_under_losses_are_found_and_not_mixed() {
    let (mut noise, mut groups) = (biphase_dsp::noise::Noise::new(1), Vec::new());
    let mut sent = Vec::new();
    for _ in 0..300 {
        let letters = (0..10 + noise.below(30)).map(|_| char::from(b'a' + noise.below(26) as u8));
        let text = "Now on air: ".to_owned() + &letters.collect::<String>();
        let passes = segments(0x2000, format!("{text:64}").as_bytes()).repeat(5);
        groups.extend(&passes[..64 + noise.below(16)]);
        sent.push(text);
    }
    for group in &mut groups {
        if noise.below(6) == 0 {
            *group = LOST;
        }
    }
    let (right, wrong): (Vec<_>, Vec<_>) =
        texts(&groups).into_iter().partition(|it| sent.contains(it));
    assert!(right.len() > 270 && wrong.is_empty(), "{} {wrong:?}", right.len());
}

#[test]
fn segments_that_are_sent_twice_are_no_text_of_their_own() {
    let doubled: Vec<_> =
        segments(0x2000, b"Each part twice\r").iter().flat_map(|group| [*group; 4]).collect();
    assert_eq!(texts(&doubled), ["Each part twice"]);
}

#[test]
fn tags_are_cut_only_from_their_own_text() {
    let tags = |toggle, start, extra| {
        build(
            GroupType::a(11),
            Payload::Tags(TextTags::new(
                toggle,
                true,
                [Tag { class: 1, start, extra }, Tag::default()],
            )),
        )
    };
    let (old, new) =
        (segments(0x2000, b"Now: Yesterday\r "), segments(0x2010, b"Help, by request\r   "));
    let (old_tags, new_tags) = (tags(false, 5, 8), tags(true, 0, 3));
    let start =
        [announce(GroupType::a(11), 0, aid::RT_PLUS), old.clone(), old_tags.clone()].concat();
    for change in [
        [&new_tags, &old, &new_tags, &new, &new_tags],
        [&new, &old_tags, &new, &old_tags, &new_tags],
    ] {
        let fields = read(&[start.clone(), change.map(Vec::clone).concat()].concat());
        let cut = fields
            .into_iter()
            .flat_map(|it| if let Event::Tags { tags, .. } = it { tags } else { Vec::new() });
        assert_eq!(cut.map(|(_, text)| text).collect::<Vec<_>>(), ["Yesterday", "Help"]);
    }
}

#[test]
fn tags_that_lost_a_block_give_what_is_left() {
    let both = [Tag { class: 1, start: 0, extra: 3 }, Tag { class: 4, start: 8, extra: 6 }];
    let tags = build(GroupType::a(11), Payload::Tags(TextTags::new(true, true, both)))[0];
    let mut decoder = StationDecoder::new();
    for group in
        [announce(GroupType::a(11), 0, aid::RT_PLUS), segments(0x2000, b"Help by Beatles\r")]
            .concat()
    {
        decoder.read(&RawGroup::from(group).into());
    }
    for (lost, expected) in
        [(3, &["Help"][..]), (0, &["Help", "Beatles"]), (2, &[]), (3, &["Help"])]
    {
        let mut group = RawGroup::from(tags);
        group.0[lost] = None;
        let last = decoder.read(&group.into()).events.pop();
        let Some(Event::Tags { toggle: true, is_running: true, tags, .. }) = last else {
            panic!("{last:?}")
        };
        assert_eq!(tags.iter().map(|(_, text)| text).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn control_codes_and_cut_characters_do_not_get_through() {
    assert_eq!(texts(&name(b"\x1B[2J\x91\x97\x00\xAB")), [" [2Jäö $"]);
    assert_eq!(texts(&segments(0xF000, b"a\x1B\xC2\x9B\xC3\xA4\xC3\r")), ["a  ä"]);
    let ucs2 =
        [announce(GroupType::a(12), 0, aid::ERT), segments(0xC000, b"\x04\x0D\x00\x07\x00a\x00\r")];
    assert_eq!(texts(&ucs2.concat()), ["Ѝ a"]);
}

#[test]
fn the_clock_gives_the_local_date_or_nothing() {
    let time = |b, c, d| match read(&[[PI, b, c, d]]).pop() {
        Some(Event::Clock(time)) => Some(time.to_string()),
        _ => None,
    };
    // Day 61396 at 01:30 UTC, three and a half hours west.
    assert_eq!(time(0x4001, 0xDFA8, 0x17A7).as_deref(), Some("2026-12-21T22:00:00-03:30"));
    assert_eq!(time(0x4002, 0x0000, 0x0002).as_deref(), Some("2038-04-23T01:00:00+01:00"));
    for (c, d) in [(0xDFA9, 0x8000), (0xDFA8, 0x0F00), (0xDFA8, 0x001F)] {
        assert_eq!(time(0x4001, c, d), None);
    }
    assert_eq!(time(0x4000, 0, 0), None);
}

#[test]
fn one_wrong_pi_is_dropped_and_a_new_station_starts_afresh() {
    let other = |mut group: [u16; 4]| {
        group[0] = 0xFFFF;
        group
    };
    let parts = name(b"STATION1");
    let heard = read(&[parts[0], other(parts[1]), parts[1], other(parts[2]), other(parts[3])]);
    let codes: Vec<_> = heard
        .iter()
        .filter_map(|it| if let Event::Pi(pi) = it { Some(*pi) } else { None })
        .collect();
    assert_eq!(codes, [PI, PI, 0xFFFF]);
    assert!(!heard.iter().any(|field| matches!(field, Event::Text(..))));
}

#[test]
fn ever_new_names_do_not_grow_the_state() {
    let mut decoder = StationDecoder::new();
    let sizes = [10_000..11_000, 11_000..15_000].map(|numbers| {
        for number in numbers {
            let text = format!("{number}{:03}", number % 1000);
            for group in name(text.as_bytes().try_into().unwrap()).repeat(2) {
                decoder.read(&RawGroup::from(group).into());
            }
        }
        format!("{decoder:?}").len()
    });
    // Only the counters gain digits.
    assert!(sizes[1] < sizes[0] + 20, "{sizes:?}");
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 12, ..crate::seeded() })]

    /// The printed state stands in for its size.
    #[test]
    fn no_sequence_of_groups_panics_or_grows_the_state(seed: u64) {
        let (mut noise, mut decoder) = (biphase_dsp::noise::Noise::new(seed), StationDecoder::new().with_partial(true));
        let applications = [aid::RT_PLUS, aid::ERT, aid::ERT_PLUS, aid::TMC, aid::DAB, 0x0D0D, 0x2020];
        for _ in 0..20_000 {
            let mut words = [PI, 0, 0, 0].map(|pi| if pi == 0 { noise.below(1 << 16) as u16 } else { pi });
            words[3] = applications.get(noise.below(14)).copied().unwrap_or(words[3]);
            decoder.read(&RawGroup(words.map(|word| (noise.below(20) > 0).then_some(word))).into());
        }
        let size = format!("{decoder:?}").len();
        assert!(size < 250_000, "{size}");
    }
}
