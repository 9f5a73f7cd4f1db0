//! Every station that has been heard lately, from the results of one stretch of time after another.

use super::ghosts::{is_skirt_of, merit};
use super::result::ScanResult;

/// A station that has stayed away for this long is forgotten.
const KEEP_S: f64 = 1800.0;
const MAX_STATIONS: usize = 4096;
/// For this long, a station makes ghosts of the same PI on nearby channels. It outlasts a sweep.
const GHOST_MEMORY_S: f64 = 300.0;
/// A nearby channel takes over a station only if it is this much better. Lower corrects a wrong
/// frequency sooner, and lets a fading station hop.
const TAKEOVER_DB: f64 = 6.0;

#[derive(Default)]
pub(crate) struct Roster {
    /// In order of frequency.
    entries: Vec<Entry>,
}

struct Entry {
    whole: ScanResult,
    /// What [`Roster::take_certain`] has not given yet.
    untaken: Option<ScanResult>,
}

impl Roster {
    /// Takes results that end at `now_s`.
    pub(crate) fn add(&mut self, results: impl IntoIterator<Item = ScanResult>, now_s: f64) {
        self.entries.retain(|entry| now_s - entry.whole.last_heard_s < KEEP_S);
        for result in results {
            let known = self.entries.iter_mut().find(|entry| entry.whole.is_same_station(&result));
            match known {
                Some(entry) => entry.extend(result),
                None => self.insert(result),
            }
        }
    }

    /// Like [`Self::add`], but drops those that are the skirt of a known station, and known ones
    /// that turn out to be.
    pub(crate) fn add_unless_ghosts(&mut self, mut results: Vec<ScanResult>, now_s: f64) {
        let is_recent = |known: &ScanResult| now_s - known.last_heard_s < GHOST_MEMORY_S;
        let is_ghost_of = |ghost: &ScanResult, source: &ScanResult, margin_db: f64| {
            let is_weaker = merit(ghost) + margin_db < merit(source);
            let has_less = ghost.pi.is_none() && source.pi.is_some();
            !ghost.is_same_station(source) && is_skirt_of(ghost, source) && (is_weaker || has_less)
        };
        results.retain(|result| {
            let mut known =
                self.entries.iter().map(|entry| &entry.whole).filter(|it| is_recent(it));
            !known.any(|known| is_listed(known) && is_ghost_of(result, known, -TAKEOVER_DB))
        });
        self.entries.retain(|entry| {
            !results.iter().any(|result| is_ghost_of(&entry.whole, result, TAKEOVER_DB))
        });
        self.add(results, now_s);
    }

    /// Carriers, and stations whose PI is certain, in order of frequency.
    pub(crate) fn stations(&self) -> Vec<ScanResult> {
        self.entries.iter().map(|entry| &entry.whole).filter(|it| is_listed(it)).cloned().collect()
    }

    /// What has come from each station since the last call. It is held back until the PI is
    /// certain. The level is the highest.
    pub(crate) fn take_certain(&mut self) -> Vec<ScanResult> {
        let certain = self.entries.iter_mut().filter(|entry| entry.whole.is_certain());
        certain.filter_map(|entry| entry.untaken.take()).collect()
    }

    /// Whether a station that was first heard within `seconds` is coming in, with no name yet.
    pub(crate) fn awaits_name(&self, now_s: f64, heard_since_s: f64, seconds: f64) -> bool {
        self.entries.iter().map(|entry| &entry.whole).any(|station| {
            station.pi.is_some()
                && station.ps.is_none()
                && station.last_heard_s >= heard_since_s
                && now_s - station.first_heard_s < seconds
        })
    }

    fn insert(&mut self, result: ScanResult) {
        if self.entries.len() == MAX_STATIONS {
            let age = |index: &usize| self.entries[*index].whole.last_heard_s;
            let oldest = (0..MAX_STATIONS).min_by(|a, b| age(a).total_cmp(&age(b)));
            self.entries.remove(oldest.unwrap_or(0));
        }
        let place =
            self.entries.partition_point(|entry| entry.whole.frequency_hz <= result.frequency_hz);
        self.entries.insert(place, Entry { whole: result.clone(), untaken: Some(result) });
    }
}

fn is_listed(station: &ScanResult) -> bool {
    station.pi.is_none() || station.is_certain()
}

impl Entry {
    fn extend(&mut self, result: ScanResult) {
        self.whole.extend(result.clone());
        match &mut self.untaken {
            Some(untaken) => {
                let level_db = untaken.level_db.max(result.level_db);
                untaken.extend(ScanResult { level_db, ..result });
            }
            None => self.untaken = Some(result),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rds::station::PiConfidence::{self, Certain, Likely};

    fn heard(megahertz: f64, level_db: f64, confidence: PiConfidence) -> ScanResult {
        ScanResult {
            frequency_hz: megahertz * 1e6,
            level_db,
            pi: Some(0x6204),
            pi_confidence: Some(confidence),
            pi_count: 2,
            ..ScanResult::default()
        }
    }

    #[test]
    fn a_doubtful_pi_is_held_back_and_then_counted_once() {
        let mut roster = Roster::default();
        roster.add([heard(98.5, -20.0, Likely)], 1.0);
        assert!(roster.stations().is_empty() && roster.take_certain().is_empty());
        roster.add([heard(98.5, -30.0, Certain)], 2.0);
        let [taken] = &roster.take_certain()[..] else { panic!() };
        assert_eq!((taken.pi_count, taken.level_db), (4, -20.0));
        assert!(roster.take_certain().is_empty());
        roster.add([], 2.0 * KEEP_S);
        assert!(roster.stations().is_empty());
    }

    #[test]
    fn a_station_stays_on_its_best_channel() {
        let mut roster = Roster::default();
        for (megahertz, level_db, listed) in
            [(98.3, -60.0, 98.3e6), (98.5, -20.0, 98.5e6), (98.7, -18.0, 98.5e6)]
        {
            roster.add_unless_ghosts(vec![heard(megahertz, level_db, Certain)], 1.0);
            let found: Vec<f64> = roster.stations().iter().map(|it| it.frequency_hz).collect();
            assert_eq!(found, [listed]);
        }
    }
}
