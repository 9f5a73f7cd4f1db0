//! TMC as JSON.

use jiff::civil::date;

use super::json::{Object, child, code, set, set_frequencies, set_list};
use crate::rds::group::tmc::{TmcMessage, TmcService, label};
use crate::rds::station::TmcEvent;
use crate::rds::tables::Names;
use crate::rds::tmc::{Attributes, Time, Urgency, speed_limit_kmh};

const SYSTEM: &str = "system_info";
const OTHER: &str = "other_network";

pub(super) fn add(out: &mut Object, field: &TmcEvent) {
    match *field {
        TmcEvent::Table(table) => {
            let out = child(out, SYSTEM);
            set(out, "is_encrypted", table.location_table == 0);
            if table.location_table != 0 {
                set(out, "location_table", table.location_table);
            }
            set(out, "is_on_alt_freqs", table.is_on_alternatives);
            set_list(out, "scope", Names::SCOPES.flags(table.scope));
        }
        TmcEvent::Service(service) => {
            let out = child(out, SYSTEM);
            set(out, "service_id", service.service_id);
            set(out, "gap", TmcService::GAPS[usize::from(service.gap)]);
            if service.country_code != 0 {
                set(out, "ltcc", service.country_code);
            }
        }
        TmcEvent::Country { ecc, code } => {
            set(child(out, SYSTEM), "ltecc", ecc);
            if let Some(code) = code {
                set(child(out, SYSTEM), "country", code);
            }
        }
        TmcEvent::Encryption { service_id, encryption_id, location_table } => {
            let out = child(out, SYSTEM);
            set(out, "service_id", service_id);
            set(out, "encryption_id", encryption_id);
            set(out, "location_table", location_table);
        }
        TmcEvent::Provider(ref name) => set(out, "service_provider", name.as_str()),
        TmcEvent::OtherFrequencies { pi, ref frequencies } => {
            set(child(out, OTHER), "pi", code(pi));
            set_frequencies(child(out, OTHER), "frequencies_khz", frequencies);
        }
        TmcEvent::OtherStations([first, second])
            if first == 0 || second == 0 || first == second =>
        {
            set(child(out, OTHER), "pi", code(first.max(second)));
        }
        TmcEvent::OtherStations(codes) => set_list(child(out, OTHER), "pi_codes", codes.map(code)),
        TmcEvent::OtherService { pi, location_table, scope, service_id } => {
            let out = child(out, OTHER);
            set(out, "pi", code(pi));
            set(out, "service_id", service_id);
            set(out, "location_table", location_table);
            set_list(out, "scope", Names::SCOPES.flags(scope));
        }
        TmcEvent::Message { ref message, is_encrypted, .. } => {
            add_message(child(out, "message"), message, is_encrypted);
        }
    }
}

fn add_message(out: &mut Object, message: &TmcMessage, is_encrypted: bool) {
    set_list(out, "event_codes", [message.event].into_iter().chain(message.values(label::EVENT)));
    set_list(out, "supplementary_codes", message.values(label::SUPPLEMENTARY));
    if let Some(kmh) = speed_limit_kmh(message) {
        set(out, "speed_limit", format!("{kmh} km/h"));
    }
    set_list(out, "diversion_route", message.values(label::DIVERSION_ROUTE));
    set(out, if is_encrypted { "encrypted_location" } else { "location" }, message.location);
    set(
        out,
        "extent",
        format!("{}{}", if message.is_negative { '-' } else { '+' }, message.extent),
    );
    set(out, "duration", message.duration);
    set(out, "diversion_advised", message.diversion);
    if let Some(start) = Time::start(message) {
        set(out, "starts", time(start));
    }
    if let Some(stop) = Time::stop(message) {
        set(out, "until", time(stop));
    }

    let Some(attributes) = Attributes::of(message) else { return };
    set(out, "update_class", attributes.update_class);
    set(out, "direction", if attributes.is_both_ways { "both" } else { "single" });
    let urgency = match attributes.urgency {
        Urgency::Normal => "none",
        Urgency::Urgent => "U",
        Urgency::ExtremelyUrgent => "X",
    };
    set(out, "urgency", urgency);
}

fn time(time: Time) -> String {
    let month_name = |month: u8| date(2000, month as i8, 1).strftime("%B");
    match time {
        Time::Today { hour, minute } => format!("{hour:02}:{minute:02}"),
        Time::AfterMidnight { days: 0, hour } => format!("{hour:02}:00 tomorrow"),
        Time::AfterMidnight { days, hour } => format!("{hour:02}:00 in {} days", days + 1),
        Time::DayOfMonth(day) => format!("day {day}"),
        Time::MiddleOfMonth(month) => format!("the middle of {}", month_name(month)),
        Time::EndOfMonth(month) => format!("the end of {}", month_name(month)),
    }
}
