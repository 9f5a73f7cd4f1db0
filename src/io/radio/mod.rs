//! Live radios: `rtl_tcp` servers, and with the feature `soapy` whatever SoapySDR drives.

mod reader;
mod record;
mod rtl_tcp;
#[cfg_attr(feature = "soapy", path = "soapy/mod.rs")]
#[cfg_attr(not(feature = "soapy"), path = "no_soapy.rs")]
mod soapy;
mod source;

use std::io;
use std::time::Duration;

use biphase_dsp::pcm::Encoding;
pub(crate) use record::Recorded;
pub(crate) use soapy::{list_devices, transmit};
pub(crate) use source::Radio;

use super::source::Notify;

/// The longest that one read of a device waits.
const READ_TIMEOUT: Duration = Duration::from_millis(100);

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

impl Settings {
    fn open_device(&self) -> Result<Box<dyn Device>, Error> {
        match &self.address {
            Address::Soapy(arguments) => soapy::open(arguments, self),
            Address::RtlTcp(address) => rtl_tcp::open(address, self),
        }
    }

    /// What holds the radio's samples without loss.
    pub(crate) fn encoding(&self) -> Encoding {
        match self.address {
            Address::Soapy(_) => Encoding::S16,
            Address::RtlTcp(_) => Encoding::U8,
        }
    }
}

/// Has no `io::Error` as a source, which would let a broken socket pass for a closed output.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Error(String);

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// An open receiver with all set but its frequency. It streams once it is tuned.
trait Device: Send {
    fn rate_hz(&self) -> f64;

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error>;

    /// Appends the whole frames, if any, that come within [`READ_TIMEOUT`].
    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error>;
}

/// What is read after tuning may be of the old frequency, until both of these have passed.
#[derive(Clone, Copy, Debug, Default)]
struct Stale {
    frames: usize,
    time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Continuity {
    Unbroken,
    /// The driver has dropped samples.
    #[cfg_attr(not(feature = "soapy"), allow(dead_code, reason = "rtl_tcp does not tell"))]
    Overrun,
}
