//! Which radio to use, and how to set it.

use std::path::PathBuf;

use crate::io::source::Notify;

#[derive(Clone, Debug)]
pub(crate) enum Address {
    /// Device arguments, such as `driver=rtlsdr`.
    Soapy(String),
    /// `HOST:PORT`, or a host alone.
    RtlTcp(String),
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "soapy"), expect(dead_code, reason = "rtl_tcp has no use for some"))]
pub(crate) struct Settings {
    pub(crate) address: Address,
    pub(crate) station_hz: f64,
    pub(crate) tuning: Tuning,
    pub(crate) rate_hz: f64,
    /// The user chose the rate, so that no other may stand in for it.
    pub(crate) rate_is_fixed: bool,
    /// Automatic if absent.
    pub(crate) gain_db: Option<f64>,
    /// How fast the radio's crystal runs.
    pub(crate) ppm: Option<f64>,
    pub(crate) antenna: Option<String>,
    pub(crate) bias_tee: bool,
    /// Also save the IQ, as a SigMF recording of this name.
    pub(crate) record: Option<PathBuf>,
    pub(crate) notify: Notify,
    /// Ends the stream by returning true.
    pub(crate) stop_requested: fn() -> bool,
}

/// Where the middle of the stream lies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tuning {
    At {
        center_hz: f64,
    },
    /// As far below the station as the rate allows, up to this.
    Beside {
        offset_hz: f64,
    },
}
