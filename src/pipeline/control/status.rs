//! The answer to `STATUS`.

use std::collections::BTreeMap;
use std::time::Instant;

use serde_json::{Value, json};

use crate::rds::Station;
use crate::rds::control::Outcome;

pub(super) struct Status {
    started: Instant,
    accepted: u64,
    refused: u64,
    last_refusal: Option<String>,
    /// What the transmitter says of itself.
    pub(super) facts: BTreeMap<&'static str, String>,
}

impl Status {
    pub(super) fn new() -> Self {
        Self {
            started: Instant::now(),
            accepted: 0,
            refused: 0,
            last_refusal: None,
            facts: BTreeMap::new(),
        }
    }

    pub(super) fn count(&mut self, outcome: &Outcome) {
        self.accepted += u64::from(outcome.command.is_some());
        if outcome.refusal.is_some() {
            self.refused += 1;
            self.last_refusal.clone_from(&outcome.refusal);
        }
    }

    /// What is not set is left out.
    pub(super) fn to_json(&self, station: &Station) -> Value {
        let texts: Vec<String> = station.radiotexts().into_iter().map(|text| text.text).collect();
        let mut status = json!({
            "pi": station.pi.map(|pi| format!("{pi:04X}")),
            "ps": station.ps,
            "dynamic_ps": station.dynamic_ps,
            "rt": texts.first(),
            "rt_list": (texts.len() > 1).then_some(&texts),
            "artist": station.artist,
            "title": station.title,
            "pty": station.pty,
            "ptyn": station.ptyn,
            "tp": station.tp,
            "ta": station.ta,
            "ms": if station.is_speech { "speech" } else { "music" },
            "di": station.di.unwrap_or(0),
            "af_khz": station.af.iter().map(|frequency| frequency.khz()).collect::<Vec<_>>(),
            "long_ps": station.long_ps,
            "ert": station.ert,
            "ecc": station.ecc.map(|ecc| format!("{ecc:02X}")),
            "clock": station.clock,
            "rds": !station.is_rds_off,
            "volume": (station.volume.unwrap_or(1.0) * 100.0).round() as u8,
            "uptime_s": self.started.elapsed().as_secs(),
            "accepted": self.accepted,
            "refused": self.refused,
            "last_refusal": self.last_refusal,
        });
        for (key, text) in &self.facts {
            status[key] = text.as_str().into();
        }
        if let Value::Object(fields) = &mut status {
            fields.retain(|_, value| !value.is_null());
        }
        status
    }
}
