//! The queue from the thread that reads a radio to the one that uses its samples.

use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::time::{Duration, Instant};

use jiff::{SignedDuration, Timestamp};

use super::device::Error;
use crate::io::source::Notify;

const BLOCK_VALUES: usize = 32 * 1024;
/// Longer rides out longer stalls of the user of the samples, and takes more memory.
const QUEUE_S: f64 = 2.0;
/// 64 MiB.
const MAX_QUEUE_BLOCKS: usize = 512;
const WARNING_INTERVAL: Duration = Duration::from_secs(10);
const FULL_QUEUE_PAUSE: Duration = Duration::from_millis(2);

pub(super) enum Message {
    Samples(Block),
    /// The answer to a retune. If it is good, what follows is of the new frequency.
    Tuned(Result<(), Error>),
}

pub(super) struct Block {
    pub(super) samples: Vec<f32>,
    /// When its first sample came, if it does not follow on from the block before.
    pub(super) resumed: Option<Timestamp>,
}

/// The other end of the queue has been dropped.
pub(super) struct Closed;

/// Gathers samples into blocks, and counts what does not fit.
pub(super) struct Queue {
    sender: SyncSender<Message>,
    rate_hz: f64,
    notify: Notify,
    pending: Vec<f32>,
    /// When a radio would have delivered the samples queued so far.
    due: Instant,
    follows_gap: bool,
    is_dropping: bool,
    overruns: u64,
    last_warning: Option<Instant>,
}

impl Queue {
    pub(super) fn new(rate_hz: f64, notify: Notify) -> (Self, Receiver<Message>) {
        let blocks = (2.0 * QUEUE_S * rate_hz / BLOCK_VALUES as f64).ceil() as usize;
        let (sender, messages) = mpsc::sync_channel(blocks.min(MAX_QUEUE_BLOCKS));
        let queue = Self {
            sender,
            rate_hz,
            notify,
            pending: Vec::with_capacity(BLOCK_VALUES),
            due: Instant::now(),
            follows_gap: true,
            is_dropping: false,
            overruns: 0,
            last_warning: None,
        };
        (queue, messages)
    }

    pub(super) fn push(&mut self, mut samples: &[f32]) -> Result<(), Closed> {
        while let Some((head, rest)) = samples.split_at_checked(BLOCK_VALUES - self.pending.len()) {
            self.pending.extend(head);
            self.flush()?;
            samples = rest;
        }
        self.pending.extend(samples);
        Ok(())
    }

    /// Drops the block if the queue is full, unless the device runs ahead of the clock, as one that
    /// replays a file does, and so can wait.
    pub(super) fn flush(&mut self) -> Result<(), Closed> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let samples = std::mem::replace(&mut self.pending, Vec::with_capacity(BLOCK_VALUES));
        let seconds = samples.len() as f64 / 2.0 / self.rate_hz;
        self.due += Duration::from_secs_f64(seconds);
        let began = || Timestamp::now() - SignedDuration::from_secs_f64(seconds);
        let resumed = self.follows_gap.then(began);
        let is_sent = self.send_when_due(Message::Samples(Block { samples, resumed }))?;
        if !is_sent && !self.is_dropping {
            self.count_overrun();
        }
        self.is_dropping = !is_sent;
        self.follows_gap = !is_sent;
        Ok(())
    }

    fn send_when_due(&self, mut message: Message) -> Result<bool, Closed> {
        loop {
            match self.sender.try_send(message) {
                Ok(()) => return Ok(true),
                Err(TrySendError::Disconnected(_)) => return Err(Closed),
                Err(TrySendError::Full(_)) if Instant::now() >= self.due => return Ok(false),
                Err(TrySendError::Full(unsent)) => message = unsent,
            }
            std::thread::sleep(FULL_QUEUE_PAUSE);
        }
    }

    /// What is pushed next does not follow on from what was pushed last.
    pub(super) fn mark_gap(&mut self) -> Result<(), Closed> {
        self.flush()?;
        self.follows_gap = true;
        self.due = Instant::now();
        Ok(())
    }

    pub(super) fn answer_retune(&mut self, result: Result<(), Error>) -> Result<(), Closed> {
        self.pending.clear();
        self.sender.send(Message::Tuned(result)).map_err(|_| Closed)?;
        self.mark_gap()
    }

    pub(super) fn count_overrun(&mut self) {
        self.overruns += 1;
        if self.last_warning.is_none_or(|last| last.elapsed() > WARNING_INTERVAL) {
            self.last_warning = Some(Instant::now());
            let count = self.overruns;
            (self.notify)(&format!(
                "warning: overrun {count}: samples came faster than they were used"
            ));
        }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        if self.overruns > 0 {
            (self.notify)(&format!("overruns in all: {}", self.overruns));
        }
    }
}
