//! The lines of fisb-978, and its optional remarks.

use std::time::Duration;

use super::dump978::{message, seconds};
use crate::io::uat::Attributes;
use crate::uat::adsb::{AddressQualifier, Adsb};
use crate::uat::slots::{DataChannel, uplinks_heard};
use crate::uat::uplink::Uplink;
use crate::uat::{Arrival, BlockOutcome, LevelRecord, Link, MessageKind, Payload, Reception};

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
    let errors = errors(reception);
    let strength = strength(&reception.arrival);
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

/// `01:02:98:99:99:99` for an uplink, and one plain number for ADS-B. fisb-978 stops at the first
/// block that fails, so those after it show as not looked at.
pub(crate) fn block_codes(reception: &Reception) -> String {
    let width = if reception.link == Link::Fisb { 2 } else { 1 };
    let mut blocks = reception.blocks.clone();
    if let Some(failed) = blocks.iter().position(|block| *block == BlockOutcome::Failed) {
        blocks[failed + 1..].fill(BlockOutcome::Unused);
    }
    let codes = blocks.iter().map(|block| format!("{:0width$}", block.code()));
    codes.collect::<Vec<_>>().join(":")
}

fn errors(reception: &Reception) -> String {
    format!("{}/{}", reception.arrival.sync_errors, block_codes(reception))
}

fn strength(arrival: &Arrival) -> String {
    let level = arrival.rounded_level().unwrap_or(0.0);
    format!("{level:?}/{:.1}", arrival.rssi_db.unwrap_or(0.0))
}

fn uplink_timing(uplink: &Uplink, time: Duration) -> String {
    let slot = uplink.slot;
    format!(
        "/{}:{}:{:.1}/{}/{}/{}",
        slot.number(),
        slot.start_opportunity(),
        slot.start_ms(),
        slot.delay_ms(time) as i32,
        uplink.tisb_site_id,
        slot.data_channel(time).number(),
    )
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
            let channel = DataChannel::reported_at(time);
            let heard = match uplinks_heard(code).into_inner() {
                (min, max) if min == max => min.to_string(),
                (min, max) => format!("{min}-{max}"),
            };
            format!("A{:02}:{heard}:{}", channel.number(), channel.sites())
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

pub(crate) fn lowest_level_line(record: LevelRecord) -> String {
    let kind = match record.kind {
        MessageKind::Uplink => "FIS-B    ",
        MessageKind::ShortAdsb => "ADS-B (S)",
        MessageKind::LongAdsb => "ADS-B (L)",
    };
    format!("lowest {kind} signal: {:?}", record.level)
}
