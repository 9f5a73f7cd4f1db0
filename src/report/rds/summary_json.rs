//! All the fields of a station as one JSON object.

use serde_json::Value;

use super::details::Details;
use super::json;
use super::object::{Object, STATE_NAMES, child, set, tenths};
use super::summary::entries;
use crate::rds::group::frequency::FrequencyList;
use crate::rds::station::{EonEvent, Event, StationState, TmcEvent};
use crate::report::rds2;

pub(super) fn summary_json(station: &StationState, details: &Details) -> Object {
    let events = entries(station, details).into_iter().map(|entry| entry.event);
    let mut out = gather(events, details);
    if let Some(list) = station.last_plain_list() {
        json::add(&mut out, list, details);
    }
    rds2::add_summary_json(&mut out, &station.rds2);
    if let (Some(first), Some(last)) = (station.first_heard_at(), station.last_heard_at()) {
        set(&mut out, "recorded_at", first.to_string());
        set(&mut out, "recorded_until", last.to_string());
    }
    let statistics = station.statistics();
    let group_counts = statistics.group_counts().map(|(kind, count)| (kind.to_string(), count));
    let block_counts = STATE_NAMES.into_iter().zip(statistics.block_counts());
    set(&mut out, "groups", statistics.groups());
    set(&mut out, "group_counts", Value::from_iter(group_counts));
    set(&mut out, "block_counts", Value::from_iter(block_counts));
    set(&mut out, "bler", tenths(statistics.error_percentage()));
    if let Some(db) = statistics.mean_ebn0_db() {
        set(&mut out, "ebn0_db", tenths(db));
    }
    out
}

/// What a station has several of goes into lists. The fields of one network must come together.
fn gather<'a>(events: impl Iterator<Item = &'a Event>, details: &Details) -> Object {
    let mut out = Object::new();
    let mut lists = Object::new();
    let mut plain_lists = Vec::new();
    for event in events {
        let item = |path: &[&str]| {
            let mut whole = Object::new();
            json::add(&mut whole, event, details);
            let mut inner = &mut whole;
            for key in path {
                inner = child(inner, key);
            }
            std::mem::take(inner)
        };
        match event {
            Event::Frequencies(FrequencyList::Paired { .. }) => {
                list(&mut lists, "alt_frequencies_b").push(item(&["alt_frequencies_b"]).into());
            }
            Event::Frequencies(FrequencyList::Plain(_)) => {
                json::add(&mut out, event, details);
                plain_lists.push(out["alt_frequencies_a"].clone());
            }
            Event::Application(_) => {
                list(&mut lists, "open_data_apps").push(item(&["open_data_app"]).into())
            }
            Event::Tmc(TmcEvent::Message { .. }) => {
                list(&mut lists, "tmc_messages").push(item(&["tmc", "message"]).into());
            }
            Event::Eon(_, event) => {
                add_to_network(list(&mut lists, "other_networks"), event, item(&["other_network"]));
            }
            Event::Dab(_) => {
                list(&mut lists, "dab_ensembles").push(item(&["dab"]).into());
                set(&mut out, "dab", item(&["dab"]));
            }
            _ => json::add(&mut out, event, details),
        }
    }
    if plain_lists.len() > 1 {
        set(&mut out, "alt_frequency_lists_a", plain_lists);
    }
    out.extend(lists);
    out
}

fn add_to_network(networks: &mut Vec<Value>, event: &EonEvent, mut item: Object) {
    let known = networks.pop_if(|last| last["pi"] == item["pi"]);
    let mut network = if let Some(Value::Object(known)) = known { known } else { Object::new() };
    network.extend(item.clone());
    if matches!(event, EonEvent::Mapped { .. }) {
        item.retain(|key, _| key != "pi");
        list(&mut network, "mapped").push(item.into());
    }
    networks.push(network.into());
}

/// The list under `key`, made if need be.
fn list<'a>(object: &'a mut Object, key: &str) -> &'a mut Vec<Value> {
    match object.entry(key).or_insert_with(|| Value::Array(Vec::new())) {
        Value::Array(list) => list,
        _ => unreachable!("no key holds both lists and other values"),
    }
}
