//! Off-air logs, beside what redsea reports of them.
//!
//! This guards against losing a feature. It is no measure of quality, since many of redsea's values
//! come from wrong blocks; `scripts/truth.py` measures that.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::common::{gunzip, shared};
use crate::{text, values};

/// Keys whose values are each decoder's own prose, or differ only in padding.
const NOT_COMPARED: [&str; 6] =
    ["/app_name", "/description", "/starts", "/until", "/debug", "/full_raw"];
/// Under these keys redsea also reports mixes and wrong blocks. Each has a floor on the number of
/// its values that come here too.
const FLOORS: [(&str, usize); 5] = [
    ("/ps", 72),
    ("/radiotext", 42),
    ("/pty_name", 6),
    ("/alt_frequencies_a", 20),
    ("/alt_frequencies_b/regional_variants", 44),
];

/// Of redsea's distinct values under one key, summed over the logs.
#[derive(Debug, Default)]
struct Agreement {
    theirs: usize,
    both: usize,
}

fn agreement_by_key() -> BTreeMap<String, Agreement> {
    let paths = fs::read_dir(shared("data/rds/logs")).unwrap().map(|entry| entry.unwrap().path());
    let logs: BTreeSet<String> = paths
        .filter_map(|path| Some(path.to_str()?.strip_suffix(".redsea.jsonl.gz")?.into()))
        .collect();
    assert_eq!(logs.len(), 36);

    let mut by_key = BTreeMap::<String, Agreement>::new();
    for log in logs {
        let name = log.rsplit(['/', '\\']).next().unwrap();
        let rbds = if name.starts_with("usa-") || name.starts_with("canada-") { "-u" } else { "" };
        let ours = values(&text(&format!("decode {log} {rbds}")));
        for value in values(&gunzip(format!("{log}.redsea.jsonl.gz").as_ref())) {
            let agreement = by_key.entry(value.0.clone()).or_default();
            agreement.theirs += 1;
            agreement.both += usize::from(ours.contains(&value));
        }
    }
    by_key.retain(|key, _| !NOT_COMPARED.iter().any(|end| key.ends_with(end)));
    by_key
}

#[test]
#[ignore = "needs ../shared"]
fn no_key_of_redsea_loses_its_values() {
    for (key, Agreement { theirs, both }) in agreement_by_key() {
        let floor = match FLOORS.iter().find(|(own, _)| *own == key) {
            Some((_, floor)) => *floor,
            None => (theirs * 9).div_ceil(10),
        };
        assert!(both >= floor, "{key}: {both} of {theirs}");
    }
}
