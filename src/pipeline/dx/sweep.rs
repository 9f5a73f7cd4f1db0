//! One client's sweeps of the band.

use std::sync::mpsc::TryRecvError;

use super::dial::Dial;
use crate::io::note::note;
use crate::pipeline::receive::{Answer, Level, LevelSweep, Remote};
use crate::report::dx;

/// Where a client asks for an automatic width, or names none.
const USUAL_BANDWIDTH_HZ: u32 = 100_000;

pub(super) struct Sweep {
    pub(super) first_khz: u32,
    pub(super) last_khz: u32,
    pub(super) step_khz: u32,
    pub(super) bandwidth_hz: u32,
    pub(super) repeats: bool,
    answer: Option<Answer<Vec<Level>>>,
}

impl Sweep {
    pub(super) fn new() -> Self {
        Self {
            first_khz: 87_500,
            last_khz: 108_000,
            step_khz: 100,
            bandwidth_hz: 0,
            repeats: false,
            answer: None,
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.answer.is_some()
    }

    /// One that is running is not started again.
    pub(super) fn start(&mut self, remote: &Remote, dial: &Dial) {
        if self.is_running() {
            return;
        }
        let bandwidth_hz =
            if self.bandwidth_hz == 0 { USUAL_BANDWIDTH_HZ } else { self.bandwidth_hz };
        self.answer = Some(remote.levels(LevelSweep {
            first_hz: dial.hz_of(self.first_khz),
            last_hz: dial.hz_of(self.last_khz),
            step_hz: f64::from(self.step_khz) * 1e3,
            bandwidth_hz: bandwidth_hz.into(),
        }));
    }

    /// The line of a sweep that has ended.
    pub(super) fn poll(&mut self, remote: &Remote, dial: &Dial) -> Option<String> {
        let result = match self.answer.as_ref()?.try_recv() {
            Ok(Ok(levels)) if levels.is_empty() => Err("the input holds none of that range".into()),
            Ok(result) => result,
            Err(TryRecvError::Empty) => return None,
            Err(TryRecvError::Disconnected) => Err("the receiver has dropped it".into()),
        };
        self.answer = None;
        match result {
            Ok(levels) => {
                if self.repeats {
                    self.start(remote, dial);
                }
                Some(dx::xdr_sweep(levels.iter().map(|it| (dial.khz_of(it.frequency_hz), it.dbfs))))
            }
            Err(reason) => {
                note!("biphase: XDR: cannot sweep: {reason}");
                // XDR-GTK stays locked until it gets some sweep.
                Some(dx::xdr_sweep([self.first_khz, self.last_khz].map(|khz| (khz, f64::MIN))))
            }
        }
    }
}
