//! A reader on a thread of its own, so that a stall cannot stop the signal.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::piece::{Message, Supply};
use super::reader::{Programme, Reader};

pub(crate) struct ReaderThread {
    messages: Receiver<Message>,
    gate: Arc<Gate>,
    start: Instant,
}

/// Holds the reader back while it is as far ahead as it may be.
#[derive(Default)]
struct Gate {
    /// Seconds of audio.
    totals: Mutex<Totals>,
    opened: Condvar,
}

#[derive(Default)]
struct Totals {
    sent_s: f64,
    allowed_s: f64,
}

impl ReaderThread {
    pub(super) fn start(programme: Programme, is_endless: bool) -> Self {
        let (sender, messages) = mpsc::channel();
        let gate = Arc::new(Gate::default());
        let own_gate = Arc::clone(&gate);
        std::thread::spawn(move || {
            let mut send = |message| {
                let seconds =
                    if let Message::Piece(piece) = &message { piece.seconds() } else { 0.0 };
                let is_wanted = sender.send(message).is_ok();
                own_gate.pass(seconds);
                is_wanted
            };
            let result = Reader::new(&programme, is_endless, &mut send).run();
            let _ = sender.send(Message::End(result));
        });
        Self { messages, gate, start: Instant::now() }
    }
}

impl Gate {
    fn pass(&self, seconds: f64) {
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.sent_s += seconds;
        drop(self.opened.wait_while(totals, |totals| totals.sent_s > totals.allowed_s));
    }
}

impl Supply for ReaderThread {
    fn now_s(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    fn allow(&mut self, total_s: f64) {
        let mut totals = self.gate.totals.lock().unwrap_or_else(PoisonError::into_inner);
        if totals.allowed_s < totals.sent_s && totals.sent_s <= total_s {
            self.gate.opened.notify_one();
        }
        totals.allowed_s = total_s;
    }

    fn receive(&mut self, deadline_s: f64) -> Option<Message> {
        let timeout = Duration::from_secs_f64((deadline_s - self.now_s()).max(0.0));
        match self.messages.recv_timeout(timeout) {
            Ok(message) => Some(message),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Message::End(Err(anyhow::anyhow!("the audio's reader has failed"))))
            }
        }
    }
}
