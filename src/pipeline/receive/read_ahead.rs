//! Reads a pipe on a thread of its own, so that a radio behind it loses nothing while the front end
//! is busy with a long step.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::io::source::{Source, StreamInfo};

/// The most that waits in the queue, as a time and as values.
const QUEUE_S: f64 = 4.0;
const MAX_QUEUE_VALUES: usize = 32 << 20;
/// A pipe that runs this far ahead of the clock holds a file. It needs no thread, and would only
/// fill the queue. The bounds exceed the blocks in which radios' programs write, and save memory.
const FILE_LEAD_S: f64 = 0.5;
const MIN_FILE_LEAD_VALUES: f64 = 600e3;
const MAX_FILE_LEAD_VALUES: f64 = 4e6;
/// No radio's crystal runs this fast.
const MAX_RADIO_SPEED: f64 = 1.002;
/// A pipe that gives nothing for this long gives an empty piece, as a silent radio does.
const SILENCE: Duration = Duration::from_secs(1);
const FULL_QUEUE_PAUSE: Duration = Duration::from_millis(5);

enum Message {
    Samples(Vec<f32>),
    Failed(io::Error),
    /// The rest is to be read without the thread.
    HandedBack(Box<dyn Source>),
}

/// What the thread shares.
#[derive(Default)]
pub(super) struct PipeState {
    queued_values: AtomicUsize,
    is_done: AtomicBool,
}

impl PipeState {
    /// Whether nothing is lost by being slow: the pipe holds a file, or has ended.
    pub(super) fn can_wait(&self) -> bool {
        self.is_done.load(Ordering::Relaxed)
    }
}

pub(super) struct ReadAhead {
    info: StreamInfo,
    messages: Receiver<Message>,
    state: Arc<PipeState>,
    piece: Vec<f32>,
    direct: Option<Box<dyn Source>>,
}

impl ReadAhead {
    pub(super) fn new(source: Box<dyn Source>) -> Self {
        let info = source.info().clone();
        let (sender, messages) = mpsc::channel();
        let state = Arc::new(PipeState::default());
        let shared = Arc::clone(&state);
        std::thread::spawn(move || {
            fill(source, &sender, &shared);
            shared.is_done.store(true, Ordering::Relaxed);
        });
        Self { info, messages, state, piece: Vec::new(), direct: None }
    }

    pub(super) fn state(&self) -> Arc<PipeState> {
        Arc::clone(&self.state)
    }
}

impl Source for ReadAhead {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        if self.direct.is_none() {
            match self.messages.recv_timeout(SILENCE) {
                Ok(Message::Samples(samples)) => {
                    self.state.queued_values.fetch_sub(samples.len(), Ordering::Relaxed);
                    self.piece = samples;
                }
                Ok(Message::Failed(error)) => return Err(error),
                Ok(Message::HandedBack(source)) => self.direct = Some(source),
                Err(RecvTimeoutError::Timeout) => self.piece.clear(),
                Err(RecvTimeoutError::Disconnected) => return Ok(None),
            }
        }
        match &mut self.direct {
            Some(source) => source.read(),
            None => Ok(Some(&self.piece)),
        }
    }
}

fn fill(mut source: Box<dyn Source>, sender: &Sender<Message>, state: &Arc<PipeState>) {
    let values_per_second = source.info().rate_hz * source.info().frame_len() as f64;
    let room = MAX_QUEUE_VALUES.min((QUEUE_S * values_per_second) as usize);
    let file_lead =
        (FILE_LEAD_S * values_per_second).clamp(MIN_FILE_LEAD_VALUES, MAX_FILE_LEAD_VALUES);
    let mut start = None;
    let mut values = 0.0;
    loop {
        let samples = match source.read() {
            Ok(Some(samples)) => samples.to_vec(),
            Ok(None) => return,
            Err(error) => return drop(sender.send(Message::Failed(error))),
        };
        values += samples.len() as f64;
        state.queued_values.fetch_add(samples.len(), Ordering::Relaxed);
        if sender.send(Message::Samples(samples)).is_err() {
            return;
        }
        let elapsed_s = start.get_or_insert_with(Instant::now).elapsed().as_secs_f64();
        if values > MAX_RADIO_SPEED * elapsed_s * values_per_second + file_lead {
            return drop(sender.send(Message::HandedBack(source)));
        }
        while state.queued_values.load(Ordering::Relaxed) > room && Arc::strong_count(state) > 1 {
            std::thread::sleep(FULL_QUEUE_PAUSE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::io::format::Signal;

    /// Gives numbered pieces, and tells of each.
    struct Numbered {
        info: StreamInfo,
        piece: Vec<f32>,
        count: usize,
        given: Sender<usize>,
    }

    impl Source for Numbered {
        fn info(&self) -> &StreamInfo {
            &self.info
        }

        fn read(&mut self) -> io::Result<Option<&[f32]>> {
            self.count += 1;
            self.piece.fill(self.count as f32);
            let _ = self.given.send(self.count);
            Ok((self.count <= 100).then_some(&self.piece))
        }
    }

    #[test]
    fn reads_while_its_user_is_busy_and_loses_nothing_when_it_hands_back() {
        let (given, told) = mpsc::channel();
        let info = StreamInfo::new(Signal::Iq, 1e6, true);
        let source = Numbered { info, piece: vec![0.0; 20_000], count: 0, given };
        let mut reader = ReadAhead::new(Box::new(source));
        assert_eq!(told.iter().nth(24), Some(25));
        let mut numbers = Vec::new();
        while let Some(piece) = reader.read().unwrap() {
            numbers.extend(piece.first().map(|number| *number as usize));
        }
        assert_eq!(numbers, Vec::from_iter(1..=100));
    }
}
