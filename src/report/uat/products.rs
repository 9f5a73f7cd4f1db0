//! FIS-B reports as JSON.

use std::time::Duration;

use serde_json::json;

use crate::uat::Position;
use crate::uat::fisb::{ProductTime, Report};

/// `type`, `location` and `text` are always there.
pub(super) fn line(report: &Report, station: Position, heard: Option<Duration>) -> String {
    let mut record = json!({ "type": report.kind });
    if let Some(subtype) = &report.subtype {
        record["subtype"] = json!(subtype);
    }
    record["location"] = json!(report.location);
    record["text"] = json!(report.text);
    if report.is_cancellation {
        record["cancelled"] = json!(true);
    }
    if let Some(id) = report.id {
        record["report_year"] = json!(id.year);
        record["report_number"] = json!(id.number);
    }
    record["product_id"] = json!(report.product);
    record["product_time"] = json!(product_time(report.time));
    record["station"] = json!(station);
    if let Some(time) = heard {
        record["received_at"] = json!(time.as_millis() as f64 / 1e3);
    }
    record.to_string()
}

fn product_time(ProductTime { month_and_day, hour, minute }: ProductTime) -> String {
    match month_and_day {
        Some((month, day)) => format!("{month:02}-{day:02} {hour:02}:{minute:02}"),
        None => format!("{hour:02}:{minute:02}"),
    }
}
