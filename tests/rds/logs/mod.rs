//! Off-air logs, beside what redsea reports of them.

mod flaw;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use flaw::{Flaw, Seen, flaw};

use crate::common::{gunzip, shared};
use crate::{text, values};

/// A distinct value under one key of one log.
struct Finding {
    log: String,
    key: String,
    value: String,
    is_theirs: bool,
    is_ours: bool,
    flaw: Option<Flaw>,
}

/// For each key and value, the number of lines that have it.
fn tally(lines: &str) -> BTreeMap<String, BTreeMap<String, usize>> {
    let mut tally = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (key, value) in lines.lines().flat_map(values) {
        *tally.entry(key).or_default().entry(value).or_default() += 1;
    }
    tally.remove("/tmc/message/description");
    tally
}

fn compare(log: &str) -> Vec<Finding> {
    let name = log.rsplit(['/', '\\']).next().unwrap();
    let rbds = if name.starts_with("usa-") || name.starts_with("canada-") { "-u" } else { "" };
    let theirs = tally(&gunzip(format!("{log}.redsea.jsonl.gz").as_ref()));
    let ours = tally(&text(&format!("decode {log} {rbds}")));
    let mut findings = Vec::new();
    for key in BTreeSet::from_iter(theirs.keys().chain(ours.keys())) {
        let [theirs, ours] = [&theirs, &ours].map(|it| it.get(key).cloned().unwrap_or_default());
        let values = BTreeSet::from_iter(theirs.keys().chain(ours.keys()));
        let seen = |value: &&String| Seen {
            value: serde_json::from_str(value).unwrap(),
            lines: *theirs.get(*value).max(ours.get(*value)).unwrap(),
        };
        let all: Vec<Seen> = values.iter().map(seen).collect();
        findings.extend(values.iter().zip(&all).map(|(value, seen)| Finding {
            log: name.into(),
            key: key.clone(),
            value: (*value).clone(),
            is_theirs: theirs.contains_key(*value),
            is_ours: ours.contains_key(*value),
            flaw: flaw(key, seen, &all),
        }));
    }
    findings
}

#[test]
#[ignore = "needs ../shared"]
fn the_values_that_redsea_reports_are_reported_unless_flawed() {
    let paths = fs::read_dir(shared("data/rds/logs")).unwrap().map(|entry| entry.unwrap().path());
    let logs: BTreeSet<String> = paths
        .filter_map(|path| Some(path.to_str()?.strip_suffix(".redsea.jsonl.gz")?.into()))
        .collect();
    assert_eq!(logs.len(), 36);
    let findings: Vec<Finding> = logs.iter().flat_map(|log| compare(log)).collect();
    let count = |holds: &dyn Fn(&Finding) -> bool| findings.iter().filter(|it| holds(it)).count();

    for flaw in BTreeSet::from_iter(findings.iter().map(|it| it.flaw)) {
        let theirs = count(&|it| it.flaw == flaw && it.is_theirs);
        let both = count(&|it| it.flaw == flaw && it.is_theirs && it.is_ours);
        let ours = count(&|it| it.flaw == flaw && it.is_ours && !it.is_theirs);
        println!(
            "{:18} redsea {theirs:4}  of those here {both:4}  only here {ours}",
            format!("{flaw:?}")
        );
    }
    for it in &findings {
        if it.is_ours == it.flaw.is_some() {
            let verdict = it.flaw.map_or("missing".into(), |flaw| format!("printed, {flaw:?}"));
            println!("{verdict}: {:.16} {} {:.90}", it.log, it.key, it.value);
        }
    }
    let share = |counts: &dyn Fn(&Finding) -> bool| {
        let theirs = count(&|it| it.is_theirs && counts(it));
        100.0 * count(&|it| it.is_theirs && it.is_ours && counts(it)) as f64 / theirs as f64
    };
    let (all, sound) = (share(&|_| true), share(&|it| it.flaw.is_none()));
    println!("{all:.1}% of all of redsea's values, and {sound:.1}% of those with no flaw");
    assert!(all > 94.2 && sound > 99.0);
    assert!(count(&|it| it.is_ours && it.flaw.is_some()) <= 4);
}
