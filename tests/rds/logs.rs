//! Off-air logs, beside what redsea reports of them.

use std::collections::BTreeMap;
use std::fs;

use crate::common::{gunzip, shared};
use crate::{text, values};

/// redsea's values under these keys include texts and lists that it spliced from two, or took from
/// one wrong block. Each has the most that may be missing, so that a loss of true values shows.
const SPLICED: [(&str, usize); 6] = [
    ("/ps", 68),
    ("/alt_frequencies_a", 29),
    ("/radiotext", 20),
    ("/tmc/message/event_codes", 11),
    ("/pty_name", 3),
    ("/other_network/ps", 2),
];

#[test]
#[ignore = "needs ../shared"]
fn the_values_that_redsea_reports_are_reported() {
    // For each key: redsea's distinct values, those that are missing here, and those only here.
    let (mut keys, mut logs) = (BTreeMap::<String, [usize; 3]>::new(), 0);
    for entry in fs::read_dir(shared("data/rds/logs")).unwrap() {
        let path = entry.unwrap().path();
        let Some(log) = path.to_str().unwrap().strip_suffix(".redsea.jsonl.gz") else { continue };
        let rbds = if log.contains("/usa-") || log.contains("/canada-") { "-u" } else { "" };
        let (theirs, ours) =
            (values(&gunzip(&path)), values(&text(&format!("decode {log} {rbds}"))));
        for value in theirs.union(&ours).filter(|(key, _)| key != "/tmc/message/description") {
            let [all, missing, extra] = keys.entry(value.0.clone()).or_default();
            *all += usize::from(theirs.contains(value));
            *missing += usize::from(!ours.contains(value));
            *extra += usize::from(!theirs.contains(value));
        }
        logs += 1;
    }
    let (mut total, mut rest) = ([0; 2], [0; 2]);
    for (key, [all, missing, extra]) in keys.into_iter().filter(|(_, [all, ..])| *all > 0) {
        println!("{key:45} redsea {all:4}  missing {missing:3}  only here {extra:3}");
        total = [total[0] + all, total[1] + missing];
        match SPLICED.iter().find(|(own, _)| *own == key) {
            Some((_, most)) => assert!(missing <= *most, "{key}"),
            // These are redsea's notes about what it does not read.
            None if key == "/debug" => {}
            None => rest = [rest[0] + all, rest[1] + missing],
        }
    }
    let [total, rest] =
        [total, rest].map(|[all, missing]| 100.0 - 100.0 * missing as f64 / all as f64);
    println!(
        "{total:.1}% of all values, and {rest:.1}% under the keys that redsea does not splice"
    );
    assert!(logs == 36 && total > 94.5 && rest > 99.5);
}
