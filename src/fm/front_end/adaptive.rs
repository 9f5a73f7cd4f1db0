//! When the adaptive stages run.
//!
//! They idle while the fixed channel is clean. Otherwise the output is held while frames are
//! gathered for a survey, and those same frames are then the first that its scene is used on. A
//! scene is followed until it stops fitting, or until the fixed channel proves as good.
//!
//! Every decision falls on a tick, a fixed count of samples, so chunking changes nothing.

use biphase_dsp::Complex32;
use biphase_dsp::taps::LowPass;

use super::describe;
use super::finding::{Finding, Spectra};
use super::frame::{Frame, Framer};
use super::grid::Grid;
use super::monitor::{Monitor, Reading};
use super::selector::{Block, Choice, Selector};
use super::settings::{Effort, Width};
use super::spectra::SpectraMeter;
use super::survey::{self, FRAMES, MIN_FRAMES, OVERLAP_HZ, Purpose, Request};
use super::tracker::{Outcome, Tracker};
use super::workspace::Workspace;

/// The ticks between readings of the monitor. A tick is the hop from one frame to the next.
const REVIEW_TICKS: u64 = 8;
/// The most humps that a survey tries as stations: the wanted one, and two on each side.
const MAX_TRIALS: usize = 5;
/// The least time from one survey to the next. A survey costs as much as a second of tracking.
const MIN_PAUSE_S: f64 = 0.4;
/// While nothing changes, the pause doubles from the first of these to the second.
const FIRST_PAUSE_S: f64 = 1.0;
const MAX_PAUSE_S: f64 = 16.0;
/// The stages go idle when their MPX has not been chosen for this long.
const UNUSED_TIMEOUT_S: f64 = 0.25;
/// The fixed channel holds something else when it has this many times the power of the clean one.
const CAPTURE_RATIO: f64 = 2.0;
/// A new scene replaces one that still fits if it has less than this share of its noise.
const REPLACEMENT_SHARE: f32 = 0.8;
/// How much each frame counts in the power and in the rate of impulses.
const AVERAGING_GAIN: f64 = 0.1;
/// Fewer impulses than this a second are not worth a line.
const MIN_IMPULSE_RATE_HZ: f64 = 10.0;

#[derive(Clone, Debug)]
pub(super) struct Adaptive {
    grid: Grid,
    tuned_hz: f64,
    fixed_filter: LowPass,
    effort: Effort,
    monitor: Monitor,
    reading: Reading,
    selector: Selector,
    framer: Framer,
    /// Made when it is first needed.
    work: Option<Box<Workspace>>,
    spectra: Option<SpectraMeter>,
    /// The values of I and Q that have come in.
    values: u64,
    /// The tick at which `input` starts. `None` while idle.
    input_tick: Option<u64>,
    input: Vec<f32>,
    is_gathering: bool,
    tracker: Option<Tracker>,
    /// The last survey: its tick, what the monitor read then, and how long to wait after it.
    surveyed_tick: u64,
    surveyed_reading: Reading,
    pause_s: f64,
    /// The last tick at which the adaptive MPX was in use.
    used_tick: u64,
    /// The power that the tracker leaves in the channel, and the impulses in a frame.
    power: f64,
    impulses: f64,
}

impl Adaptive {
    pub(super) fn new(rate_hz: f64, mpx_rate_hz: f64, tuned_hz: f64, width: Width) -> Self {
        let grid = Grid::new(rate_hz, mpx_rate_hz, tuned_hz - OVERLAP_HZ..=tuned_hz + OVERLAP_HZ);
        Self {
            grid,
            tuned_hz,
            fixed_filter: width.filter(),
            effort: Effort::Full,
            monitor: Monitor::default(),
            reading: Reading::default(),
            selector: Selector::new(mpx_rate_hz, width.mpx_top_hz()),
            framer: Framer::new(grid),
            work: None,
            spectra: None,
            values: 0,
            input_tick: Some(0),
            input: Vec::new(),
            is_gathering: true,
            tracker: None,
            surveyed_tick: 0,
            surveyed_reading: Reading::default(),
            pause_s: 0.0,
            used_tick: 0,
            power: 0.0,
            impulses: 0.0,
        }
    }

    /// The most values that the next call of [`Self::process`] may take.
    pub(super) fn values_to_tick(&self) -> usize {
        (self.tick_values() - self.values % self.tick_values()) as usize
    }

    /// Takes IQ, with the `channel` and the `plain` MPX that the fixed stages made of it.
    pub(super) fn process(
        &mut self,
        iq: &[f32],
        channel: &[Complex32],
        plain: &[f32],
        mpx: &mut Vec<f32>,
    ) {
        self.monitor.process(channel, plain);
        self.selector.add_plain(plain);
        self.values += iq.len() as u64;
        if self.input_tick.is_some() {
            self.input.extend_from_slice(iq);
        }
        if !self.values.is_multiple_of(self.tick_values()) {
            return;
        }
        if self.tick().is_multiple_of(REVIEW_TICKS) {
            self.reading = self.monitor.take_reading();
            self.review();
        }
        if self.is_gathering && self.whole_frames() >= FRAMES {
            self.survey();
        }
        while !self.is_gathering && self.whole_frames() > 0 {
            self.track();
        }
        let hold = self.input_tick.map(|tick| self.first_sample(tick));
        self.selector.process(hold, mpx);
        if self.selector.is_adaptive() {
            self.used_tick = self.tick();
        }
    }

    /// Takes the last of the `plain` MPX, and appends all that was held.
    pub(super) fn finish(&mut self, plain: &[f32], mpx: &mut Vec<f32>) {
        self.selector.add_plain(plain);
        if self.is_gathering && self.whole_frames() >= MIN_FRAMES {
            if self.tick() < REVIEW_TICKS {
                self.reading = self.monitor.take_reading();
            }
            self.survey();
        }
        // Frames that are part padding would spoil the findings.
        let kept = (self.tracker.clone(), self.spectra.take(), self.power);
        while self.tracker.is_some() && self.input.len() > 2 * self.grid.margin() {
            self.track();
        }
        self.tracker = kept.0;
        self.spectra = kept.1;
        self.power = kept.2;
        self.selector.finish(mpx);
        self.input_tick = None;
        self.is_gathering = false;
        self.input.clear();
    }

    pub(super) fn set_effort(&mut self, effort: Effort) {
        if (effort > Effort::Low) != (self.effort > Effort::Low) || self.effort == Effort::Minimal {
            // Other stages are allowed, so the scene is to be made again.
            self.pause_s = 0.0;
            if let Some(tracker) = &mut self.tracker {
                tracker.scene.invalidate();
            }
        }
        self.effort = effort;
    }

    pub(super) fn keep_spectra(&mut self) {
        self.spectra = Some(SpectraMeter::new(self.grid, self.tuned_hz, self.fixed_filter));
    }

    pub(super) fn spectra(&self) -> Option<Spectra> {
        self.spectra.as_ref()?.spectra()
    }

    /// The power that reaches the discriminator, while that is not the fixed channel's.
    pub(super) fn power(&self) -> Option<f64> {
        (self.selector.is_adaptive() && self.power > 0.0).then_some(self.power)
    }

    pub(super) fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        if let Some(tracker) = self.tracker.as_ref().filter(|_| self.selector.is_adaptive()) {
            findings = describe::findings(&tracker.scene, self.tuned_hz);
            let per_second = self.impulses * self.grid.rate_hz / self.grid.frame_len as f64;
            if per_second >= MIN_IMPULSE_RATE_HZ {
                findings.push(Finding::Impulses { per_second });
            }
        }
        if self.effort < Effort::Full && !self.reading.is_clean() {
            findings.push(Finding::StagesShed);
        }
        findings
    }

    fn tick_values(&self) -> u64 {
        2 * self.grid.hop() as u64
    }

    fn tick(&self) -> u64 {
        self.values / self.tick_values()
    }

    fn seconds_since(&self, tick: u64) -> f64 {
        (self.tick() - tick) as f64 * self.grid.hop_seconds()
    }

    fn whole_frames(&self) -> usize {
        (self.input.len() / 2).saturating_sub(2 * self.grid.margin()) / self.grid.hop()
    }

    /// The first MPX sample of the frame that starts at `tick`.
    fn first_sample(&self, tick: u64) -> u64 {
        let mpx_hop = self.grid.mpx_hop();
        tick * mpx_hop as u64 + (mpx_hop * self.grid.margin() / self.grid.hop()) as u64
    }

    /// Decides, on a new reading, whether to idle, to go on, or to survey.
    fn review(&mut self) {
        let is_watched = self.spectra.is_some();
        let is_needed = is_watched || !self.reading.is_clean();
        let waited_s = self.seconds_since(self.surveyed_tick);
        if self.effort == Effort::Minimal {
            return self.go_idle();
        }
        if self.is_gathering {
            if !is_needed && self.tracker.is_none() {
                self.go_idle();
            }
            return;
        }
        let (has_changed, may_improve) = match &self.tracker {
            Some(_) if !is_watched && self.seconds_since(self.used_tick) > UNUSED_TIMEOUT_S => {
                return self.go_idle();
            }
            Some(tracker) => (!tracker.fits(), tracker.may_improve()),
            None => (is_needed && self.reading.differs_from(&self.surveyed_reading), is_needed),
        };
        if has_changed && waited_s >= MIN_PAUSE_S {
            self.pause_s = 0.0;
        } else if !may_improve || waited_s < self.pause_s {
            return;
        }
        self.is_gathering = true;
        self.input_tick = self.input_tick.or(Some(self.tick()));
    }

    fn go_idle(&mut self) {
        if self.tracker.is_some() && self.whole_frames() > 0 {
            // One more block lets the MPX fade back.
            self.track_with(Some(Choice::Plain));
        }
        self.tracker = None;
        self.is_gathering = false;
        self.input_tick = None;
        self.input = Vec::new();
    }

    /// Makes a new scene from the gathered frames, and keeps it unless the old one does as well.
    fn survey(&mut self) {
        let hop_values = self.tick_values() as usize;
        let frame = |index| self.framer.process(&self.input[index * hop_values..], true);
        let count = (self.input.len() / 2 - 2 * self.grid.margin()) / self.grid.hop();
        let mut frames: Vec<Frame> = (0..count).map(frame).collect();
        let meter = self.spectra.as_ref();
        let befores: Vec<Vec<f64>> = frames.iter().map(|frame| points(meter, frame)).collect();
        let work = self.work.get_or_insert_with(|| Box::new(Workspace::new()));
        let effort = self.effort;
        let run =
            |tracker: &mut Tracker, frames: &mut [Frame], work: &mut Workspace| -> Vec<Outcome> {
                frames.iter_mut().map(|frame| tracker.process(frame, effort, meter, work)).collect()
            };

        let old = self.tracker.take().map(|mut tracker| {
            let outcomes = run(&mut tracker, &mut frames.clone(), work);
            (tracker, outcomes)
        });
        let request =
            Request { purpose: Purpose::Channel(self.tuned_hz), max_trials: MAX_TRIALS, effort };
        let mut tracker =
            Tracker::new(survey::survey(self.grid, request, &mut frames, work), self.tuned_hz);
        let mut outcomes = run(&mut tracker, &mut frames, work);
        match old {
            Some(old)
                if old.0.scene.is_sound()
                    && tracker.mpx_noise() > REPLACEMENT_SHARE * old.0.mpx_noise() =>
            {
                tracker = old.0;
                outcomes = old.1;
            }
            _ => self.selector.forget_score(),
        }
        tracker.settle();

        self.tracker = Some(tracker);
        self.is_gathering = false;
        self.surveyed_tick = self.tick();
        self.used_tick = self.tick();
        self.surveyed_reading = self.reading;
        self.pause_s = (2.0 * self.pause_s).clamp(FIRST_PAUSE_S, MAX_PAUSE_S);
        self.power = outcomes.iter().map(|it| f64::from(it.power)).sum::<f64>() / count as f64;
        self.impulses = outcomes.iter().map(|it| it.impulses as f64).sum::<f64>() / count as f64;
        for (outcome, before) in outcomes.into_iter().zip(befores) {
            self.deliver(outcome, &before, None);
        }
    }

    fn track(&mut self) {
        self.track_with(None);
    }

    fn track_with(&mut self, choice: Option<Choice>) {
        let (Some(tracker), Some(work)) = (&mut self.tracker, &mut self.work) else {
            return self.input.clear();
        };
        let mut frame = self.framer.process(&self.input, tracker.scene.imbalance.is_some());
        let before = points(self.spectra.as_ref(), &frame);
        let outcome = tracker.process(&mut frame, self.effort, self.spectra.as_ref(), work);
        self.deliver(outcome, &before, choice);
    }

    /// Hands the oldest frame's MPX to the selector, and drops its samples.
    fn deliver(&mut self, outcome: Outcome, before: &[f64], choice: Option<Choice>) {
        let Some(tick) = self.input_tick else { return };
        if outcome.power.is_finite() {
            self.power += AVERAGING_GAIN * (f64::from(outcome.power) - self.power);
        }
        self.impulses += AVERAGING_GAIN * (outcome.impulses as f64 - self.impulses);
        let choice = choice.unwrap_or_else(|| self.choice());
        if let Some(meter) = &mut self.spectra {
            let is_adaptive = choice == Choice::Adaptive || self.selector.is_adaptive();
            meter.add(before, is_adaptive.then_some(&outcome.after));
        }
        self.selector.add_block(Block { start: self.first_sample(tick), mpx: outcome.mpx, choice });
        self.input_tick = Some(tick + 1);
        self.input.drain(..self.input.len().min(self.tick_values() as usize));
    }

    fn choice(&self) -> Choice {
        let Some(tracker) = &self.tracker else { return Choice::Plain };
        let is_captured = self.reading.power > CAPTURE_RATIO * self.power;
        match (tracker.wanted(), is_captured) {
            (Some(_), true) => Choice::Adaptive,
            (Some(_), false) => Choice::Quieter,
            // Silence, for all that a neighbour leaves in an empty channel is its own programme.
            (None, true) if !tracker.scene.stations.is_empty() => Choice::Adaptive,
            (None, _) => Choice::Plain,
        }
    }
}

/// The frame's spectrum for the plot, if there is to be one.
fn points(meter: Option<&SpectraMeter>, frame: &Frame) -> Vec<f64> {
    meter.map_or_else(Vec::new, |meter| meter.points(&frame.residual, 0))
}
