//! The priors of the last few stations on a channel, so that two which fade in turn are each
//! known at once when they come back.

use super::prior::{Prior, PriorParams};
use super::station_priors::StationPriors;

/// One word, which hardly ever changes.
const PI: PriorParams =
    PriorParams { capacity: 16, forgetting_factor: 0.8, min_escape_probability: 0.002 };
/// Beside the one on the air. Each takes up to about 100 kB.
const MAX_ABSENT: usize = 3;
/// A PI that was accepted less often may have been a wrong block, and is not kept.
const MIN_HEARINGS: u32 = 3;
/// The weight that an absent station keeps in the prior of the PI, where one block has 1. Higher
/// knows it sooner when it comes back, and risks taking a new station with a similar PI for it.
const ABSENT_PI_WEIGHT: f32 = 0.01;

#[derive(Clone, Debug)]
struct Station {
    /// `None` until one has been accepted.
    pi: Option<u16>,
    hearings: u32,
    priors: StationPriors,
}

impl Station {
    fn unknown() -> Self {
        Self { pi: None, hearings: 0, priors: StationPriors::new() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct RecentStations {
    pub(super) pi: Prior,
    on_air: Station,
    /// The latest first.
    absent: Vec<Station>,
}

impl RecentStations {
    pub(super) fn new() -> Self {
        Self { pi: Prior::new(&PI), on_air: Station::unknown(), absent: Vec::new() }
    }

    pub(super) fn on_air(&mut self) -> &mut StationPriors {
        &mut self.on_air.priors
    }

    /// A PI has been accepted.
    pub(super) fn identify(&mut self, pi: u16) {
        if self.on_air.pi != Some(pi) {
            let known = self.absent.iter().position(|station| station.pi == Some(pi));
            let known = known.map(|index| self.absent.remove(index));
            if self.on_air.pi.is_some() {
                self.lose_station();
            }
            if let Some(known) = known {
                self.on_air = known;
            }
            self.on_air.pi = Some(pi);
        }
        self.on_air.hearings = self.on_air.hearings.saturating_add(1);
    }

    /// The station on the air has gone.
    pub(super) fn lose_station(&mut self) {
        let gone = std::mem::replace(&mut self.on_air, Station::unknown());
        if gone.hearings >= MIN_HEARINGS {
            self.absent.insert(0, gone);
            self.absent.truncate(MAX_ABSENT);
        }
        self.pi = Prior::new(&PI);
        self.recall_absent();
    }

    /// Keeps the absent stations' PIs from being forgotten.
    pub(super) fn recall_absent(&mut self) {
        for pi in self.absent.iter().filter_map(|station| station.pi) {
            self.pi.keep_at_least(pi, ABSENT_PI_WEIGHT);
        }
    }

    /// Whether the PI that is expected is only that of a station which has gone.
    pub(super) fn expects_absent(&self) -> bool {
        let mode = self.pi.mode();
        self.on_air.pi.is_none() && self.absent.iter().any(|station| station.pi == mode)
    }
}
