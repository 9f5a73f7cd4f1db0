//! Stations that share a channel, or bend the rules.

use serde_json::{Value, json};

use super::{each, fault, name_lines, objects, summaries};
use crate::piped;

#[test]
fn two_stations_that_fade_in_turn_each_get_their_name_and_one_summary() {
    let stations = [name_lines(0x6204, 10, "FIRST FM"), name_lines(0xD3C2, 3, "SECOND  ")];
    for turn in [1, 3, 7] {
        // Both go on sending while the other is heard. A pause keeps the turns out of step.
        let groups = (0..240).filter(|group| group % 31 != 0);
        let log: String =
            groups.zip(0..).map(|(group, n)| &*stations[n / turn % 2][group % 4]).collect();
        let found: Value =
            summaries(&log).iter().map(|it| json!([it["pi"], it["ps"], it["prog_type"]])).collect();
        let expected =
            json!([["0x6204", "FIRST FM", "Pop music"], ["0xD3C2", "SECOND  ", "Information"]]);
        assert_eq!(found, expected, "turns of {turn} groups");
    }
}

#[test]
fn a_group_with_no_pi_is_not_given_to_the_wrong_station() {
    let [first, second] = [name_lines(0x6204, 10, "FIRST FM"), name_lines(0xD3C2, 3, "SECOND  ")];
    let nameless = second.concat().replace("D3C2", "----");
    let log = [second.concat().repeat(3), first.concat().repeat(3), nameless].concat();
    let summary = &summaries(&log)[1];
    assert_eq!(json!([summary["ps"], summary["prog_type"]]), json!(["FIRST FM", "Pop music"]));
}

#[test]
fn a_wrong_first_pi_gets_no_summary_and_ever_new_stations_each_get_one() {
    let names = (1..=20).map(|pi| name_lines(pi, 10, "MY RADIO").concat());
    let log = "FFFF 0548 E0CD 4D59\n".to_owned() + &names.collect::<String>();
    let codes: Vec<Value> = summaries(&log).iter().map(|summary| summary["pi"].clone()).collect();
    assert_eq!(codes, (1..=20).map(|pi| format!("0x{pi:04X}")).collect::<Vec<_>>());
}

#[test]
fn a_list_that_steadily_repeats_a_frequency_is_printed() {
    let lists = each(&fault("af-repeated-frequency.hex", ""), "/alt_frequencies_a");
    assert_eq!(lists, [json!([89100, 91000, 102700, 102700, 104400, 104500, 107200])]);
}

#[test]
fn a_summary_keeps_both_lists_of_one_frequency_in_order_of_frequency() {
    let summary = &objects(&fault("af-b-two-lists.hex", "--summary"))[0];
    let lists = summary["alt_frequencies_b"].as_array().unwrap();
    let tuned: Vec<&Value> = lists.iter().map(|list| &list["tuned_frequency"]).collect();
    assert_eq!(tuned, [93300, 99200, 99200]);
    assert_ne!(lists[1], lists[2]);
}

#[test]
fn a_summary_keeps_lists_that_alternate_and_drops_one_that_is_withdrawn() {
    let [one, other] = [
        "6204 0548 E201 2020\n6204 0549 02CD 2020\n",
        "6204 054A E210 2020\n6204 054B 20CD 2020\n",
    ];
    let both = [one, other].concat().repeat(3);
    let summary = &summaries(&(both.clone() + one))[0];
    assert_eq!(summary["alt_frequencies_a"], json!([87600, 87700]));
    assert_eq!(summary["alt_frequency_lists_a"], json!([[87600, 87700], [89100, 90700]]));
    assert_eq!(summaries(&(both + &one.repeat(20)))[0].get("alt_frequency_lists_a"), None);
}

#[test]
fn a_text_with_no_end_mark_is_printed_though_its_flag_turns_on_every_pass() {
    assert_eq!(
        each(&fault("rt-flag-every-pass.hex", ""), "/radiotext"),
        ["ADVERTS (000) 000 0000"]
    );
}

#[test]
fn tags_that_come_before_their_text_wait_for_it() {
    let lines = fault("rtplus-tags-before-text.hex", "");
    assert_eq!(each(&lines, "/radiotext_plus/tags/0/data"), ["NEWSONG"]);
    assert_eq!(each(&lines, "/radiotext_plus/tags/1/data"), ["SOMEBAND"]);
}

#[test]
fn group_15b_is_read_from_block_d_when_block_b_is_lost() {
    let lines = piped(b"7827 ---- 7827 F938\n", "decode -h -R");
    let line = &objects(&lines)[0];
    assert_eq!(
        json!([line["group"], line["prog_type"], line["ta"], line["raw_data"]]),
        json!(["15B", "Varied", true, "7827 ---- 7827 F938"])
    );
    // Data in block C, and a block D that only starts like block B of group 15B.
    let log = "7827 0128 E0CD 2020\n".repeat(2) + "7827 ---- 1234 F928\n7827 ---- 7827 F850\n";
    assert_eq!(each(&piped(log.as_bytes(), "decode -h"), "/group"), ["0A"]);
}
