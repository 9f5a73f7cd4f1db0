//! All that the monitor shows.

use crate::fm::front_end::Finding;
use crate::rds::Reception;
use crate::rds::scan::ScanResult;
use crate::rds::station::StationState;
use crate::report::rds::Details;

#[derive(Clone, Default)]
pub(crate) struct View {
    pub(crate) details: Details,
    pub(crate) frequency_hz: Option<f64>,
    /// The frequency counts from the middle of the IQ.
    pub(crate) is_relative: bool,
    pub(crate) can_tune: bool,
    pub(crate) time_s: f64,
    pub(crate) level_dbfs: Option<f64>,
    pub(crate) is_stereo: bool,
    /// These two are known only while groups are coming.
    pub(crate) ebn0_db: Option<f32>,
    pub(crate) error_percentage: Option<f64>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) station: Option<StationState>,
    /// Every station heard on this frequency.
    pub(crate) on_channel: Vec<ScanResult>,
    /// The latest last, with those that were lost.
    pub(crate) recent: Vec<Reception>,
    /// What to say while nothing is coming.
    pub(crate) status: Option<String>,
}
