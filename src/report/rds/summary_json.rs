//! All the fields of a station as one JSON object.

use serde_json::Value;

use super::json::{self, Object, child};
use crate::rds::group::frequency::FrequencyList;
use crate::rds::station::{EonEvent, Event, TmcEvent};

/// What a station has several of goes into lists. The fields of one network must come together.
pub(super) fn gather<'a>(events: impl Iterator<Item = &'a Event>, rbds: bool) -> Object {
    let mut out = Object::new();
    let mut lists = Object::new();
    for event in events {
        let item = |path: &[&str]| {
            let mut whole = Object::new();
            json::add(&mut whole, event, rbds);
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
                json::set(&mut out, "dab", item(&["dab"]));
            }
            _ => json::add(&mut out, event, rbds),
        }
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
