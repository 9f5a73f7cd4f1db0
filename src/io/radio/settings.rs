//! Which radio to use, and how to set it.

use std::path::PathBuf;

use crate::io::source::Notify;

#[derive(Clone, Debug)]
pub(crate) enum Address {
    /// A radio on this machine, by arguments such as `driver=rtlsdr`. With none, the first.
    Local(String),
    /// `HOST:PORT`, or a host alone.
    RtlTcp(String),
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) address: Address,
    pub(crate) station_hz: f64,
    pub(crate) tuning: Tuning,
    pub(crate) rate_hz: f64,
    /// The user chose the rate, so that no other may stand in for it.
    #[cfg_attr(not(feature = "soapy"), expect(dead_code, reason = "an RTL-SDR takes any rate"))]
    pub(crate) rate_is_fixed: bool,
    /// As the user gave it.
    pub(crate) gain: Option<Gain>,
    /// The signal comes in bursts, which automatic gain is too slow for.
    pub(crate) has_bursts: bool,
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

impl Settings {
    /// For a radio that has automatic gain. `None` if either would do.
    pub(super) fn needed_gain(&self) -> Option<Gain> {
        self.gain.or(self.has_bursts.then_some(Gain::Max))
    }
}

/// Where the middle of the stream lies.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Tuning {
    At {
        center_hz: f64,
    },
    /// As far below the station as the bandwidth allows, up to this.
    Beside {
        offset_hz: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gain {
    Auto,
    Max,
    Db(f64),
}
