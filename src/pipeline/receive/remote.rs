//! Requests from outlets to the running receiver.

use std::sync::mpsc::{self, Receiver, SyncSender};

/// Requests that may wait for the receiver. More are dropped.
const MAX_WAITING: usize = 64;
/// In one sweep of levels.
const MAX_SWEEP_POINTS: usize = 10_000;

/// Gives one answer: the result, or a sentence on why not. It may be dropped unread. If the
/// receiver has ended or is swamped, it closes with no answer.
pub(crate) type Answer<T> = Receiver<Result<T, String>>;
pub(crate) type Reply<T> = SyncSender<Result<T, String>>;

/// The frequencies at which to measure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LevelSweep {
    pub(crate) first_hz: f64,
    pub(crate) last_hz: f64,
    pub(crate) step_hz: f64,
    /// The width over which each level is summed.
    pub(crate) bandwidth_hz: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Level {
    pub(crate) frequency_hz: f64,
    pub(crate) dbfs: f64,
}

pub(crate) enum Request {
    Tune { frequency_hz: f64, reply: Reply<()> },
    Levels { sweep: LevelSweep, reply: Reply<Vec<Level>> },
    Deemphasis { microseconds: f64 },
    ForceMono(bool),
}

/// No method waits.
#[derive(Clone)]
pub(crate) struct Remote(SyncSender<Request>);

pub(crate) struct Requests {
    sender: SyncSender<Request>,
    receiver: Receiver<Request>,
}

impl Remote {
    /// On success every outlet is told, even if the frequency is the same.
    pub(crate) fn tune(&self, frequency_hz: f64) -> Answer<()> {
        let (reply, answer) = mpsc::sync_channel(1);
        self.send(Request::Tune { frequency_hz, reply });
        answer
    }

    /// Frequencies outside a recording are left out. A radio leaves its station meanwhile.
    pub(crate) fn levels(&self, sweep: LevelSweep) -> Answer<Vec<Level>> {
        let (reply, answer) = mpsc::sync_channel(1);
        self.send(Request::Levels { sweep, reply });
        answer
    }

    /// 50 or 75, or 0 for none.
    pub(crate) fn set_deemphasis(&self, microseconds: f64) {
        self.send(Request::Deemphasis { microseconds });
    }

    pub(crate) fn force_mono(&self, is_forced: bool) {
        self.send(Request::ForceMono(is_forced));
    }

    fn send(&self, request: Request) {
        // Dropping the request closes its answer.
        let _ = self.0.try_send(request);
    }
}

impl Requests {
    pub(crate) fn new() -> Self {
        let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
        Self { sender, receiver }
    }

    pub(crate) fn remote(&self) -> Remote {
        Remote(self.sender.clone())
    }

    pub(crate) fn next(&self) -> Option<Request> {
        self.receiver.try_recv().ok()
    }
}

impl LevelSweep {
    pub(crate) fn frequencies_hz(&self) -> Result<Vec<f64>, String> {
        let steps = ((self.last_hz - self.first_hz) / self.step_hz + 1e-6).floor();
        let is_sound = self.step_hz > 0.0 && self.bandwidth_hz > 0.0;
        if !is_sound || !(0.0..MAX_SWEEP_POINTS as f64).contains(&steps) {
            return Err(format!("a sweep must go upwards, in at most {MAX_SWEEP_POINTS} steps"));
        }
        Ok((0..=steps as usize).map(|step| self.first_hz + step as f64 * self.step_hz).collect())
    }
}
