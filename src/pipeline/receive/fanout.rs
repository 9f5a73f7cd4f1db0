//! Makes what the outlets want of the tuned station, and hands it to them.

use anyhow::Result;

use super::outlet::{Outlets, Status, TICK, Tuner};
use super::remote::Request;
use crate::fm::front_end::{Effort, Finding};
use crate::fm::stereo_decoder::{Origin, PilotDetector, StereoDecoder};
use crate::rds::station::{Decoded, StationState};
use crate::rds::{RawGroup, Receiver, Reception};

/// With no group for this long, what is known of the station is said to be old.
const STALE_S: f64 = 2.0;

pub(crate) struct Fanout {
    pub(crate) outlets: Outlets,
    deemphasis_us: f64,
    is_mono_forced: bool,
    pilot: Option<PilotDetector>,
    /// Only while an outlet wants sound.
    stereo: Option<StereoDecoder>,
    sound: Vec<f32>,
    pub(super) has_made_sound: bool,
    next_tick_s: f64,
    /// When the last group since tuning came out, and its Eb/N0.
    last_group: Option<(f64, Option<f32>)>,
}

/// The tuned station, at a tick.
#[derive(Default)]
pub(crate) struct Snapshot<'a> {
    pub(crate) receiver: Option<&'a Receiver>,
    pub(crate) station: Option<&'a StationState>,
    /// Why no group has come since tuning.
    pub(crate) diagnosis: Option<String>,
    pub(crate) effort: Effort,
    /// A live input has fallen silent.
    pub(crate) is_stalled: bool,
}

impl Fanout {
    pub(crate) fn new(outlets: Outlets, deemphasis_us: f64) -> Self {
        Self {
            outlets,
            deemphasis_us,
            is_mono_forced: false,
            pilot: None,
            stereo: None,
            sound: Vec::new(),
            has_made_sound: false,
            next_tick_s: 0.0,
            last_group: None,
        }
    }

    /// The next request that is about more than the sound.
    pub(crate) fn next_request(&mut self) -> Option<Request> {
        loop {
            match self.outlets.requests.next()? {
                Request::ForceMono(is_forced) => self.is_mono_forced = is_forced,
                Request::Deemphasis { microseconds } => {
                    self.deemphasis_us = microseconds;
                    if let Some(stereo) = &mut self.stereo {
                        stereo.set_deemphasis(microseconds);
                    }
                }
                other => return Some(other),
            }
        }
    }

    pub(crate) fn tuned(&mut self, tuner: &Tuner) {
        self.end_sound();
        self.pilot = None;
        self.last_group = None;
        self.outlets.each(|outlet| outlet.tuned(tuner));
    }

    pub(crate) fn mpx(&mut self, mpx: &[f32], rate_hz: f64, origin: Origin) {
        if mpx.is_empty() {
            return;
        }
        self.outlets.each(|outlet| outlet.mpx(mpx, rate_hz));
        self.pilot.get_or_insert_with(|| PilotDetector::new(rate_hz, origin)).process(mpx);
        if !self.outlets.wants().sound {
            self.stereo = None;
            return;
        }
        let make = || StereoDecoder::new(rate_hz, origin, self.deemphasis_us);
        let stereo = self.stereo.get_or_insert_with(make);
        stereo.force_mono(self.is_mono_forced);
        stereo.process(mpx, &mut self.sound);
        self.pass_sound();
    }

    pub(crate) fn group(
        &mut self,
        reception: &Reception,
        decoded: &Decoded,
        station: Option<&StationState>,
        now_s: f64,
    ) {
        if reception.group != RawGroup::default() {
            self.last_group = Some((now_s, reception.ebn0_db));
        }
        self.outlets.each(|outlet| outlet.group(reception, decoded, station));
    }

    pub(crate) fn is_tick_due(&self, now_s: f64) -> bool {
        !self.outlets.is_empty() && now_s >= self.next_tick_s
    }

    pub(crate) fn tick(&mut self, now_s: f64, snapshot: Snapshot) -> Result<()> {
        if now_s >= self.next_tick_s {
            self.next_tick_s = now_s.max(self.next_tick_s + TICK.as_secs_f64());
        }
        let mut ebn0_db = None;
        let mut silence = None;
        match self.last_group {
            _ if snapshot.is_stalled => silence = Some("no samples are coming".into()),
            Some((then_s, db)) if now_s - then_s < STALE_S => ebn0_db = db,
            Some((then_s, _)) => {
                silence = Some(format!("no RDS for {} s", (now_s - then_s) as u64))
            }
            None => silence = snapshot.diagnosis.map(|reason| format!("no RDS yet: {reason}")),
        }
        let mut findings = snapshot.receiver.map(Receiver::findings).unwrap_or_default();
        if snapshot.effort < Effort::Full && !findings.contains(&Finding::StagesShed) {
            findings.push(Finding::StagesShed);
        }
        self.outlets.tick(&Status {
            time_s: now_s,
            level_dbfs: snapshot.receiver.and_then(Receiver::level_dbfs),
            ebn0_db,
            is_stereo: self.pilot.as_ref().is_some_and(PilotDetector::is_present),
            findings: &findings,
            station: snapshot.station,
            silence: silence.as_deref(),
        })
    }

    pub(crate) fn end_sound(&mut self) {
        if let Some(stereo) = self.stereo.take() {
            stereo.finish(&mut self.sound);
            self.pass_sound();
        }
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.end_sound();
        self.outlets.finish()
    }

    fn pass_sound(&mut self) {
        if !self.sound.is_empty() {
            self.has_made_sound = true;
            self.outlets.each(|outlet| outlet.sound(&self.sound));
            self.sound.clear();
        }
    }
}
