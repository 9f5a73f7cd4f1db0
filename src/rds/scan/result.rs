//! What a scan found on one channel.

use crate::rds::station::StationState;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ScanResult {
    pub(crate) frequency_hz: f64,
    pub(crate) level_db: f64,
    /// How far the carrier lies from that frequency.
    pub(crate) mistuning_hz: f64,
    pub(crate) pi: Option<u16>,
    pub(crate) ps: Option<String>,
    pub(crate) pty: Option<u8>,
    pub(crate) radiotext: Option<String>,
}

impl ScanResult {
    /// The fields that come from RDS.
    pub(crate) fn of(station: &StationState) -> Self {
        Self {
            pi: Some(station.pi()),
            ps: station.name().map(String::from),
            pty: station.programme_type(),
            radiotext: station.radiotext().map(String::from),
            ..Self::default()
        }
    }
}
