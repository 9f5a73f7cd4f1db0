//! TMC as JSON, and its messages in words.

use jiff::civil::date;
use serde_json::json;

use super::object::{Object, child, code, set, set_frequencies, set_list};
use crate::rds::group::tmc::{TmcMessage, TmcService, label};
use crate::rds::station::TmcEvent;
use crate::rds::tables::Names;
use crate::rds::tmc::locations::Place;
use crate::rds::tmc::{Attributes, Dictionary, TableId, Time, Urgency, speed_limit_kmh};
use crate::report::printable;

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
    set_list(out, "event_codes", event_codes(message));
    set_list(out, "supplementary_codes", message.values(label::SUPPLEMENTARY));
    if let Some(kmh) = speed_limit_kmh(message) {
        set(out, "speed_limit", format!("{kmh} km/h"));
    }
    set_list(out, "diversion_route", message.values(label::DIVERSION_ROUTE));
    set(out, if is_encrypted { "encrypted_location" } else { "location" }, message.location);
    if let Some(table) = message.foreign_table.map(TableId::foreign) {
        set(
            out,
            "foreign_table",
            json!({ "ltcc": table.country_code, "location_table": table.number }),
        );
    }
    set(out, "extent", format!("{}{}", sign(message), message.extent));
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

/// Adds the words for a message to the `tmc` object in which [`add`] has put its numbers.
pub(super) fn add_words(out: &mut Object, event: &TmcEvent, dictionary: &Dictionary) {
    let TmcEvent::Message { message, table, .. } = event else { return };
    let out = child(out, "message");
    if let Some(description) = dictionary.describe(message) {
        set(out, "description", description);
    }
    let Some(place) = dictionary.place(message, *table) else { return };
    let coordinates = place.coordinates.iter().map(|at| json!({ "lat": at.lat, "lon": at.lon }));
    set_list(out, "coordinates", coordinates);
    for (key, name) in [
        ("span_from", place.from),
        ("span_to", place.to),
        ("road_number", place.road_number),
        ("road_name", place.road_name),
        ("area", place.area),
    ] {
        if let Some(name) = name {
            set(out, key, name);
        }
    }
}

/// A message for people, as a label and a value.
pub(super) fn message_row(event: &TmcEvent, dictionary: &Dictionary) -> Option<(String, String)> {
    let TmcEvent::Message { message, table, is_encrypted } = event else { return None };
    let mut parts: Vec<String> =
        dictionary.place(message, *table).and_then(place_words).into_iter().collect();
    match dictionary.describe(message) {
        Some(description) => parts.push(description),
        None => {
            let codes: Vec<_> = event_codes(message).map(|code| code.to_string()).collect();
            let TmcMessage { extent, duration, .. } = message;
            parts.push(format!("event {}; extent {extent}; duration {duration}", codes.join(", ")));
        }
    }
    let mut value = printable(&parts.join(": "));
    if *is_encrypted {
        value += " (encrypted location)";
    } else if dictionary.lacks(*table) {
        value += &format!(" (no table {} of country {:X})", table.number, table.country_code);
    }
    Some((format!("at {}{}", message.location, sign(message)), value))
}

fn place_words(place: Place) -> Option<String> {
    let span = match (place.from, place.to) {
        (Some(from), Some(to)) if from != to => Some(format!("between {from} and {to}")),
        (from, to) => from.or(to).map(|name| format!("at {name}")),
    };
    let parts = [place.road_number, place.road_name, span.as_deref(), place.area];
    let words: Vec<_> = parts.into_iter().flatten().collect();
    (!words.is_empty()).then(|| words.join(" "))
}

fn event_codes(message: &TmcMessage) -> impl Iterator<Item = u16> {
    [message.event].into_iter().chain(message.values(label::EVENT))
}

fn sign(message: &TmcMessage) -> char {
    if message.is_negative { '-' } else { '+' }
}
