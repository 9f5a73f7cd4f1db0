//! One pass over a recording, or one sweep of a radio.

use std::io;

use anyhow::Result;
use indicatif::ProgressBar;

use super::settings::ScanSettings;
use super::verdict::{calendar, verdict};
use crate::io::interrupt;
use crate::io::source::Source;
use crate::pipeline::Outcome;
use crate::pipeline::receive::{Feed, Outlets, catches_of};
use crate::rds::scan::{Band, ScanResult, Tuning, without_ghosts};
use crate::report::scan;

/// Prints the stations at the end, in order of frequency. The outlets get only their catches.
pub(crate) fn scan(
    source: Box<dyn Source>,
    settings: &ScanSettings,
    mut outlets: Outlets,
) -> Result<Outcome> {
    let steps = settings.steps(source.info());
    let mut feed = Feed::new(source, settings.sweep_hz.is_some(), settings.can_shed());
    feed.start(false);
    let progress =
        if feed.is_radio() { ProgressBar::new(steps.len() as u64) } else { ProgressBar::hidden() };
    let mut results = Vec::new();
    for step in &steps {
        if interrupt::requested() {
            break;
        }
        results.extend(listen(&mut feed, step, settings)?);
        progress.inc(1);
    }
    progress.finish_and_clear();
    let results = without_ghosts(results);

    let certain = results.iter().filter(|result| result.is_certain()).cloned().collect();
    outlets.publish(&results, &catches_of(certain, calendar(&feed), feed.time_s()));
    let logged = outlets.finish();
    if !results.is_empty() {
        scan::write(&mut io::stdout().lock(), &results, settings.format, settings.rbds)?;
    }
    logged?;
    Ok(verdict(!results.is_empty()))
}

fn listen(feed: &mut Feed, step: &Tuning, settings: &ScanSettings) -> Result<Vec<ScanResult>> {
    let mut band = Band::new(feed.info().rate_hz, step, settings.options)?;
    if feed.is_radio() {
        feed.retune(step.center_hz)?;
    }
    let start_s = feed.time_s();
    while feed.time_s() - start_s < settings.dwell_s() && !interrupt::requested() {
        band.set_effort(feed.effort());
        let Some(iq) = feed.read()? else { break };
        band.process(iq);
    }
    band.finish();
    Ok(band.take_results(settings.lists_carriers, start_s))
}
