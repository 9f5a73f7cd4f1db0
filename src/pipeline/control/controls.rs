//! The queue between those who send commands and the transmitter.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::status::Status;
use crate::io::note::note;
use crate::io::text;
use crate::rds::Station;
use crate::rds::control::{Command, Interpreter, Message, Outcome};

/// Past this, the commands that wait become one.
const MAX_WAITING: usize = 256;

/// The source of a transmitter's commands. Its clones share one queue.
#[derive(Clone)]
pub(crate) struct Controls(Arc<Mutex<State>>);

struct State {
    /// Its station is as it will be when all that waits has been carried out.
    interpreter: Interpreter,
    waiting: VecDeque<Command>,
    status: Status,
}

impl Controls {
    pub(super) fn new(interpreter: Interpreter) -> Self {
        let state = State { interpreter, waiting: VecDeque::new(), status: Status::new() };
        Self(Arc::new(Mutex::new(state)))
    }

    /// The station with every command so far, to start a transmitter from.
    pub(crate) fn take_station(&self) -> Station {
        let mut state = self.lock();
        state.waiting.clear();
        state.interpreter.station().clone()
    }

    /// A command that has been checked. Never waits for one.
    pub(crate) fn next_command(&self) -> Option<Command> {
        self.lock().waiting.pop_front()
    }

    /// Puts a song on the air, fitted to RDS. With neither text, the default one comes back.
    pub(crate) fn now_playing(&self, artist: &str, title: &str) {
        self.submit("", |interpreter| interpreter.song(artist, title));
    }

    /// Adds a fact to the status, or replaces it.
    pub(crate) fn report(&self, key: &'static str, text: &str) {
        self.lock().status.facts.insert(key, text.into());
    }

    pub(super) fn file_changed(&self, name: &str, content: &str) {
        self.submit(&format!("{name}: "), |interpreter| interpreter.now_playing(content));
    }

    /// If it was asked for, the status is in the outcome's reply.
    pub(super) fn receive(&self, message: Message) -> Outcome {
        let mut outcome = self.submit("", |interpreter| match message {
            Message::Line(line) => interpreter.line(&text::guess_line(&line)),
            Message::LongLine(start) => interpreter.long_line(&start),
            Message::Frame(stuffed) => interpreter.frame(&stuffed, false),
            Message::BrokenFrame(stuffed) => interpreter.frame(&stuffed, true),
        });
        if outcome.wants_status {
            let state = self.lock();
            let status = state.status.to_json(state.interpreter.station());
            outcome.reply = format!("OK {status}\n").into();
        }
        outcome
    }

    /// `source` goes before each message about it.
    fn submit(&self, source: &str, interpret: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
        let mut state = self.lock();
        let mut outcome = interpret(&mut state.interpreter);
        state.status.count(&outcome);
        state.waiting.extend(outcome.command.take());
        if state.waiting.len() > MAX_WAITING {
            state.waiting = [Command::Replace(state.interpreter.station().clone().into())].into();
        }
        // The transmitter must not wait on a terminal.
        drop(state);
        if let Some(reason) = &outcome.refusal {
            note!("biphase: {source}command refused: {reason}");
        }
        for warning in &outcome.warnings {
            note!("biphase: warning: {source}{warning}");
        }
        outcome
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
