//! How the 75 kHz of deviation are shared out.

use super::shaper;
use crate::error::Error;
use crate::rds::waveform::{BIT_RATE_HZ, FULL_DEVIATION_HZ, USUAL_PILOT_HZ};

/// The deviation that IEC 62106 recommends for the subcarrier.
const USUAL_RDS_HZ: f64 = 2000.0;

/// The deviation of pilot and RDS. The audio gets what they leave of 75 kHz.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    /// 6750 by default. 0 also makes the audio mono.
    pub pilot_hz: f64,
    /// The peak on data that is all zeros; 2000 by default. Each stream of RDS2 gets as much.
    pub rds_hz: f64,
    /// Against the pilot's third harmonic. The standard allows 0, the default, and 90.
    pub rds_phase_degrees: f64,
}

impl Default for Levels {
    fn default() -> Self {
        Self { pilot_hz: USUAL_PILOT_HZ, rds_hz: USUAL_RDS_HZ, rds_phase_degrees: 0.0 }
    }
}

impl Levels {
    pub(super) fn check(&self) -> Result<(), Error> {
        if self.pilot_hz >= 0.0 && self.rds_hz >= 0.0 && self.rds_phase_degrees.is_finite() {
            return Ok(());
        }
        Err(Error::Setting("a level must be 0 or more, and a phase a number".into()))
    }

    /// The standard deviation of the white noise that puts the RDS at this Eb/N0.
    pub(crate) fn noise_sigma(&self, ebn0_db: f64, rate_hz: f64) -> f32 {
        let power = share(self.rds_hz).powi(2) * shaper::power() / 2.0;
        let bit_energy = f64::from(power) / BIT_RATE_HZ;
        (bit_energy / 10f64.powf(ebn0_db / 10.0) * rate_hz / 2.0).sqrt() as f32
    }
}

/// A deviation as a share of full scale.
pub(super) fn share(deviation_hz: f64) -> f32 {
    (deviation_hz / FULL_DEVIATION_HZ) as f32
}
