//! What a transmitter is told besides its station.

use jiff::ZonedDateTime;

use super::levels::Levels;

/// The settings of a [`Transmitter`](crate::rds::Transmitter). Change those of the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TransmitOptions {
    /// The deviation of pilot and RDS.
    pub levels: Levels,
    /// The time of the first sample. With it, the time is sent each minute.
    pub start_time: Option<ZonedDateTime>,
    pub(crate) noise: Option<TestNoise>,
}

/// White noise in the multiplex, for testing receivers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestNoise {
    pub(crate) ebn0_db: f64,
    pub(crate) seed: u64,
}
