//! TMC as JSON.

use jiff::civil::date;

use super::json::{Object, child, code, set, set_frequencies, set_list};
use crate::rds::group::tmc::{TmcMessage, TmcService, control, label};
use crate::rds::station::TmcEvent;
use crate::rds::tables::{Names, event_kind};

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
            code.into_iter().for_each(|code| set(child(out, SYSTEM), "country", code));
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
        TmcEvent::Message { ref message, is_encrypted } => {
            add_message(child(out, "message"), message, is_encrypted);
        }
    }
}

fn add_message(out: &mut Object, message: &TmcMessage, is_encrypted: bool) {
    set_list(out, "event_codes", [message.event].into_iter().chain(message.values(label::EVENT)));
    set_list(out, "supplementary_codes", message.values(label::SUPPLEMENTARY));
    message
        .values(label::SPEED_LIMIT)
        .for_each(|n| set(out, "speed_limit", format!("{} km/h", 5 * n)));
    set_list(out, "diversion_route", message.values(label::DIVERSION_ROUTE));
    set(out, if is_encrypted { "encrypted_location" } else { "location" }, message.location);
    set(
        out,
        "extent",
        format!("{}{}", if message.is_negative { '-' } else { '+' }, message.extent),
    );
    set(out, "duration", message.duration);
    set(out, "diversion_advised", message.diversion);
    message.values(label::START).for_each(|code| set(out, "starts", time(code)));
    message.values(label::STOP).for_each(|code| set(out, "until", time(code)));

    let Some(kind) = event_kind(message.event) else { return };
    let count = |code| message.values(label::CONTROL).filter(|value| *value == code).count();
    let is_both_ways = kind.is_both_ways != (count(control::OTHER_DIRECTIONALITY) % 2 == 1);
    let urgency =
        usize::from(kind.urgency) + count(control::MORE_URGENT) + 2 * count(control::LESS_URGENT);
    set(out, "update_class", kind.update_class);
    set(out, "direction", if is_both_ways { "both" } else { "single" });
    set(out, "urgency", ["none", "U", "X"][urgency % 3]);
}

/// The codes of a start or stop time grow coarser as they reach further ahead.
fn time(code: u16) -> String {
    match (code, code.saturating_sub(96) / 24, code.saturating_sub(96) % 24) {
        (..96, ..) => format!("{:02}:{:02}", code / 4, code % 4 * 15),
        (..=200, 0, hour) => format!("at {hour:02}:00"),
        (..=200, 1, hour) => format!("after 1 day at {hour:02}:00"),
        (..=200, days, hour) => format!("after {days} days at {hour:02}:00"),
        (..232, ..) => format!("day {} of the month", code - 200),
        _ => {
            let month = date(2000, ((code - 232) / 2 % 12) as i8 + 1, 1).strftime("%B");
            format!("{}{month}", if code % 2 == 1 { "end of " } else { "mid-" })
        }
    }
}
