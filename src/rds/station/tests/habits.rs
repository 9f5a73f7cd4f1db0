//! Stations that bend the rules, on a signal with losses.

use biphase_dsp::noise::Noise;

use super::*;

/// Loses one group in `one_in`.
fn with_losses(groups: &[[u16; 4]], one_in: usize) -> Vec<[u16; 4]> {
    let mut noise = Noise::new(3);
    groups.iter().map(|group| if noise.below(one_in) == 0 { LOST } else { *group }).collect()
}

/// Groups 0A with these blocks C, over and over.
fn frequency_groups(blocks: &[u16], count: usize) -> Vec<[u16; 4]> {
    (0..count).map(|n| [PI, n as u16 % 4, blocks[n % blocks.len()], 0x2020]).collect()
}

/// The distinct lists, each as its codes.
fn lists(groups: &[[u16; 4]]) -> Vec<Vec<u8>> {
    let mut lists = Vec::new();
    for event in read(groups) {
        if let Event::Frequencies(list) = event {
            lists.push(list.frequencies().iter().map(|frequency| frequency.code()).collect());
        }
    }
    lists.sort();
    lists.dedup();
    lists
}

#[test]
fn a_long_list_comes_together_though_no_pass_is_whole() {
    let blocks = [0xED01, 0x0203, 0x0405, 0x0607, 0x0809, 0x0A0B, 0x0C0D];
    let mut groups = frequency_groups(&blocks, 140);
    for group in groups.iter_mut().step_by(5) {
        *group = LOST;
    }
    assert_eq!(lists(&groups), [Vec::from_iter(1..=13)]);
}

#[test]
fn two_lists_are_not_spliced() {
    let groups = frequency_groups(&[0xE501, 0x0203, 0x0405, 0xE511, 0x1213, 0x1415], 600);
    let mut groups = with_losses(&groups, 4);
    groups[2..5].fill(LOST);
    assert_eq!(lists(&groups), [[1, 2, 3, 4, 5], [17, 18, 19, 20, 21]]);
}

#[test]
fn a_repeated_frequency_needs_a_second_pass_and_a_repeated_group_is_none() {
    let repeating = [0xE501, 0x0203, 0x0304];
    assert!(lists(&frequency_groups(&repeating, 3)).is_empty());
    assert_eq!(lists(&frequency_groups(&repeating, 6)), [[1, 2, 3, 3, 4]]);

    let groups = frequency_groups(&[0xE501, 0x0203, 0x0405], 12);
    let doubled: Vec<_> = groups.iter().flat_map(|group| [*group; 2]).collect();
    assert_eq!(lists(&doubled), [[1, 2, 3, 4, 5]]);
}

#[test]
fn a_flag_that_turns_on_every_pass_does_not_keep_a_text_from_coming_together() {
    for sent in ["Turning on every pass, again", "The same, with an end mark\r "] {
        let passes = [0x2000, 0x2010].map(|header| segments(header, sent.as_bytes())).concat();
        let mut groups = passes.repeat(6);
        for group in groups.iter_mut().step_by(5) {
            *group = LOST;
        }
        assert_eq!(texts(&groups), [sent.trim_end()]);
    }
}

#[test]
fn texts_with_no_end_mark_may_alternate_and_a_broken_off_one_is_none() {
    let [one, two] = [segments(0x2000, b"The first of two"), segments(0x2010, b"And a second")];
    let heard = texts(&[&one[..], &two].concat().repeat(3));
    assert_eq!(heard[..2], ["The first of two", "And a second"]);

    let long = segments(0x2000, b"A text that is at times cut\r");
    let other = segments(0x2010, b"Another\r");
    let groups = [&long, &other, &long[..3], &other, &long[..3], &other].concat();
    assert_eq!(texts(&groups), ["A text that is at times cut", "Another"]);
}

#[test]
fn a_new_text_is_found_at_once_after_a_flag_that_turned_for_no_reason() {
    let old = [0x2000, 0x2010].map(|header| segments(header, b"Now: the old song\r  ")).concat();
    let groups = [old.repeat(2), segments(0x2000, b"Now: a newer one\r   ")].concat();
    assert_eq!(texts(&groups), ["Now: the old song", "Now: a newer one"]);
}

#[test]
fn after_a_loss_an_unusual_letter_must_come_twice() {
    let [right, wrong] = [name(b"MY RADIO"), name(b"MY\xF3\x9CADIO")];
    assert_eq!(texts(&[&right[..1], &[LOST], &wrong, &right, &right].concat()), ["MY RADIO"]);
    let accented = name(b"J\x91RVI   ");
    assert_eq!(texts(&accented), ["JäRVI   "]);
    assert_eq!(texts(&[&accented[..1], &[LOST], &accented.repeat(2)].concat()), ["JäRVI   "]);
}

#[test]
fn early_tags_wait_even_if_the_old_text_had_none_and_goes_on_for_long() {
    let tag = Tag { class: 1, start: 0, extra: 6 };
    let tags =
        build(GroupType::a(11), Payload::Tags(TextTags::new(true, true, [tag, Tag::default()])));
    let no_tags = build(GroupType::a(11), Payload::Tags(TextTags::default()));
    let old = segments(0x2000, b"Testradio, your town\r   ");
    let groups = [
        announce(GroupType::a(11), 0, aid::RT_PLUS),
        [&old[..], &no_tags].concat(),
        [&tags[..], &old].concat().repeat(5),
        segments(0x2010, b"NEWSONG\r"),
        tags,
    ];
    let mut cut = Vec::new();
    for event in read(&groups.concat()) {
        if let Event::Tags { tags, .. } = event {
            cut.extend(tags);
        }
    }
    assert_eq!(cut, [(1, "NEWSONG".to_owned())]);
}
