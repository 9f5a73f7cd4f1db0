//! What the front end found over a whole measurement, from looks at what it is doing at the time.

use crate::fm::front_end::Finding;

/// Something that has gone by the end is listed if it was there in this share of the looks.
const MIN_SHARE_OF_LOOKS: f64 = 0.1;
const MAX_FINDINGS: usize = 64;
/// Closer than this, two sightings are of one neighbour or sideband, or of one spur.
const SAME_STATION_HZ: f64 = 30e3;
const SAME_SPUR_HZ: f64 = 2e3;

#[derive(Default)]
pub(super) struct InterferenceLog {
    looks: u64,
    /// As last seen, with the number of looks that showed it.
    seen: Vec<(Finding, u64)>,
    latest: Vec<Finding>,
}

impl InterferenceLog {
    pub(super) fn add(&mut self, findings: Vec<Finding>) {
        self.looks += 1;
        for finding in &findings {
            if let Some(known) = self.seen.iter_mut().find(|(known, _)| is_same(known, finding)) {
                *known = (*finding, known.1 + 1);
            } else if self.seen.len() < MAX_FINDINGS {
                self.seen.push((*finding, 1));
            }
        }
        self.latest = findings;
    }

    pub(super) fn finish(self) -> Vec<Finding> {
        let mut findings = self.latest;
        for (finding, looks) in self.seen {
            let is_frequent = looks as f64 >= MIN_SHARE_OF_LOOKS * self.looks as f64;
            if is_frequent && !findings.iter().any(|listed| is_same(listed, &finding)) {
                findings.push(finding);
            }
        }
        findings
    }
}

fn is_same(a: &Finding, b: &Finding) -> bool {
    use Finding::{HdSideband, Neighbour, Spur};
    match (a, b) {
        (Neighbour { offset_hz: a, .. }, Neighbour { offset_hz: b, .. })
        | (HdSideband { low_hz: a, .. }, HdSideband { low_hz: b, .. }) => {
            (a - b).abs() < SAME_STATION_HZ
        }
        (Spur { offset_hz: a, .. }, Spur { offset_hz: b, .. }) => (a - b).abs() < SAME_SPUR_HZ,
        _ => a.kind() == b.kind(),
    }
}
