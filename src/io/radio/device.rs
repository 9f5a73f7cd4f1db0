//! What every kind of radio can do.

use std::io;
use std::ops::RangeInclusive;
use std::time::Duration;

use biphase_dsp::pcm::Encoding;

use super::settings::Settings;

/// The longest that one read of a device waits.
pub(super) const READ_TIMEOUT: Duration = Duration::from_millis(100);

/// Has no `io::Error` as a source, which would let a broken socket pass for a closed output.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    /// There is no such radio.
    #[error("{0}")]
    Absent(String),
    /// The radio cannot do that, and asking again would not help.
    #[error("{0}")]
    Refused(String),
    /// The radio, or the way to it, has failed. It may come back.
    #[error("{0}")]
    Failed(String),
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// Opens one radio, and opens it again when it has been lost.
pub(super) trait Driver: Send {
    fn open(&mut self, settings: &Settings) -> Result<Box<dyn Device>, Error>;
}

/// An open receiver with all set but its frequency. It streams once it is tuned.
pub(super) trait Device: Send {
    fn rate_hz(&self) -> f64;

    /// What holds its samples without loss.
    fn encoding(&self) -> Encoding;

    /// Of its analogue filter, if that is known to matter.
    fn filter_width_hz(&self) -> Option<f64> {
        None
    }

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
    /// Samples are missing, behind any that this read gave.
    Overrun,
}

/// A kind of value that a radio takes only in some ranges.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    Frequency,
    Rate,
    Gain,
    #[cfg_attr(feature = "soapy", expect(dead_code, reason = "SoapySDR states no range"))]
    Ppm,
}

impl Quantity {
    /// Radios often accept what they cannot do, so it is refused here. One that states no range is
    /// trusted.
    pub(super) fn check(
        self,
        radio: &str,
        value: f64,
        ranges: &[RangeInclusive<f64>],
    ) -> Result<(), Error> {
        if ranges.is_empty() || ranges.iter().any(|range| range.contains(&value)) {
            return Ok(());
        }
        let (name, unit, scale) = match self {
            Self::Frequency => ("frequency", "MHz", 1e6),
            Self::Rate => ("sample rate", "Hz", 1.0),
            Self::Gain => ("gain", "dB", 1.0),
            Self::Ppm => ("correction", "ppm", 1.0),
        };
        let describe = |range: &RangeInclusive<f64>| {
            let [low, high] = [range.start() / scale, range.end() / scale];
            if low == high { format!("{low}") } else { format!("{low} to {high}") }
        };
        let allowed: Vec<String> = ranges.iter().map(describe).collect();
        Err(Error::Refused(format!(
            "{radio} cannot take a {name} of {} {unit}, only {}",
            value / scale,
            allowed.join(", ")
        )))
    }
}

/// The rate that was asked for, if the radio's differs by less than the error of any crystal.
pub(super) fn nominal_rate(asked_hz: f64, taken_hz: f64) -> f64 {
    if (taken_hz / asked_hz - 1.0).abs() < 2e-6 { asked_hz } else { taken_hz }
}
