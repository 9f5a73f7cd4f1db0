//! The level at each frequency of a sweep, for an outlet that asks.

use anyhow::Result;

use super::feed::Feed;
use super::remote::{Level, Reply};
use crate::rds::scan::SpectrumMeter;

/// More spectra give a smoother line, and a slower sweep.
const SPECTRA: usize = 32;
const INTERVAL_S: f64 = 0.001;
/// A radio gives an empty piece a few times a second while it is silent.
const MAX_SILENT_PIECES: usize = 10;

/// Levels that are taken from the IQ as it passes, so that reception goes on.
pub(super) struct LevelJob {
    meter: SpectrumMeter,
    center_hz: f64,
    frequencies_hz: Vec<f64>,
    bandwidth_hz: f64,
}

impl LevelJob {
    pub(super) fn new(feed: &Feed, frequencies_hz: &[f64], bandwidth_hz: f64) -> Self {
        let info = feed.info();
        let center_hz = info.center_hz.unwrap_or(0.0);
        let mut frequencies_hz = frequencies_hz.to_vec();
        frequencies_hz.retain(|hz| (hz - center_hz).abs() <= info.rate_hz / 2.0);
        let meter = SpectrumMeter::new(info.rate_hz, INTERVAL_S);
        Self { meter, center_hz, frequencies_hz, bandwidth_hz }
    }

    /// Gives the levels once it has seen enough.
    pub(super) fn process(&mut self, iq: &[f32]) -> Option<Vec<Level>> {
        self.meter.process(iq);
        let level = |&frequency_hz: &f64| Level {
            frequency_hz,
            dbfs: self.meter.level_dbfs(frequency_hz - self.center_hz, self.bandwidth_hz),
        };
        (self.meter.count() >= SPECTRA).then(|| self.frequencies_hz.iter().map(level).collect())
    }
}

/// Steps a radio through the frequencies, which go upwards, and tunes it back.
pub(super) fn sweep_radio(
    feed: &mut Feed,
    frequencies_hz: &[f64],
    bandwidth_hz: f64,
    reply: &Reply<Vec<Level>>,
) -> Result<()> {
    let home_hz = feed.info().center_hz.unwrap_or(0.0);
    let span_hz = (feed.info().usable_bandwidth_hz() - bandwidth_hz).max(0.0);
    let mut levels = Vec::new();
    let mut rest = frequencies_hz;
    while let Some(first_hz) = rest.first() {
        let (step, later) = rest.split_at(rest.partition_point(|hz| *hz <= first_hz + span_hz));
        rest = later;
        // What the radio cannot reach is left out.
        if feed.retune(first_hz + span_hz / 2.0).is_ok() {
            let job = LevelJob::new(feed, step, bandwidth_hz);
            let Some(measured) = measure(feed, job)? else { break };
            levels.extend(measured);
        }
    }
    let _ = reply.try_send(Ok(levels));
    feed.retune(home_hz)
}

fn measure(feed: &mut Feed, mut job: LevelJob) -> Result<Option<Vec<Level>>> {
    let mut silent_pieces = 0;
    while silent_pieces < MAX_SILENT_PIECES {
        let Some(iq) = feed.read()? else { break };
        silent_pieces += usize::from(iq.is_empty());
        if let Some(levels) = job.process(iq) {
            return Ok(Some(levels));
        }
    }
    Ok(None)
}
