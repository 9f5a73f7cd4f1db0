//! What the autopilot is set to (DO-282B 2.2.4.5.6). Feet, hectopascals and degrees.

use serde::Serialize;

use crate::uat::fields::{Fields, round_to};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct TargetState {
    selected_altitude_type: Option<&'static str>,
    selected_altitude_mcp: Option<i32>,
    selected_altitude_fms: Option<i32>,
    barometric_pressure_setting: Option<f64>,
    selected_heading: Option<f64>,
    mode_indicators: Option<ModeIndicators>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
struct ModeIndicators {
    autopilot: bool,
    vnav: bool,
    altitude_hold: bool,
    approach: bool,
    lnav: bool,
}

impl TargetState {
    pub(super) fn parse(mut fields: Fields) -> Self {
        let from_fms = fields.flag();
        let altitude = fields.optional(11).map(|steps| 32 * steps);
        let pressure = fields.optional(9).map(|steps| round_to(800.0 + 0.8 * f64::from(steps), 1));
        let has_heading = fields.flag();
        let sign = fields.choice([1.0, -1.0]);
        let heading = sign * round_to(f64::from(fields.number(8)) * 180.0 / 256.0, 1);
        Self {
            selected_altitude_type: altitude.map(|_| if from_fms { "fms" } else { "mcp_fcu" }),
            selected_altitude_mcp: altitude.filter(|_| !from_fms),
            selected_altitude_fms: altitude.filter(|_| from_fms),
            barometric_pressure_setting: pressure,
            selected_heading: has_heading.then_some(heading),
            mode_indicators: fields.flag().then(|| ModeIndicators {
                autopilot: fields.flag(),
                vnav: fields.flag(),
                altitude_hold: fields.flag(),
                approach: fields.flag(),
                lnav: fields.flag(),
            }),
        }
    }
}
