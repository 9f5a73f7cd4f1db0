//! Messages for people: one line each, and FIS-B reports indented under their uplink.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::uat::adsb::{AddressQualifier, Adsb, Emergency, Motion};
use crate::uat::fisb::Report;
use crate::uat::uplink::{Frame, Uplink};
use crate::uat::{Link, Payload, Position, Reception};

const INDENT: &str = "    ";

pub(super) fn lines(payload: &Payload, reception: &Reception, reports: &[Report]) -> Vec<String> {
    let mut parts: Vec<String> = reception.arrival.time.map(time_of_day).into_iter().collect();
    match payload.link() {
        Link::Adsb => describe_adsb(&Adsb::parse(payload.bytes()), &mut parts),
        Link::Fisb => describe_uplink(&Uplink::parse(payload.bytes()), &mut parts),
    }
    parts.extend(reception.arrival.rssi_db.map(|db| format!("{db:.1} dBFS")));
    let mut lines = vec![parts.join("  ")];
    for report in reports {
        match report.id {
            Some(id) if report.is_cancellation => {
                let place =
                    report.location.as_ref().map_or(String::new(), |it| format!(" at {it}"));
                lines.push(format!(
                    "{INDENT}{} {}-{}{place} is cancelled",
                    report.kind, id.year, id.number
                ));
            }
            _ => lines.extend(report.text.lines().map(|line| format!("{INDENT}{line}"))),
        }
    }
    lines
}

fn time_of_day(time: Duration) -> String {
    let seconds = time.as_secs();
    let milliseconds = time.subsec_millis();
    let [hour, minute, second] = [seconds / 3600 % 24, seconds / 60 % 60, seconds % 60];
    format!("{hour:02}:{minute:02}:{second:02}.{milliseconds:03}Z")
}

fn place(Position { lat, lon }: Position) -> String {
    let north = if lat < 0.0 { 'S' } else { 'N' };
    let east = if lon < 0.0 { 'W' } else { 'E' };
    format!("{:.5}{north} {:.5}{east}", lat.abs(), lon.abs())
}

fn describe_adsb(adsb: &Adsb, parts: &mut Vec<String>) {
    let service = match adsb.address_qualifier {
        AddressQualifier::AdsrOther => "ADS-R",
        qualifier if qualifier.is_relayed() => "TIS-B",
        _ => "ADS-B",
    };
    parts.push(format!("{service} {:06X}", adsb.address));
    if let Some(status) = &adsb.status {
        parts.extend(status.callsign.clone());
        parts.extend(status.flightplan_id.as_ref().map(|code| format!("squawk {code}")));
        if status.emergency != Emergency::None {
            parts.push(format!("EMERGENCY ({:?})", status.emergency).to_uppercase());
        }
    }
    let Some(state) = &adsb.state else { return };
    parts.extend(state.position.map(place));
    parts.extend(state.altitude.map(|feet| format!("{feet} ft")));
    let (speed, direction, climb) = match &state.motion {
        Motion::Airborne(flight) | Motion::Supersonic(flight) => {
            let climb = flight.vertical_velocity_barometric.or(flight.vertical_velocity_geometric);
            (flight.ground_speed, flight.true_track, climb)
        }
        Motion::Ground(taxi) => {
            parts.push("on the ground".into());
            (
                taxi.ground_speed,
                taxi.true_track.or(taxi.true_heading).or(taxi.magnetic_heading),
                None,
            )
        }
        Motion::Reserved => (None, None, None),
    };
    parts.extend(speed.map(|knots| format!("{knots} kt")));
    parts.extend(direction.map(|degrees| format!("{degrees:03.0}°")));
    parts.extend(climb.map(|rate| format!("{rate:+} ft/min")));
}

fn describe_uplink(uplink: &Uplink, parts: &mut Vec<String>) {
    parts.push(format!("FIS-B site {} slot {}", uplink.tisb_site_id, uplink.slot.number()));
    parts.push(place(uplink.station));
    let mut counts = BTreeMap::new();
    for frame in &uplink.frames {
        *counts.entry(content(frame)).or_insert(0) += 1;
    }
    let listed: Vec<_> = counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
    parts.push(if listed.is_empty() { "empty".into() } else { listed.join(", ") });
}

fn content(frame: &Frame) -> String {
    let name = match (frame.product(), frame.frame_type) {
        (Some(8), _) => "NOTAM",
        (Some(11), _) => "AIRMET",
        (Some(12), _) => "SIGMET",
        (Some(13), _) => "special use airspace",
        (Some(14), _) => "G-AIRMET",
        (Some(15), _) => "center weather advisory",
        (Some(16), _) => "TRA NOTAM",
        (Some(17), _) => "TMOA NOTAM",
        (Some(63), _) => "regional NEXRAD",
        (Some(64), _) => "CONUS NEXRAD",
        (Some(70 | 71), _) => "icing",
        (Some(84), _) => "cloud tops",
        (Some(90 | 91), _) => "turbulence",
        (Some(103), _) => "lightning",
        (Some(413), _) => "text",
        (Some(product), _) => return format!("of product {product}"),
        (None, 14) => "report list",
        (None, 15) => "service status",
        (None, frame_type) => return format!("of frame type {frame_type}"),
    };
    name.into()
}
