//! What every kind of radio can do.

use std::io;
use std::time::Duration;

/// The longest that one read of a device waits.
pub(super) const READ_TIMEOUT: Duration = Duration::from_millis(100);

/// Has no `io::Error` as a source, which would let a broken socket pass for a closed output.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Error(pub(super) String);

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// An open receiver with all set but its frequency. It streams once it is tuned.
pub(super) trait Device: Send {
    fn rate_hz(&self) -> f64;

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error>;

    /// Appends the whole frames, if any, that come within [`READ_TIMEOUT`].
    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error>;
}

/// What is read after tuning may be of the old frequency, until both of these have passed.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stale {
    pub(super) frames: usize,
    pub(super) time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Continuity {
    Unbroken,
    /// The driver has dropped samples.
    #[cfg_attr(not(feature = "soapy"), allow(dead_code, reason = "rtl_tcp does not tell"))]
    Overrun,
}
