//! A measurement beside what the standard asks for, as a table or as JSON.

mod plot;

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use crate::fm::front_end::Finding;
use crate::rds::measure::{Figure, Limit, Measurement, Quantity, StreamReading, figures};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Format {
    Text,
    Json,
}

pub(crate) fn write(
    out: &mut impl Write,
    measurement: &Measurement,
    format: Format,
) -> io::Result<()> {
    match format {
        Format::Text => write_text(out, measurement),
        Format::Json => writeln!(out, "{}", Value::Object(to_json(measurement))),
    }
}

fn write_text(out: &mut impl Write, measurement: &Measurement) -> io::Result<()> {
    let pi = measurement.groups.pi.map_or("none".into(), |pi| format!("{pi:04X}"));
    writeln!(out, "{:.1} s of signal, PI {pi}\n", measurement.seconds)?;
    writeln!(out, "{:22} {:>9}      Standard", "", "Measured")?;
    for figure in figures(measurement) {
        writeln!(out, "{}", table_row(&figure).trim_end())?;
    }
    let rates: Vec<String> =
        measurement.groups.rates().map(|(kind, rate)| format!("{kind} {rate:.2}")).collect();
    if !rates.is_empty() {
        writeln!(out, "\nGroups a second: {}", rates.join(", "))?;
    }
    write_streams(out, measurement)?;
    write_findings(out, measurement)?;
    if measurement.full_scale_hz.is_none() {
        writeln!(
            out,
            "\nLevels take full scale as 75 kHz. Give --full-scale to have them judged."
        )?;
    }
    Ok(())
}

fn write_streams(out: &mut impl Write, measurement: &Measurement) -> io::Result<()> {
    if !measurement.streams.is_empty() {
        writeln!(out, "\nRDS2        Carrier     Level      Error     Eb/N0")?;
    }
    for reading in &measurement.streams {
        write!(out, "Stream {} {:6.2} kHz", reading.stream, reading.carrier_hz / 1e3)?;
        match reading.subcarrier {
            Some(it) => writeln!(
                out,
                " {:5.2} kHz {:7.2} Hz {:6.1} dB",
                measurement.deviation_khz(it.amplitude),
                rounded(it.error_hz, 2),
                it.ebn0_db
            )?,
            None => writeln!(out, "  too weak or too short to measure")?,
        }
    }
    Ok(())
}

fn write_findings(out: &mut impl Write, measurement: &Measurement) -> io::Result<()> {
    let Some(findings) = &measurement.findings else { return Ok(()) };
    if findings.is_empty() {
        return writeln!(out, "\nFront end: nothing to remove");
    }
    writeln!(out, "\nFront end:")?;
    for finding in findings {
        writeln!(out, "  {finding}")?;
    }
    writeln!(
        out,
        "PI, blocks and groups are from after that. The other figures include the interference."
    )
}

fn table_row(figure: &Figure) -> String {
    let Names { label, unit, .. } = names(figure.quantity);
    let measured = match figure.value {
        Some(value) => format!("{value:>9.*} {unit:4}", figure.quantity.decimals()),
        None => format!("{:>9} {:4}", "none", ""),
    };
    let verdict = figure.verdict.map(|(limit, is_met)| {
        format!("{:20} {}", limit_in_words(limit), if is_met { "ok" } else { "OUTSIDE" })
    });
    format!("{label:22} {measured} {}", verdict.unwrap_or_default())
}

fn to_json(measurement: &Measurement) -> Map<String, Value> {
    let mut object = Map::new();
    object.insert("seconds".into(), rounded(measurement.seconds, 1).into());
    object.insert("pi".into(), measurement.groups.pi.map(|pi| format!("0x{pi:04X}")).into());
    object.insert("is_scale_known".into(), measurement.full_scale_hz.is_some().into());
    let mut verdicts = Map::new();
    for figure in figures(measurement) {
        let key = names(figure.quantity).key;
        object.insert(key.into(), figure.value.into());
        if let Some((_, is_met)) = figure.verdict {
            verdicts.insert(key.into(), is_met.into());
        }
    }
    let rates = measurement.groups.rates().map(|(kind, rate)| (kind.to_string(), rounded(rate, 2)));
    object.insert("groups_per_s".into(), rates.collect());
    object.insert("within_standard".into(), verdicts.into());
    if !measurement.streams.is_empty() {
        let streams = measurement.streams.iter().map(|reading| stream_json(measurement, reading));
        object.insert("streams".into(), streams.collect());
    }
    if let Some(findings) = &measurement.findings {
        object.insert("front_end".into(), findings.iter().map(finding_json).collect());
    }
    object
}

fn stream_json(measurement: &Measurement, reading: &StreamReading) -> Value {
    let subcarrier = reading.subcarrier;
    json!({
        "stream": reading.stream,
        "carrier_khz": reading.carrier_hz / 1e3,
        "rds_khz": subcarrier.map(|it| rounded(measurement.deviation_khz(it.amplitude), 2)),
        "subcarrier_error_hz": subcarrier.map(|it| rounded(it.error_hz, 2)),
        "ebn0_db": subcarrier.map(|it| rounded(it.ebn0_db, 1)),
    })
}

fn finding_json(finding: &Finding) -> Value {
    let numbers: &[(&str, f64)] = match *finding {
        Finding::Neighbour { offset_hz, level_db, .. }
        | Finding::Spur { offset_hz, level_db, .. } => {
            &[("offset_khz", offset_hz / 1e3), ("level_db", level_db)]
        }
        Finding::Echo { delay_us, level_db, .. } => {
            &[("delay_us", delay_us), ("level_db", level_db)]
        }
        Finding::HdSideband { low_hz, high_hz, level_db, .. } => {
            &[("low_khz", low_hz / 1e3), ("high_khz", high_hz / 1e3), ("level_db", level_db)]
        }
        Finding::NarrowedFilter { low_hz, high_hz, .. } => {
            &[("low_khz", low_hz / 1e3), ("high_khz", high_hz / 1e3)]
        }
        Finding::Impulses { per_second, .. } => &[("per_s", per_second)],
        _ => &[],
    };
    let mut object = json!({"kind": finding.kind(), "text": finding.to_string()});
    for (key, number) in numbers {
        object[key] = rounded(*number, 1).into();
    }
    object
}

struct Names {
    key: &'static str,
    label: &'static str,
    unit: &'static str,
}

fn names(quantity: Quantity) -> Names {
    let (key, label, unit) = match quantity {
        Quantity::TuningErrorHz => ("tuning_error_hz", "Tuning error", "Hz"),
        Quantity::PeakDeviationKhz => ("peak_deviation_khz", "Peak deviation", "kHz"),
        Quantity::PilotKhz => ("pilot_khz", "Pilot level", "kHz"),
        Quantity::PilotErrorHz => ("pilot_error_hz", "Pilot frequency error", "Hz"),
        Quantity::RdsKhz => ("rds_khz", "RDS level", "kHz"),
        Quantity::RdsToPilot => ("rds_to_pilot", "RDS over pilot", ""),
        Quantity::SubcarrierErrorHz => ("subcarrier_error_hz", "Subcarrier error", "Hz"),
        Quantity::ClockErrorPpm => ("clock_error_ppm", "Bit rate error", "ppm"),
        Quantity::PhaseDegrees => ("phase_degrees", "Phase to the pilot", "°"),
        Quantity::Ebn0Db => ("ebn0_db", "Eb/N0", "dB"),
        Quantity::DamagedPercent => ("bler", "Damaged blocks", "%"),
        Quantity::PsGroupsPerSecond => ("ps_groups_per_s", "Groups of type 0", "/s"),
        Quantity::RadioTextGroupsPerSecond => ("radiotext_groups_per_s", "Groups of type 2", "/s"),
    };
    Names { key, label, unit }
}

fn limit_in_words(limit: Limit) -> String {
    match limit {
        Limit::AtMost(most) => format!("{most} at most"),
        Limit::AtLeast(least) => format!("{least} or more"),
        Limit::Between(least, most) => format!("{} to {}", rounded(least, 2), rounded(most, 2)),
        Limit::PlusOrMinus(most) => format!("±{most}"),
        Limit::InPhaseOrQuadrature(most) => format!("0 or 90, ±{most}"),
        Limit::LockedToPilot => "locked to the pilot".into(),
    }
}

fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}
