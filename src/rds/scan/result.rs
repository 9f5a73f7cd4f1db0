//! What a scan found on one channel.

use crate::rds::station::{PiConfidence, StationState};

/// One station, over a stretch of time. A channel on which stations take turns gives several.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ScanResult {
    pub(crate) frequency_hz: f64,
    pub(crate) level_db: f64,
    /// How far the carrier lies from that frequency.
    pub(crate) mistuning_hz: f64,
    /// `None` for a carrier with no RDS.
    pub(crate) pi: Option<u16>,
    pub(crate) pi_confidence: Option<PiConfidence>,
    /// The groups in which the PI came.
    pub(crate) pi_count: u64,
    pub(crate) ps: Option<String>,
    pub(crate) pty: Option<u8>,
    pub(crate) radiotext: Option<String>,
    pub(crate) country: Option<String>,
    /// From the start of the input.
    pub(crate) first_heard_s: f64,
    pub(crate) last_heard_s: f64,
}

impl ScanResult {
    /// The fields that the station itself sends.
    pub(super) fn of(station: &StationState) -> Self {
        Self {
            pi: Some(station.pi()),
            pi_confidence: Some(station.pi_confidence()),
            ps: station.name().map(String::from),
            pty: station.programme_type(),
            radiotext: station.radiotext().map(String::from),
            country: station.country().map(String::from),
            ..Self::default()
        }
    }

    pub(crate) fn is_same_station(&self, other: &Self) -> bool {
        self.frequency_hz == other.frequency_hz && self.pi == other.pi
    }

    pub(crate) fn is_certain(&self) -> bool {
        self.pi_confidence == Some(PiConfidence::Certain)
    }

    /// Takes in a later result for the same station. What that one lacks stays.
    pub(super) fn extend(&mut self, later: Self) {
        *self = Self {
            pi_confidence: later.pi_confidence.max(self.pi_confidence),
            pi_count: self.pi_count + later.pi_count,
            ps: later.ps.or(self.ps.take()),
            pty: later.pty.or(self.pty),
            radiotext: later.radiotext.or(self.radiotext.take()),
            country: later.country.or(self.country.take()),
            first_heard_s: self.first_heard_s,
            ..later
        };
    }
}
