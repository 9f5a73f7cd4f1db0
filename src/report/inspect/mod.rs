//! A measurement beside what the standard asks for.

mod plot;

use std::io::{self, Write};

use serde_json::Value;

use super::rds::json::{Object, code};
use crate::rds::group::{Bits, GroupType};
use crate::rds::measure::Measurement;
use crate::rds::waveform::{FULL_DEVIATION_HZ, GROUP_S, USUAL_PILOT_HZ};

/// Rounding and noise may move a value this far past a limit, as a share of the limit.
const LEEWAY: f64 = 0.01;

struct Row {
    key: &'static str,
    label: &'static str,
    value: Option<f64>,
    decimals: usize,
    unit: &'static str,
    /// What the standard says, and whether the value meets it.
    standard: Option<(&'static str, bool)>,
}

impl Row {
    fn new(
        key: &'static str,
        label: &'static str,
        value: Option<f64>,
        decimals: usize,
        unit: &'static str,
    ) -> Self {
        let scale = 10f64.powi(decimals as i32);
        // Adding zero turns -0 into 0.
        let value = value.map(|value| (value * scale).round() / scale + 0.0);
        Self { key, label, value, decimals, unit, standard: None }
    }

    fn against(self, words: &'static str, meets: impl FnOnce(f64) -> bool) -> Self {
        Self { standard: self.value.map(|value| (words, meets(value))), ..self }
    }

    fn between(self, words: &'static str, least: f64, most: f64) -> Self {
        self.against(words, |value| {
            (least - LEEWAY * least.abs()..=most + LEEWAY * most.abs()).contains(&value)
        })
    }
}

/// `full_scale_hz` is the deviation at full scale, where it is known.
pub(crate) struct Inspection {
    pub(crate) measurement: Measurement,
    pub(crate) full_scale_hz: Option<f64>,
    pub(crate) is_iq: bool,
}

impl Inspection {
    fn rows(&self) -> Vec<Row> {
        let it = &self.measurement;
        let khz =
            |amplitude: f64| amplitude * self.full_scale_hz.unwrap_or(FULL_DEVIATION_HZ) / 1e3;
        // A level on a scale that is only assumed is shown, and not judged.
        let level = |row: Row, words, least, most| {
            if self.full_scale_hz.is_some() { row.between(words, least, most) } else { row }
        };
        let (pilot, pilot_error) = it.pilot.unzip();
        let rds = it.subcarrier.map(|rds| rds.amplitude);
        let ratio = rds.zip(pilot).map(|(rds, pilot)| rds / pilot);
        let phase = it.subcarrier.and_then(|rds| rds.phase_degrees);
        let is_square = |degrees: f64| degrees.abs() <= 10.0 || (degrees - 90.0).abs() <= 10.0;
        let mut phase = Row::new("phase_degrees", "Phase to the pilot", phase, 1, "°")
            .against("0 or 90, ±10", is_square);
        if ratio.is_some() && phase.value.is_none() {
            phase.standard = Some(("locked to the pilot", false));
        }
        let rate = |number| {
            self.rate(GroupType::a(number)).zip(self.rate(GroupType::b(number))).map(|(a, b)| a + b)
        };
        let damaged =
            (it.blocks.1 > 0).then(|| 100.0 - 100.0 * it.blocks.0 as f64 / it.blocks.1 as f64);
        let usual = |hz: f64| hz / USUAL_PILOT_HZ;
        let tuning = self.is_iq.then(|| {
            Row::new("tuning_error_hz", "Tuning error", Some(1e3 * khz(it.mean)), 0, "Hz")
        });
        let rows = [
            level(
                Row::new("peak_deviation_khz", "Peak deviation", Some(khz(it.peak)), 1, "kHz"),
                "75 at most",
                0.0,
                75.0,
            ),
            level(
                Row::new("pilot_khz", "Pilot level", pilot.map(khz), 2, "kHz"),
                "6 to 7.5",
                6.0,
                7.5,
            ),
            Row::new("pilot_error_hz", "Pilot frequency error", pilot_error, 2, "Hz")
                .between("±2", -2.0, 2.0),
            level(Row::new("rds_khz", "RDS level", rds.map(khz), 2, "kHz"), "1 to 7.5", 1.0, 7.5),
            Row::new("rds_to_pilot", "RDS over pilot", ratio, 3, "").between(
                "0.15 to 1.11",
                usual(1e3),
                usual(7.5e3),
            ),
            Row::new(
                "subcarrier_error_hz",
                "Subcarrier error",
                it.subcarrier.map(|rds| rds.error_hz),
                2,
                "Hz",
            )
            .between("±6", -6.0, 6.0),
            Row::new(
                "clock_error_ppm",
                "Bit rate error",
                it.subcarrier.map(|rds| rds.clock_error_ppm),
                0,
                "ppm",
            )
            .between("±105", -105.0, 105.0),
            phase,
            Row::new("ebn0_db", "Eb/N0", it.subcarrier.map(|rds| rds.ebn0_db), 1, "dB"),
            Row::new("bler", "Damaged blocks", damaged, 1, "%"),
            Row::new("ps_groups_per_s", "Groups of type 0", rate(0), 1, "/s").between(
                "4 or more",
                4.0,
                f64::INFINITY,
            ),
            Row::new(
                "radiotext_groups_per_s",
                "Groups of type 2",
                rate(2).filter(|rate| *rate > 0.0),
                1,
                "/s",
            )
            .between("3.2 or more", 3.2, f64::INFINITY),
        ];
        tuning.into_iter().chain(rows).collect()
    }

    /// From the share among the groups that were heard, so that losses do not lower it.
    fn rate(&self, kind: GroupType) -> Option<f64> {
        let counts = &self.measurement.group_counts;
        let all = Some(counts.iter().sum::<u64>()).filter(|all| *all > 0)?;
        Some(counts[kind.index()] as f64 / all as f64 / GROUP_S)
    }

    fn rates(&self) -> impl Iterator<Item = (String, f64)> {
        let kinds = (0..GroupType::COUNT as u64).map(GroupType::unpack);
        kinds.filter_map(|kind| {
            Some((kind.to_string(), self.rate(kind).filter(|rate| *rate > 0.0)?))
        })
    }

    pub(crate) fn write_text(&self, out: &mut impl Write) -> io::Result<()> {
        let pi = self.measurement.pi.map_or("none".into(), |pi| format!("{pi:04X}"));
        writeln!(
            out,
            "{:.1} s of signal, PI {pi}\n\n{:22} {:>9}      Standard",
            self.measurement.seconds, "", "Measured"
        )?;
        for row in self.rows() {
            let (value, unit) = row
                .value
                .map_or(("none".into(), ""), |it| (format!("{it:.*}", row.decimals), row.unit));
            let verdict = row.standard.map(|(words, meets)| {
                format!("{words:20} {}", if meets { "ok" } else { "OUTSIDE" })
            });
            writeln!(
                out,
                "{}",
                format!("{:22} {value:>9} {unit:4} {}", row.label, verdict.unwrap_or_default())
                    .trim_end()
            )?;
        }
        let rates: Vec<String> =
            self.rates().map(|(kind, rate)| format!("{kind} {rate:.2}")).collect();
        if !rates.is_empty() {
            writeln!(out, "\nGroups a second: {}", rates.join(", "))?;
        }
        if self.full_scale_hz.is_none() {
            writeln!(
                out,
                "\nLevels take full scale as 75 kHz. Give --full-scale to have them judged."
            )?;
        }
        Ok(())
    }

    pub(crate) fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let (rows, mut object) = (self.rows(), Object::new());
        let mut set = |key: &str, value: Value| object.insert(key.into(), value);
        set("seconds", super::rds::tenths(self.measurement.seconds).into());
        set("pi", self.measurement.pi.map(code).into());
        set("is_scale_known", self.full_scale_hz.is_some().into());
        rows.iter().for_each(|row| drop(set(row.key, row.value.into())));
        set(
            "groups_per_s",
            self.rates().map(|(kind, rate)| (kind, (rate * 100.0).round() / 100.0)).collect(),
        );
        set(
            "within_standard",
            rows.iter().filter_map(|row| Some((row.key, row.standard?.1))).collect(),
        );
        super::rds::write_json(out, &object)
    }
}
