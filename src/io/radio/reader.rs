//! The thread that keeps up with a radio, counts what is lost, and brings back a lost device.

use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, TryRecvError, TrySendError};
use std::time::{Duration, Instant};

use super::device::{Continuity, Device, Error, Stale};
use super::drivers;
use super::settings::Settings;
use crate::io::source::StreamInfo;

/// With blocks of this size, the queue holds two seconds at 1 MS/s.
pub(super) const QUEUE_BLOCKS: usize = 128;
const BLOCK_VALUES: usize = 32 * 1024;
/// The driver of an unplugged RTL-SDR reports nothing but time-outs.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(3);
const MIN_RETRY_PAUSE: Duration = Duration::from_millis(100);
const MAX_RETRY_PAUSE: Duration = Duration::from_secs(2);
const WARNING_INTERVAL: Duration = Duration::from_secs(10);
const FULL_QUEUE_PAUSE: Duration = Duration::from_millis(2);

pub(super) enum Message {
    Samples(Vec<f32>),
    /// What follows is of the new frequency.
    Tuned(Result<(), Error>),
}

/// The [`Radio`](super::source::Radio) has been dropped.
struct Closed;

pub(super) struct Reader {
    settings: Settings,
    rate_hz: f64,
    center_hz: f64,
    retunes: Receiver<f64>,
    queue: SyncSender<Message>,
    /// When a radio would have delivered the samples queued so far.
    due: Instant,
    is_dropping: bool,
    overruns: u64,
    last_warning: Option<Instant>,
}

impl Reader {
    pub(super) fn new(
        settings: Settings,
        info: &StreamInfo,
        retunes: Receiver<f64>,
        queue: SyncSender<Message>,
    ) -> Self {
        Self {
            settings,
            rate_hz: info.rate_hz,
            center_hz: info.center_hz.unwrap_or_default(),
            retunes,
            queue,
            due: Instant::now(),
            is_dropping: false,
            overruns: 0,
            last_warning: None,
        }
    }

    pub(super) fn run(mut self, mut device: Box<dyn Device>, mut stale: Stale) {
        let notify = self.settings.notify;
        // A device is closed before it is opened again, or SoapySDR would hand back the dead one.
        while let Ok(cause) = self.stream(device, stale) {
            notify(&format!("warning: lost the radio ({cause}); trying again"));
            let Ok(reopened) = self.reopen() else { break };
            device = reopened.0;
            stale = reopened.1;
            notify("the radio is back");
        }
        if self.overruns > 0 {
            notify(&format!("overruns in all: {}", self.overruns));
        }
    }

    /// Passes samples on until the device is lost, and returns why it was.
    fn stream(&mut self, mut device: Box<dyn Device>, mut stale: Stale) -> Result<Error, Closed> {
        let mut block = Vec::new();
        let mut tuned = Instant::now();
        let mut heard = tuned;
        self.due = tuned;
        loop {
            match self.retunes.try_recv() {
                Ok(center_hz) => {
                    let result = device.tune(center_hz).map(|after_tuning| {
                        self.center_hz = center_hz;
                        stale = after_tuning;
                    });
                    self.queue.send(Message::Tuned(result)).map_err(|_| Closed)?;
                    block.clear();
                    tuned = Instant::now();
                    heard = tuned;
                    self.due = tuned;
                }
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Disconnected) => return Err(Closed),
            }
            let (held, is_stale) = (block.len(), tuned.elapsed() < stale.time);
            let outcome = device.read(&mut block);
            let has_paused = block.len() == held;
            let skipped = if is_stale { block.len() } else { block.len().min(2 * stale.frames) };
            block.drain(..skipped);
            stale.frames = stale.frames.saturating_sub(skipped / 2);
            if block.len() >= BLOCK_VALUES || has_paused && !block.is_empty() {
                self.enqueue(std::mem::replace(&mut block, Vec::with_capacity(BLOCK_VALUES)))?;
            }
            match outcome {
                Err(cause) => return Ok(cause),
                Ok(Continuity::Overrun) => self.count_overrun(),
                Ok(Continuity::Unbroken) => {}
            }
            if !has_paused {
                heard = Instant::now();
            } else if heard.elapsed() > SILENCE_TIMEOUT {
                return Ok(Error(format!("no samples for {SILENCE_TIMEOUT:?}")));
            }
        }
    }

    /// Drops the block if the queue is full, unless the device runs ahead of the clock, as one that
    /// replays a file does, and so can wait.
    fn enqueue(&mut self, block: Vec<f32>) -> Result<(), Closed> {
        self.due += Duration::from_secs_f64(block.len() as f64 / 2.0 / self.rate_hz);
        let mut message = Message::Samples(block);
        let was_dropping = std::mem::take(&mut self.is_dropping);
        loop {
            match self.queue.try_send(message) {
                Ok(()) => return Ok(()),
                Err(TrySendError::Disconnected(_)) => return Err(Closed),
                Err(TrySendError::Full(unsent)) if Instant::now() < self.due => message = unsent,
                Err(TrySendError::Full(_)) => break,
            }
            std::thread::sleep(FULL_QUEUE_PAUSE);
        }
        self.is_dropping = true;
        if !was_dropping {
            self.count_overrun();
        }
        Ok(())
    }

    fn count_overrun(&mut self) {
        self.overruns += 1;
        if self.last_warning.is_none_or(|last| last.elapsed() > WARNING_INTERVAL) {
            self.last_warning = Some(Instant::now());
            let count = self.overruns;
            (self.settings.notify)(&format!(
                "warning: overrun {count}: samples came faster than they were used"
            ));
        }
    }

    fn reopen(&mut self) -> Result<(Box<dyn Device>, Stale), Closed> {
        let mut pause = MIN_RETRY_PAUSE;
        loop {
            match self.retunes.recv_timeout(pause) {
                Ok(center_hz) => {
                    self.center_hz = center_hz;
                    self.queue.send(Message::Tuned(Ok(()))).map_err(|_| Closed)?;
                }
                Err(RecvTimeoutError::Timeout) => pause = MAX_RETRY_PAUSE.min(2 * pause),
                Err(RecvTimeoutError::Disconnected) => return Err(Closed),
            }
            if let Ok(mut device) = drivers::open(&self.settings)
                && device.rate_hz() == self.rate_hz
                && let Ok(stale) = device.tune(self.center_hz)
            {
                return Ok((device, stale));
            }
        }
    }
}
