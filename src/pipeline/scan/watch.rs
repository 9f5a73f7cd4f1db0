//! Follows every channel of a capture, or sweeps a radio again and again, until it is stopped.

use std::io::{self, Write};

use anyhow::{Result, ensure};

use super::announcer::Announcer;
use super::chosen::Chosen;
use super::settings::ScanSettings;
use super::verdict::{calendar, verdict};
use crate::io::interrupt;
use crate::io::source::Source;
use crate::pipeline::Outcome;
use crate::pipeline::receive::{
    Capture, Fanout, Feed, LIST_PERIOD_S, Outlets, Request, Snapshot, Tuner, catches_of,
};
use crate::rds::scan::{Band, Roster, Tuning};
use crate::report::scan;

/// A sweep stays with a new station that has no name yet until it has been known for this long.
/// Longer gets more names, and leaves the rest of the band unwatched meanwhile.
const LINGER_S: f64 = 12.0;
/// It stays only while that station's PI has come this lately.
const LINGER_SILENCE_S: f64 = 1.5;
/// A sweep stays with a station that was just tuned to for this long, and while its sound is on.
const STAY_S: f64 = 15.0;

struct Watch<'a> {
    settings: &'a ScanSettings,
    feed: Feed,
    steps: Vec<Tuning>,
    fanout: Fanout,
    roster: Roster,
    announcer: Announcer,
    chosen: Option<Chosen>,
}

/// Prints a line whenever a station appears or changes its texts.
pub(crate) fn watch(
    source: Box<dyn Source>,
    settings: &ScanSettings,
    outlets: Outlets,
) -> Result<Outcome> {
    let steps = settings.steps(source.info());
    ensure!(!steps.is_empty(), "no channel of the raster lies between --from and --to");
    let mut feed = Feed::new(source, settings.sweep_hz.is_some(), settings.can_shed());
    feed.start(outlets.wants().real_time);
    let mut watch = Watch {
        settings,
        feed,
        steps,
        fanout: Fanout::new(outlets, settings.deemphasis_us),
        roster: Roster::default(),
        announcer: Announcer::default(),
        chosen: None,
    };
    let result = watch.run();
    // The log is saved even after an error.
    let finished = watch.fanout.finish();
    result.and(finished)?;
    Ok(verdict(watch.announcer.has_announced))
}

impl Watch<'_> {
    fn run(&mut self) -> Result<()> {
        self.fanout.tuned(&self.tuner());
        let mut step = 0;
        while self.visit(step)? {
            step = self.held_step().unwrap_or((step + 1) % self.steps.len());
        }
        self.publish(true)
    }

    /// Listens at one step. False if the watch has ended.
    fn visit(&mut self, step: usize) -> Result<bool> {
        let mut band =
            Band::new(self.feed.info().rate_hz, &self.steps[step], self.settings.options)?;
        if self.feed.is_radio() {
            self.feed.retune(self.steps[step].center_hz)?;
        }
        self.start_chosen(step);
        let start_s = self.feed.time_s();
        // Whether to stay is decided on fresh results.
        let period_s = LIST_PERIOD_S.min(self.settings.dwell_s());
        let mut next_list_s = start_s + period_s;
        let goes_on = loop {
            if interrupt::requested() || !self.receive(&mut band, step)? {
                break false;
            }
            let now_s = self.feed.time_s();
            if now_s >= next_list_s {
                next_list_s = now_s + LIST_PERIOD_S;
                self.take_results(&mut band, start_s);
                self.publish(false)?;
            }
            self.serve_request(step);
            if self.is_done_with(step, now_s - start_s) {
                break self.feed.is_radio();
            }
        };
        band.finish();
        self.take_results(&mut band, start_s);
        self.publish(false)?;
        Ok(goes_on)
    }

    /// Takes one piece of input. False at its end.
    fn receive(&mut self, band: &mut Band, step: usize) -> Result<bool> {
        let capture = self.capture(step);
        let effort = self.feed.effort();
        let now_s = self.feed.time_s();
        let Some(iq) = self.feed.read()? else { return Ok(false) };
        band.set_effort(effort);
        band.process(iq);
        self.fanout.outlets.each(|outlet| outlet.iq(iq, capture));
        if let Some(chosen) = &mut self.chosen {
            chosen.process(iq, effort, now_s, &mut self.fanout);
        }
        let is_stalled = iq.is_empty();
        if self.fanout.is_tick_due(now_s) || is_stalled {
            let snapshot = self.chosen.as_ref().map(Chosen::snapshot).unwrap_or_default();
            self.fanout.tick(now_s, Snapshot { effort, is_stalled, ..snapshot })?;
        }
        Ok(true)
    }

    fn is_done_with(&self, step: usize, elapsed_s: f64) -> bool {
        let has_dwelt = elapsed_s >= self.settings.dwell_s();
        if !self.feed.is_radio() {
            return has_dwelt;
        }
        if let Some(held) = self.held_step() {
            return held != step;
        }
        let now_s = self.feed.time_s();
        let heard_since_s = now_s - elapsed_s.min(LINGER_SILENCE_S);
        has_dwelt
            && self.steps.len() > 1
            && !self.roster.awaits_name(now_s, heard_since_s, LINGER_S)
    }

    fn take_results(&mut self, band: &mut Band, start_s: f64) {
        let results = band.take_results(self.settings.lists_carriers, start_s);
        self.roster.add_unless_ghosts(results, self.feed.time_s());
    }

    fn publish(&mut self, is_last: bool) -> Result<()> {
        let now_s = self.feed.time_s();
        let calendar = calendar(&self.feed);
        let stations = self.roster.stations();
        let catches = catches_of(self.roster.take_certain(), calendar, now_s);
        self.fanout.outlets.publish(&stations, &catches);

        let ScanSettings { format, rbds, .. } = *self.settings;
        let is_first = !self.announcer.has_announced;
        let due = self.announcer.due(&stations, now_s, is_last);
        let mut out = io::stdout().lock();
        if is_first && !due.is_empty() {
            scan::write_heading(&mut out, format, true)?;
        }
        for station in &due {
            let time = calendar.date(station.last_heard_s, now_s);
            scan::write_row(&mut out, station, format, rbds, Some(time))?;
        }
        Ok(out.flush()?)
    }

    fn serve_request(&mut self, step: usize) {
        match self.fanout.next_request() {
            Some(Request::Tune { frequency_hz, reply }) => {
                let result = self.tuner().check(frequency_hz);
                if result.is_ok() {
                    self.chosen = Some(Chosen::new(frequency_hz, self.feed.time_s()));
                    self.start_chosen(step);
                    self.fanout.tuned(&self.tuner());
                }
                let _ = reply.try_send(result);
            }
            Some(Request::Levels { reply, .. }) => {
                let _ = reply.try_send(Err("a scan makes no other sweeps".into()));
            }
            _ => {}
        }
    }

    fn start_chosen(&mut self, step: usize) {
        let capture = (self.chosen_step() == Some(step)).then(|| self.capture(step));
        if let Some(chosen) = &mut self.chosen {
            chosen.start(capture, self.settings.options, self.feed.time_s());
        }
    }

    /// The step whose middle lies nearest to the chosen station.
    fn chosen_step(&self) -> Option<usize> {
        let frequency_hz = self.chosen.as_ref()?.frequency_hz;
        let distance_hz = |step: &usize| (self.steps[*step].center_hz - frequency_hz).abs();
        (0..self.steps.len()).min_by(|a, b| distance_hz(a).total_cmp(&distance_hz(b)))
    }

    /// The step at which the sweep must stay for the chosen station.
    fn held_step(&self) -> Option<usize> {
        let is_recent = self.feed.time_s() - self.chosen.as_ref()?.since_s < STAY_S;
        self.chosen_step().filter(|_| is_recent || self.fanout.outlets.wants().sound)
    }

    fn capture(&self, step: usize) -> Capture {
        Capture { center_hz: self.steps[step].center_hz, rate_hz: self.feed.info().rate_hz }
    }

    fn tuner(&self) -> Tuner {
        let first_hz = *self.steps[0].listed_hz.start();
        let last_hz = *self.steps[self.steps.len() - 1].listed_hz.end();
        Tuner {
            frequency_hz: self.chosen.as_ref().map(|chosen| chosen.frequency_hz),
            range_hz: Some(first_hz..=last_hz),
            is_relative: self.feed.info().center_hz.is_none(),
            is_radio: self.feed.is_radio(),
            is_sweeping: self.steps.len() > 1,
        }
    }
}
