//! Scans of recordings, and sweeps of radios.

use std::ops::RangeInclusive;

use anyhow::{Context, Result};
use indicatif::ProgressBar;

use crate::io::interrupt;
use crate::io::note::note;
use crate::io::source::Source;
use crate::rds::Options;
use crate::rds::scan::{Band, Raster, ScanResult, Tuning, without_ghosts};

/// Long enough for a name at each step of a sweep.
const DEFAULT_DWELL_S: f64 = 3.0;

pub(crate) struct ScanSettings {
    pub(crate) raster: Raster,
    /// The band that a radio sweeps. A recording has none.
    pub(crate) sweep_hz: Option<RangeInclusive<f64>>,
    /// At each step of a sweep, or else in all.
    pub(crate) seconds: Option<f64>,
    /// Also list FM carriers that have no RDS.
    pub(crate) lists_carriers: bool,
    pub(crate) options: Options,
}

/// The stations of a recording or a sweep, in order of frequency.
pub(crate) fn scan(source: &mut dyn Source, settings: &ScanSettings) -> Result<Vec<ScanResult>> {
    let results = match &settings.sweep_hz {
        Some(band_hz) => sweep(source, band_hz, settings)?,
        None => scan_recording(source, settings)?,
    };
    Ok(without_ghosts(results))
}

fn scan_recording(source: &mut dyn Source, settings: &ScanSettings) -> Result<Vec<ScanResult>> {
    let info = source.info();
    if info.center_hz.is_none() {
        note!("biphase: no --center given, so frequencies count from the middle of the recording");
    }
    let tuning = settings.raster.within_capture(info.center_hz.unwrap_or(0.0), info.rate_hz);
    listen(source, &tuning, settings.seconds.unwrap_or(f64::INFINITY), settings)
}

fn sweep(
    radio: &mut dyn Source,
    band_hz: &RangeInclusive<f64>,
    settings: &ScanSettings,
) -> Result<Vec<ScanResult>> {
    let steps = settings.raster.sweep(band_hz, radio.info().rate_hz);
    let progress = ProgressBar::new(steps.len() as u64);
    let mut results = Vec::new();
    for step in &steps {
        if interrupt::requested() {
            break;
        }
        let center_hz = step.center_hz;
        radio
            .retune(center_hz)
            .with_context(|| format!("cannot tune to {} MHz", center_hz / 1e6))?;
        results.extend(listen(radio, step, settings.seconds.unwrap_or(DEFAULT_DWELL_S), settings)?);
        progress.inc(1);
    }
    progress.finish_and_clear();
    Ok(results)
}

fn listen(
    source: &mut dyn Source,
    tuning: &Tuning,
    seconds: f64,
    settings: &ScanSettings,
) -> Result<Vec<ScanResult>> {
    let rate_hz = source.info().rate_hz;
    let mut band = Band::new(rate_hz, tuning, settings.options)?;
    let mut values_left = 2.0 * seconds * rate_hz;
    while values_left > 0.0 && !interrupt::requested() {
        let Some(iq) = source.read().context("cannot read the input")? else { break };
        band.process(iq);
        values_left -= iq.len() as f64;
    }
    Ok(band.finish(settings.lists_carriers))
}
