//! The monitor's upper part: the headline, and the station's fields.

use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use super::view::View;
use crate::rds::station::{PiConfidence, Sighting, StationState};
use crate::report::printable;
use crate::report::rds::summary_rows;

const LABEL_WIDTH: usize = 18;
/// More would push other fields off a small terminal.
const EARLIER_NAMES: usize = 7;
const EARLIER_TEXTS: usize = 3;
/// Rows with these labels come before the station's history.
const LEADING_LABELS: [&str; 9] =
    ["PI", "PS", "Long PS", "PTY", "PTYN", "RadioText", "RT+", "eRT", "eRT+"];
/// Short fields that share a row.
const FLAG_LABELS: [&str; 3] = ["TP", "TA", "MS"];

/// The frequency, the name, the PI and how sure it is, the level and the time.
pub(super) fn headline(view: &View) -> Line<'static> {
    let mut parts: Vec<Span> = Vec::new();
    match view.frequency_hz {
        Some(hz) if view.is_relative => parts.push(format!("{:+.0} kHz", hz / 1e3).bold()),
        Some(hz) => parts.push(format!("{:.2} MHz", hz / 1e6).bold()),
        None => {}
    }
    if let Some(station) = &view.station {
        parts.extend(station.name().map(|name| format!(" {} ", printable(name)).bold().reversed()));
        let (word, colour) = match station.pi_confidence() {
            PiConfidence::Certain => ("certain", Color::Green),
            PiConfidence::Likely => ("likely", Color::Yellow),
            PiConfidence::Unconfirmed => ("unconfirmed", Color::Red),
        };
        let count = station.pi_count();
        parts.push(format!("PI {:04X} {word}, heard {count}×", station.pi()).fg(colour));
    }
    parts.extend(view.level_dbfs.map(|db| format!("{db:.0} dBFS").into()));
    parts.extend(view.is_stereo.then(|| "stereo".into()));
    let seconds = view.time_s as u64;
    parts.push(format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60).dim());
    parts.into_iter().flat_map(|part| [" ".into(), part, "  ".into()]).collect()
}

/// Why nothing is coming, and what the front end is doing.
pub(super) fn notices(view: &View, width: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    if let Some(status) = &view.status {
        let parts = wrap(status, width.saturating_sub(1));
        lines.extend(parts.into_iter().map(|part| Line::from(format!(" {part}")).yellow()));
    }
    if view.frequency_hz.is_some() {
        let findings: Vec<String> = view.findings.iter().map(ToString::to_string).collect();
        let doing = if findings.is_empty() { "only filtering".into() } else { findings.join("; ") };
        lines.extend(row(" Front end", &doing, width.saturating_sub(1), LABEL_WIDTH + 1));
    }
    lines
}

/// Every field, wrapped to the width.
pub(super) fn station_lines(view: &View, width: usize) -> Vec<Line<'static>> {
    let Some(station) = &view.station else { return Vec::new() };
    let mut rows = summary_rows(station, &view.details);
    let is_flag = |(label, _): &mut (String, String)| FLAG_LABELS.contains(&label.as_str());
    let flags: Vec<String> =
        rows.extract_if(.., is_flag).map(|(label, value)| format!("{label} {value}")).collect();
    let mut added = Vec::new();
    if !flags.is_empty() {
        added.push(("Flags".into(), flags.join(", ")));
    }
    added.extend(history(view, station));
    let place = rows.iter().rposition(|(label, _)| LEADING_LABELS.contains(&label.as_str()));
    let place = place.map_or(0, |index| index + 1);
    rows.splice(place..place, added);
    rows.iter().flat_map(|(label, value)| row(label, value, width, LABEL_WIDTH)).collect()
}

fn history(view: &View, station: &StationState) -> Vec<(String, String)> {
    let earlier = |sightings: &[Sighting], count: usize| -> Vec<String> {
        sightings.iter().skip(1).take(count).map(|sighting| printable(&sighting.text)).collect()
    };
    let mut rows = Vec::new();
    let names = earlier(station.recent_names(), EARLIER_NAMES);
    if !names.is_empty() {
        rows.push(("Earlier names".into(), names.join(" | ")));
    }
    for (index, text) in earlier(station.recent_texts(), EARLIER_TEXTS).into_iter().enumerate() {
        rows.push((if index == 0 { "Earlier texts".into() } else { String::new() }, text));
    }
    let mut others = Vec::new();
    for other in &view.on_channel {
        if let Some(pi) = other.pi.filter(|pi| *pi != station.pi()) {
            let name = printable(other.ps.as_deref().unwrap_or_default());
            others.push(format!("{pi:04X} {name}").trim_end().to_owned());
        }
    }
    if !others.is_empty() {
        rows.push(("Also heard".into(), others.join(" | ")));
    }
    rows
}

fn row(label: &str, value: &str, width: usize, label_width: usize) -> Vec<Line<'static>> {
    let label_width = label_width.max(label.chars().count());
    let mut lines = Vec::new();
    for part in wrap(value, width.saturating_sub(label_width + 1)) {
        let label = if lines.is_empty() { label } else { "" };
        lines.push(Line::from_iter([format!("{label:label_width$} ").cyan(), part.into()]));
    }
    lines
}

/// Breaks text at spaces, and within words that are longer than a line.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let columns = |text: &str| Span::raw(text).width();
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in text.split_inclusive(' ') {
        if !line.is_empty() && columns(&line) + columns(word.trim_end()) > width {
            lines.push(std::mem::take(&mut line));
        }
        for letter in word.chars() {
            if letter != ' ' && !line.is_empty() && columns(&format!("{line}{letter}")) > width {
                lines.push(std::mem::take(&mut line));
            }
            line.push(letter);
        }
    }
    lines.push(line);
    lines
}
