//! A measurement against the limits of the standards (IEC 62106, ITU-R BS.450).

use super::measurement::Measurement;
use crate::rds::group::GroupType;
use crate::rds::waveform::{FULL_DEVIATION_HZ, USUAL_PILOT_HZ};

/// Rounding and noise may move a value this far past a limit, as a share of the limit.
const LEEWAY: f64 = 0.01;
const MIN_RDS_KHZ: f64 = 1.0;
const MAX_RDS_KHZ: f64 = 7.5;

/// What is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    TuningErrorHz,
    PeakDeviationKhz,
    PilotKhz,
    PilotErrorHz,
    RdsKhz,
    RdsToPilot,
    SubcarrierErrorHz,
    ClockErrorPpm,
    PhaseDegrees,
    Ebn0Db,
    DamagedPercent,
    PsGroupsPerSecond,
    RadioTextGroupsPerSecond,
}

/// What a standard asks for, in the quantity's unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    AtMost(f64),
    AtLeast(f64),
    Between(f64, f64),
    PlusOrMinus(f64),
    /// Within this many degrees of 0 or of 90.
    InPhaseOrQuadrature(f64),
    /// There must be a steady phase to measure.
    LockedToPilot,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Figure {
    pub(crate) quantity: Quantity,
    /// Rounded to the quantity's decimals.
    pub(crate) value: Option<f64>,
    /// The limit, and whether the value meets it.
    pub(crate) verdict: Option<(Limit, bool)>,
}

impl Quantity {
    /// How finely it is measured.
    pub(crate) fn decimals(self) -> usize {
        match self {
            Self::TuningErrorHz | Self::ClockErrorPpm => 0,
            Self::PilotKhz | Self::PilotErrorHz | Self::RdsKhz | Self::SubcarrierErrorHz => 2,
            Self::RdsToPilot => 3,
            _ => 1,
        }
    }

    fn limit(self) -> Option<Limit> {
        let usual_pilot_khz = USUAL_PILOT_HZ / 1e3;
        Some(match self {
            Self::TuningErrorHz | Self::Ebn0Db | Self::DamagedPercent => return None,
            Self::PeakDeviationKhz => Limit::AtMost(FULL_DEVIATION_HZ / 1e3),
            Self::PilotKhz => Limit::Between(6.0, 7.5),
            Self::PilotErrorHz => Limit::PlusOrMinus(2.0),
            Self::RdsKhz => Limit::Between(MIN_RDS_KHZ, MAX_RDS_KHZ),
            Self::RdsToPilot => {
                Limit::Between(MIN_RDS_KHZ / usual_pilot_khz, MAX_RDS_KHZ / usual_pilot_khz)
            }
            Self::SubcarrierErrorHz => Limit::PlusOrMinus(6.0),
            Self::ClockErrorPpm => Limit::PlusOrMinus(105.0),
            Self::PhaseDegrees => Limit::InPhaseOrQuadrature(10.0),
            Self::PsGroupsPerSecond => Limit::AtLeast(4.0),
            Self::RadioTextGroupsPerSecond => Limit::AtLeast(3.2),
        })
    }

    fn is_deviation(self) -> bool {
        matches!(self, Self::PeakDeviationKhz | Self::PilotKhz | Self::RdsKhz)
    }
}

impl Limit {
    fn is_met_by(self, value: f64) -> bool {
        let is_above = |least: f64| value >= least - LEEWAY * least;
        let is_below = |most: f64| value.abs() <= most + LEEWAY * most;
        match self {
            Self::AtMost(most) | Self::PlusOrMinus(most) => is_below(most),
            Self::AtLeast(least) => is_above(least),
            Self::Between(least, most) => is_above(least) && is_below(most),
            Self::InPhaseOrQuadrature(most) => value.abs() <= most || (value - 90.0).abs() <= most,
            Self::LockedToPilot => true,
        }
    }
}

/// Every quantity that applies to the signal, in the order of a report.
pub(crate) fn figures(measurement: &Measurement) -> Vec<Figure> {
    let Measurement { pilot, subcarrier: rds, groups, .. } = measurement;
    let khz = |amplitude: f64| measurement.deviation_khz(amplitude);
    let per_second = |number| {
        Some(groups.per_second(GroupType::a(number))? + groups.per_second(GroupType::b(number))?)
    };
    let rds_to_pilot = rds.zip(*pilot).map(|(rds, pilot)| rds.amplitude / pilot.amplitude);

    let mut values = Vec::new();
    if measurement.tuning_error_hz.is_some() {
        values.push((Quantity::TuningErrorHz, measurement.tuning_error_hz));
    }
    values.extend([
        (Quantity::PeakDeviationKhz, Some(khz(measurement.peak))),
        (Quantity::PilotKhz, pilot.map(|pilot| khz(pilot.amplitude))),
        (Quantity::PilotErrorHz, pilot.map(|pilot| pilot.error_hz)),
        (Quantity::RdsKhz, rds.map(|rds| khz(rds.amplitude))),
        (Quantity::RdsToPilot, rds_to_pilot),
        (Quantity::SubcarrierErrorHz, rds.map(|rds| rds.error_hz)),
        (Quantity::ClockErrorPpm, rds.map(|rds| rds.clock_error_ppm)),
        (Quantity::PhaseDegrees, rds.and_then(|rds| rds.phase_degrees)),
        (Quantity::Ebn0Db, rds.map(|rds| rds.ebn0_db)),
        (Quantity::DamagedPercent, groups.damaged_percent()),
        (Quantity::PsGroupsPerSecond, per_second(0)),
        // RadioText need not be sent at all.
        (Quantity::RadioTextGroupsPerSecond, per_second(2).filter(|rate| *rate > 0.0)),
    ]);
    values.into_iter().map(|(quantity, value)| judge(measurement, quantity, value)).collect()
}

fn judge(measurement: &Measurement, quantity: Quantity, value: Option<f64>) -> Figure {
    let scale = 10f64.powi(quantity.decimals() as i32);
    // Adding zero turns -0 into 0.
    let value = value.map(|value| (value * scale).round() / scale + 0.0);
    let has_both_carriers = measurement.pilot.is_some() && measurement.subcarrier.is_some();
    let verdict = match value {
        // A level on a scale that is only assumed is shown, and not judged.
        Some(_) if quantity.is_deviation() && measurement.full_scale_hz.is_none() => None,
        Some(value) => quantity.limit().map(|limit| (limit, limit.is_met_by(value))),
        None if quantity == Quantity::PhaseDegrees && has_both_carriers => {
            Some((Limit::LockedToPilot, false))
        }
        None => None,
    };
    Figure { quantity, value, verdict }
}
