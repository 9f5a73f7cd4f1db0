//! The page, and the JSON that it is sent.

use serde_json::{Value, json};

use super::printable;
use super::rds::{Details, summary_rows, tenths};
use crate::rds::station::{PiConfidence, Sighting, StationState};
use crate::rds::tables::{Names, callsign};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const FILES: [(&str, &str, &str); 10] = [
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/app.js", SCRIPT, include_str!("page/app.js")),
    ("/band.js", SCRIPT, include_str!("page/band.js")),
    ("/charts.js", SCRIPT, include_str!("page/charts.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/sound.js", SCRIPT, include_str!("page/sound.js")),
    ("/table.js", SCRIPT, include_str!("page/table.js")),
    ("/tuning.js", SCRIPT, include_str!("page/tuning.js")),
];

/// The media type and the content of the file at a URL's path.
pub(crate) fn file(path: &str) -> Option<(&'static str, &'static str)> {
    let (_, media_type, content) = FILES.iter().find(|(own, ..)| *own == path)?;
    Some((media_type, content))
}

pub(crate) fn station(station: &StationState, rbds: bool) -> Value {
    let history = |sightings: &[Sighting]| -> Vec<String> {
        sightings.iter().map(|sighting| printable(&sighting.text)).collect()
    };
    let is_announcing =
        station.traffic_programme() == Some(true) && station.traffic_announcement() == Some(true);
    json!({
        "ps": station.name().map(printable),
        "radiotext": station.enhanced_radiotext().or(station.radiotext()).map(printable),
        "badges": badges(station, rbds),
        "alerts": Vec::from_iter(is_announcing.then_some("Traffic announcement")),
        "names": history(station.recent_names()),
        "texts": history(station.recent_texts()),
        "fields": summary_rows(station, &Details { rbds, ..Details::default() }),
    })
}

fn badges(station: &StationState, rbds: bool) -> Vec<String> {
    let doubt = if station.pi_confidence() == PiConfidence::Unconfirmed { "?" } else { "" };
    let programme_type = station.programme_type().filter(|code| *code != 0);
    let badges = [
        Some(format!("PI {:04X}{doubt}", station.pi())),
        callsign(station.pi()).filter(|_| rbds).map(|sign| sign.to_string()),
        station.country().map(str::to_uppercase),
        programme_type.map(|code| Names::programme_types(rbds).name(code).to_string()),
        (station.traffic_programme() == Some(true)).then(|| "TP".to_owned()),
    ];
    badges.into_iter().flatten().collect()
}

pub(crate) fn signal(level_dbfs: Option<f64>, ebn0_db: Option<f32>, bler: Option<f64>) -> Value {
    json!({
        "level": level_dbfs.map(tenths),
        "ebn0_db": ebn0_db.map(f64::from).map(tenths),
        "bler": bler.map(tenths),
    })
}

/// Levels in equal steps between two frequencies.
pub(crate) fn spectrum([low_hz, high_hz]: [f64; 2], levels_db: &[f32]) -> Value {
    let whole_db: Vec<i16> = levels_db.iter().map(|db| db.round() as i16).collect();
    json!({ "low_hz": low_hz, "high_hz": high_hz, "db": whole_db })
}
