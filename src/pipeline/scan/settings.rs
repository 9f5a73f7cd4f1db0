//! What a scan is to do.

use std::ops::RangeInclusive;

use crate::fm::front_end::FrontEndMode;
use crate::io::note::note;
use crate::io::source::StreamInfo;
use crate::rds::Options;
use crate::rds::scan::{Raster, Tuning};
use crate::report::scan::Format;

/// Long enough for a name at each step of a sweep.
const DEFAULT_DWELL_S: f64 = 3.0;

pub(crate) struct ScanSettings {
    pub(crate) raster: Raster,
    /// The band that a radio sweeps. A recording has none.
    pub(crate) sweep_hz: Option<RangeInclusive<f64>>,
    /// At each step of a sweep, or else in all.
    pub(crate) seconds: Option<f64>,
    /// Also list FM carriers that have no RDS.
    pub(crate) lists_carriers: bool,
    pub(crate) options: Options,
    pub(crate) format: Format,
    pub(crate) rbds: bool,
    pub(crate) deemphasis_us: f64,
}

impl ScanSettings {
    /// The steps of a sweep. A recording is one step.
    pub(super) fn steps(&self, info: &StreamInfo) -> Vec<Tuning> {
        if let Some(band_hz) = &self.sweep_hz {
            return self.raster.sweep(band_hz, info.rate_hz, info.usable_bandwidth_hz());
        }
        if info.center_hz.is_none() {
            note!(
                "biphase: no --center given, so frequencies count from the middle of the recording"
            );
        }
        vec![self.raster.within_capture(info.center_hz.unwrap_or(0.0), info.rate_hz)]
    }

    /// How long a step lasts.
    pub(super) fn dwell_s(&self) -> f64 {
        let usual_s = if self.sweep_hz.is_some() { DEFAULT_DWELL_S } else { f64::INFINITY };
        self.seconds.unwrap_or(usual_s)
    }

    /// Whether the front end has stages that it can leave out.
    pub(super) fn can_shed(&self) -> bool {
        self.options.front_end != FrontEndMode::Plain
    }
}
