//! The lines of fisb-978, and its optional remarks.

use std::time::Duration;

use super::{message, seconds};
use crate::io::uat::Attributes;
use crate::uat::adsb::{AddressQualifier, Adsb};
use crate::uat::uplink::Uplink;
use crate::uat::{Arrival, Link, Payload, Reception};

/// Data channels move through the 32 slots, by one each second from UTC midnight.
const CHANNELS: u64 = 32;
/// How many of the last 32 uplinks on a channel each feedback code stands for.
const FEEDBACK: [&str; 8] = ["0", "1-13", "14-21", "22-25", "26-28", "29-30", "31", "32"];
/// The site that uses each data channel, and its power: high, medium, low or surface.
const SITES: [[&str; 8]; 4] = [
    ["15H", "14H", "13H", "12M", "11M", "10M", "08L", "05L/03S"],
    ["15H", "14H", "13H", "12M", "11M", "09L", "07L", "06L/02S"],
    ["15H", "14H", "13H", "12M", "10M", "09L", "07L", "06L/01S"],
    ["15H", "14H", "13H", "11M", "10M", "08L", "06L", "04S"],
];

/// Remarks at the end of the `rs=` field.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extras {
    pub(crate) adsb_summary: bool,
    pub(crate) uplink_timing: bool,
}

pub(super) fn line(payload: &Payload, reception: &Reception, extras: Extras) -> String {
    let time = reception.arrival.time.unwrap_or_default();
    let remark = match payload.link() {
        Link::Adsb if extras.adsb_summary => adsb_summary(&Adsb::parse(payload.bytes()), time),
        Link::Fisb if extras.uplink_timing => uplink_timing(&Uplink::parse(payload.bytes()), time),
        _ => String::new(),
    };
    let (errors, strength) = (errors(reception), strength(&reception.arrival));
    format!("{}rs={errors}{remark};ss={strength};t={}", message(payload), seconds(time))
}

/// The comment on a burst that could not be corrected.
pub(crate) fn failure_line(reception: &Reception) -> String {
    let Reception { link, arrival, .. } = *reception;
    format!(
        "#FAILED-{} {} ss={} t={} {}\n",
        if link == Link::Fisb { "FIS-B" } else { "ADS-B" },
        errors(reception),
        strength(&arrival),
        seconds(arrival.time.unwrap_or_default()),
        Attributes { link, arrival },
    )
}

/// `01:02:98:00:99:99` for an uplink, and one plain number for ADS-B.
pub(crate) fn block_codes(reception: &Reception) -> String {
    let width = if reception.link == Link::Fisb { 2 } else { 1 };
    let codes = reception.blocks.iter().map(|block| format!("{:0width$}", block.code()));
    codes.collect::<Vec<_>>().join(":")
}

fn errors(reception: &Reception) -> String {
    format!("{}/{}", reception.arrival.sync_errors, block_codes(reception))
}

fn strength(arrival: &Arrival) -> String {
    let level = hundredths(arrival.level.unwrap_or(0.0));
    format!("{level:?}/{:.1}", arrival.rssi_db.unwrap_or(0.0))
}

fn hundredths(level: f64) -> f64 {
    (level * 100.0).round() / 100.0
}

/// The data channel, from 0, that is in `slot` during this second. A day is whole turns of them.
fn data_channel(slot: u8, time: Duration) -> usize {
    ((u64::from(slot) + CHANNELS - time.as_secs() % CHANNELS) % CHANNELS) as usize
}

fn uplink_timing(uplink: &Uplink, time: Duration) -> String {
    let Uplink { slot, tisb_site_id, .. } = *uplink;
    let (opportunity, sent_ms) = (22 * u32::from(slot), 6.0 + 5.5 * f64::from(slot));
    let delay_ms = (f64::from(time.subsec_millis()) - sent_ms) as i32;
    let channel = data_channel(slot, time) + 1;
    format!("/{}:{opportunity}:{sent_ms:.1}/{delay_ms}/{tisb_site_id}/{channel}", slot + 1)
}

fn adsb_summary(adsb: &Adsb, time: Duration) -> String {
    let identity = adsb.status.as_ref().map(|s| format!("{}.{}", s.emitter_category, s.identity));
    let altitude = match adsb.state.as_ref().and_then(|state| state.altitude) {
        None => "?".into(),
        Some(feet) if feet > 101_337 => ">101337.5".into(),
        Some(feet) => feet.to_string(),
    };
    let sender = match adsb.state.as_ref().and_then(|state| state.uplink_feedback) {
        _ if adsb.address_qualifier.is_relayed() => "G".into(),
        _ if adsb.address_qualifier == AddressQualifier::Reserved => String::new(),
        None | Some(0) => "A".into(),
        Some(code) => {
            let channel = data_channel(0, time);
            let (heard, site) = (FEEDBACK[code as usize], SITES.as_flattened()[channel]);
            format!("A{:02}:{heard}:{site}", channel + 1)
        }
    };
    format!(
        "/{}.{}.{:06X}/{}/{altitude}/{sender}",
        adsb.payload_type,
        adsb.address_qualifier as u8,
        adsb.address,
        identity.unwrap_or_default(),
    )
}

/// The weakest level so far at which each kind of message has decoded.
#[derive(Default)]
pub(crate) struct LowestLevels([Option<f64>; 3]);

impl LowestLevels {
    /// A line, if this reception sets a record.
    pub(crate) fn update(&mut self, reception: &Reception) -> Option<String> {
        let (lowest, kind) = match reception.payload.as_ref()? {
            payload if payload.link() == Link::Fisb => (&mut self.0[0], "FIS-B    "),
            payload if payload.is_short() => (&mut self.0[1], "ADS-B (S)"),
            _ => (&mut self.0[2], "ADS-B (L)"),
        };
        let level = hundredths(reception.arrival.level?);
        lowest.is_none_or(|lowest| level < lowest).then(|| {
            *lowest = Some(level);
            format!("lowest {kind} signal: {level:?}")
        })
    }
}
