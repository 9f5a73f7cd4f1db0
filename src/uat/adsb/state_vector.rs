//! Position and motion (DO-282B 2.2.4.5.2). Feet, knots, feet a minute, degrees and metres.

use serde::Serialize;

use super::address::AddressQualifier;
use crate::uat::fields::{Fields, Position, round_to};

/// Table 2-35, from code 1. The length goes up by 10 m with every second code.
const WIDTHS: [f64; 15] =
    [23.0, 28.5, 34.0, 33.0, 38.0, 39.5, 45.0, 45.0, 52.0, 59.5, 67.0, 72.5, 80.0, 80.0, 90.0];
/// Both kinds of motion take this many bits.
const MOTION_BITS: usize = 33;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct StateVector {
    pub(crate) position: Option<Position>,
    pub(crate) pressure_altitude: Option<i32>,
    pub(crate) geometric_altitude: Option<i32>,
    /// The altitude of the state vector proper, whichever kind it is.
    #[serde(skip)]
    pub(crate) altitude: Option<i32>,
    nic: u32,
    #[serde(flatten)]
    pub(crate) motion: Motion,
    utc_coupled: Option<bool>,
    pub(crate) uplink_feedback: Option<u32>,
    tisb_site_id: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "airground_state", rename_all = "snake_case")]
pub(crate) enum Motion {
    Airborne(Flight),
    Supersonic(Flight),
    Ground(Taxi),
    Reserved,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Flight {
    north_velocity: Option<i32>,
    east_velocity: Option<i32>,
    pub(crate) ground_speed: Option<i32>,
    pub(crate) true_track: Option<f64>,
    vv_src: &'static str,
    pub(crate) vertical_velocity_barometric: Option<i32>,
    pub(crate) vertical_velocity_geometric: Option<i32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Taxi {
    pub(crate) ground_speed: Option<i32>,
    pub(crate) true_track: Option<f64>,
    pub(crate) magnetic_heading: Option<f64>,
    pub(crate) true_heading: Option<f64>,
    aircraft_size: Option<Size>,
    /// Left is negative.
    gps_lateral_offset: Option<f64>,
    gps_longitudinal_offset: Option<f64>,
    gps_position_offset_applied: Option<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
struct Size {
    length: f64,
    width: f64,
}

impl StateVector {
    /// The auxiliary state vector holds the other kind of altitude.
    pub(super) fn parse(
        mut fields: Fields,
        auxiliary: Option<Fields>,
        qualifier: AddressQualifier,
    ) -> Self {
        let position = fields.position();
        let is_geometric = fields.flag();
        let altitude = read_altitude(&mut fields);
        let other = auxiliary.and_then(|mut fields| read_altitude(&mut fields));
        let nic = fields.number(4);
        let state = fields.number(2);
        fields.skip(1);
        let motion = match state {
            0 => Motion::Airborne(Flight::parse(&mut fields, 1)),
            1 => Motion::Supersonic(Flight::parse(&mut fields, 4)),
            2 => Motion::Ground(Taxi::parse(&mut fields)),
            _ => {
                fields.skip(MOTION_BITS);
                Motion::Reserved
            }
        };
        let last = fields.number(4);
        let is_direct = !qualifier.is_relayed() && qualifier != AddressQualifier::Reserved;
        Self {
            position: (position.lat != 0.0 || position.lon != 0.0 || nic != 0).then_some(position),
            pressure_altitude: if is_geometric { other } else { altitude },
            geometric_altitude: if is_geometric { altitude } else { other },
            altitude,
            nic,
            motion,
            utc_coupled: is_direct.then_some(last & 8 != 0),
            uplink_feedback: is_direct.then_some(last & 7),
            tisb_site_id: qualifier.is_relayed().then_some(last),
        }
    }
}

fn read_altitude(fields: &mut Fields) -> Option<i32> {
    fields.optional(12).map(|steps| 25 * steps - 1000)
}

impl Flight {
    fn parse(fields: &mut Fields, knots_per_step: i32) -> Self {
        let north = fields.signed(10).map(|steps| steps * knots_per_step);
        let east = fields.signed(10).map(|steps| steps * knots_per_step);
        let both = north.map(f64::from).zip(east.map(f64::from));
        let is_barometric = fields.flag();
        let climb = fields.signed(9).map(|steps| 64 * steps);
        Self {
            north_velocity: north,
            east_velocity: east,
            ground_speed: both.map(|(north, east)| round_to(north.hypot(east), 1) as i32),
            true_track: both.map(|(n, e)| round_to(e.atan2(n).to_degrees().rem_euclid(360.0), 1)),
            vv_src: if is_barometric { "barometric" } else { "geometric" },
            vertical_velocity_barometric: climb.filter(|_| is_barometric),
            vertical_velocity_geometric: climb.filter(|_| !is_barometric),
        }
    }
}

impl Taxi {
    fn parse(fields: &mut Fields) -> Self {
        fields.skip(1);
        let mut taxi = Self { ground_speed: fields.optional(10), ..Self::default() };
        let angle_type = fields.number(2);
        let angle = Some(round_to(f64::from(fields.number(9)) * 360.0 / 512.0, 1));
        match angle_type {
            1 => taxi.true_track = angle,
            2 => taxi.magnetic_heading = angle,
            3 => taxi.true_heading = angle,
            _ => {}
        }
        taxi.aircraft_size = fields.optional(4).map(|code| Size {
            length: f64::from(15 + 10 * ((code + 1) / 2)),
            width: WIDTHS[code as usize],
        });
        fields.skip(1);
        if fields.flag() {
            let steps = fields.optional(5);
            taxi.gps_position_offset_applied = steps.map(|steps| steps == 0);
            taxi.gps_longitudinal_offset = steps.filter(|n| *n > 0).map(|n| f64::from(2 * n));
        } else {
            let metres = fields.choice([
                None,
                Some(-2),
                Some(-4),
                Some(-6),
                Some(0),
                Some(2),
                Some(4),
                Some(6),
            ]);
            taxi.gps_lateral_offset = metres.map(f64::from);
            fields.skip(2);
        }
        taxi
    }
}
