//! Signals and bit streams that others recorded, beside what redsea made of them.

use std::collections::BTreeSet;
use std::fs;

use crate::common::shared;
use crate::text;

#[test]
#[ignore = "needs ../shared"]
fn every_recording_gives_what_redsea_gave_or_more() {
    let mut checked = 0;
    for (folder, least_share) in [("signals", 1.0), ("bits", 0.98)] {
        for entry in fs::read_dir(shared(&format!("data/rds/{folder}"))).unwrap() {
            let path = entry.unwrap().path().display().to_string();
            let Some(recording) = path.strip_suffix(".redsea.hex") else { continue };
            let [theirs, ours] =
                [fs::read_to_string(&path).unwrap(), text(&format!("decode -x {recording}"))];
            let [theirs, ours] = [&theirs, &ours]
                .map(|lines| lines.lines().filter(|it| !it.contains('-')).collect::<Vec<_>>());
            let known: BTreeSet<_> = ours.iter().collect();
            let agreed = theirs.iter().filter(|group| known.contains(group)).count();
            println!(
                "{recording}: {} whole groups; redsea {}, of which {agreed} agree",
                ours.len(),
                theirs.len()
            );
            assert!(
                ours.len() >= theirs.len() && agreed as f64 >= least_share * theirs.len() as f64
            );
            assert!(
                ours.iter().all(|group| group[..4] == theirs[0][..4]),
                "another PI in {recording}"
            );
            checked += 1;
        }
    }
    assert_eq!(checked, 9);
}
