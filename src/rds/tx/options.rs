//! What a transmitter is told besides its station.

use jiff::ZonedDateTime;

use super::levels::Levels;

/// Outside the Americas and South Korea.
pub(crate) const USUAL_PREEMPHASIS_US: f64 = 50.0;

/// The settings of a [`Transmitter`](crate::rds::Transmitter). Change those of the default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TransmitOptions {
    /// The deviation of pilot and RDS.
    pub levels: Levels,
    /// The time of the first sample. With it, the time is sent each minute.
    pub start_time: Option<ZonedDateTime>,
    /// A PNG or JPEG file, to be sent on the three further streams of RDS2.
    pub logo: Option<Vec<u8>>,
    /// From -60 to 40. At 0, the default, audio at full scale fills what pilot and RDS leave.
    pub audio_gain_db: f64,
    /// From 0 to 75 microseconds: 50, the default, or 75 in the Americas.
    pub preemphasis_us: f64,
    /// Evens out loud and quiet audio.
    pub agc: bool,
    /// Holds the multiplex's power over every 60 s, where 0 is the limit of ITU-R BS.412.
    pub mpx_power_dbr: Option<f64>,
    pub(crate) noise: Option<TestNoise>,
}

impl Default for TransmitOptions {
    fn default() -> Self {
        Self {
            levels: Levels::default(),
            start_time: None,
            logo: None,
            audio_gain_db: 0.0,
            preemphasis_us: USUAL_PREEMPHASIS_US,
            agc: false,
            mpx_power_dbr: None,
            noise: None,
        }
    }
}

/// White noise in the multiplex, for testing receivers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TestNoise {
    pub(crate) ebn0_db: f64,
    pub(crate) seed: u64,
}
