//! The flags that set the levels of the signal, and what is added to it.

use std::path::PathBuf;

use crate::cli::units;
use crate::fm::{FULL_DEVIATION_HZ, USUAL_PILOT_HZ};
use crate::pipeline::transmit::MixSettings;
use crate::rds::tx::{Levels, TestNoise, TransmitOptions};

#[derive(clap::Args)]
#[command(next_help_heading = "Signal")]
pub(super) struct SignalArgs {
    /// Deviation of the RDS subcarrier in kHz, or a level such as -6dBFS
    #[arg(long, visible_alias = "deviation", value_name = "KHZ", default_value = "2")]
    #[arg(value_parser = level, allow_hyphen_values = true)]
    rds_level: f64,

    /// Deviation of the pilot in kHz; 0 sends mono [default: 6.75]
    #[arg(long, visible_alias = "pilot", value_name = "KHZ", value_parser = level, allow_hyphen_values = true)]
    pilot_level: Option<f64>,

    /// Phase of the subcarrier against the pilot's third harmonic; the standard allows 0 and 90
    #[arg(long, visible_alias = "phase", value_name = "DEGREES", default_value_t = 0.0)]
    #[arg(value_parser = units::within(-360.0..=360.0), allow_negative_numbers = true)]
    rds_phase: f64,

    /// The subcarrier alone, for a transmitter's RDS input; --rds-level sets how strong
    #[arg(long, conflicts_with_all = ["pilot_level", "audio", "mix"])]
    rds_only: bool,

    /// Add RDS to this multiplex, locked to its pilot
    #[arg(long, value_name = "MPX", conflicts_with_all = ["pilot_level", "audio"])]
    mix: Option<PathBuf>,

    /// Sample rate of a multiplex with no header, if -r is another
    #[arg(long, value_name = "RATE", value_parser = units::rate)]
    mix_rate: Option<f64>,

    /// Add white noise to the multiplex, for this Eb/N0
    #[arg(long, value_name = "DB", value_parser = units::within(-30.0..=100.0), allow_negative_numbers = true)]
    ebn0: Option<f64>,

    /// Seed of the noise
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// In IQ, put the station this far above the middle
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    pub(super) offset: Option<f64>,
}

/// In hertz of deviation.
fn level(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let hz = match (lower.strip_suffix("dbfs").or(lower.strip_suffix("db")), lower.parse::<f64>()) {
        (Some(db), _) => {
            db.trim().parse().ok().map(|db: f64| FULL_DEVIATION_HZ * 10f64.powf(db / 20.0))
        }
        (None, Ok(khz)) => Some(khz * 1e3),
        (None, Err(_)) => units::hertz(text).ok(),
    };
    hz.filter(|hz| (0.0..=FULL_DEVIATION_HZ).contains(hz))
        .ok_or("expected 0 to 75 kHz, or a level such as -6dBFS".into())
}

impl SignalArgs {
    pub(super) fn needs_samples(&self) -> bool {
        self.ebn0.is_some() || self.mix.is_some() || self.offset.is_some()
    }

    pub(super) fn mix(&self) -> Option<MixSettings> {
        self.mix.clone().map(|path| MixSettings { path, rate_hz: self.mix_rate })
    }

    pub(super) fn options(&self) -> TransmitOptions {
        let usual_pilot_hz = if self.rds_only || self.mix.is_some() { 0.0 } else { USUAL_PILOT_HZ };
        let pilot_hz = self.pilot_level.unwrap_or(usual_pilot_hz);
        TransmitOptions {
            levels: Levels { pilot_hz, rds_hz: self.rds_level, rds_phase_degrees: self.rds_phase },
            noise: self.ebn0.map(|ebn0_db| TestNoise { ebn0_db, seed: self.seed }),
            ..TransmitOptions::default()
        }
    }
}
