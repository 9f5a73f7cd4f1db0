//! ADS-B as the JSON of dump978-fa.

use serde_json::{Value, json};

use crate::uat::adsb::Adsb;
use crate::uat::{Payload, Reception};

pub(super) fn line(payload: &Payload, reception: &Reception) -> String {
    let mut record = json!(Adsb::parse(payload.bytes()));
    record["metadata"] = json!({
        "errors": reception.corrected_bytes(),
        "received_at": reception.arrival.time.map(|time| time.as_millis() as f64 / 1e3),
        "rssi": reception.arrival.rssi_db.map(|db| (db * 10.0).round() / 10.0),
    });
    tidy(&mut record);
    record.to_string()
}

/// What is not known is left out, and keys are in order.
fn tidy(value: &mut Value) {
    if let Value::Object(fields) = value {
        fields.retain(|_, field| !field.is_null());
        fields.sort_keys();
        for field in fields.values_mut() {
            tidy(field);
        }
    }
}
