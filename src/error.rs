//! Why a receiver or a transmitter cannot be made.

use std::ops::RangeInclusive;

/// How far from the edge of a capture a station's centre must lie.
const EDGE_HZ: f64 = 50e3;

/// A setting that cannot work.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate cannot hold the signal.
    #[error("a sample rate of {rate_hz} Hz is too low: {signal} needs at least {least_hz} Hz")]
    #[non_exhaustive]
    RateTooLow {
        /// What needs the higher rate.
        signal: &'static str,
        /// The rate asked for.
        rate_hz: f64,
        /// The lowest that works.
        least_hz: f64,
    },
    /// The sample rate is past the limit.
    #[error("a sample rate of {rate_hz} Hz is above the limit of {most_hz} Hz")]
    #[non_exhaustive]
    RateTooHigh {
        /// The rate asked for.
        rate_hz: f64,
        /// The limit.
        most_hz: f64,
    },
    /// The station does not lie within the IQ's bandwidth.
    #[error("an offset of {offset_hz} Hz is outside the signal: this rate reaches {most_hz} Hz")]
    #[non_exhaustive]
    OffsetTooLarge {
        /// The offset asked for.
        offset_hz: f64,
        /// The furthest that works, to either side.
        most_hz: f64,
    },
    /// A station's setting cannot be sent. The text names it, and says why.
    #[error("{0}")]
    Setting(String),
}

impl Error {
    pub(crate) fn check_mpx(rate_hz: f64, allowed: RangeInclusive<f64>) -> Result<(), Self> {
        Self::check_rate("MPX with RDS at 57 kHz", rate_hz, allowed)
    }

    pub(crate) fn check_iq(
        rate_hz: f64,
        offset_hz: f64,
        allowed: RangeInclusive<f64>,
    ) -> Result<(), Self> {
        Self::check_rate("an FM station as IQ", rate_hz, allowed)?;
        let most_hz = rate_hz / 2.0 - EDGE_HZ;
        if offset_hz.abs() <= most_hz {
            Ok(())
        } else {
            Err(Self::OffsetTooLarge { offset_hz, most_hz })
        }
    }

    pub(crate) fn check_min_rate(
        signal: &'static str,
        rate_hz: f64,
        least_hz: f64,
    ) -> Result<(), Self> {
        Self::check_rate(signal, rate_hz, least_hz..=f64::INFINITY)
    }

    fn check_rate(
        signal: &'static str,
        rate_hz: f64,
        allowed: RangeInclusive<f64>,
    ) -> Result<(), Self> {
        if allowed.contains(&rate_hz) {
            Ok(())
        } else if rate_hz > *allowed.end() {
            Err(Self::RateTooHigh { rate_hz, most_hz: *allowed.end() })
        } else {
            Err(Self::RateTooLow { signal, rate_hz, least_hz: *allowed.start() })
        }
    }
}
