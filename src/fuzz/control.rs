//! Fuzz targets for what sets a transmitter.

use super::reception::print;
use crate::io::text;
use crate::rds::control::{Frame, Framer, Interpreter, Message, Outcome, UecpSettings};
use crate::rds::tx::Scheduler;
use crate::rds::{RawGroup, Station};

/// An interpreter, and the scheduler that must take whatever that has accepted.
struct Rig {
    interpreter: Interpreter,
    scheduler: Scheduler,
}

impl Rig {
    fn new() -> Self {
        let station = Station::new(1);
        let interpreter = Interpreter::new(&station, &UecpSettings::default());
        Self { interpreter, scheduler: Scheduler::new(&station, None) }
    }

    fn run(&mut self, interpret: impl FnOnce(&mut Interpreter) -> Outcome) -> Outcome {
        let outcome = interpret(&mut self.interpreter);
        if let Some(command) = &outcome.command {
            assert_eq!(self.scheduler.apply(command), Ok(()));
        }
        assert_eq!(self.scheduler.station(), self.interpreter.station());
        for _ in 0..5 {
            self.scheduler.next_group();
        }
        outcome
    }

    fn stream(&mut self, bytes: &[u8]) {
        let mut framer = Framer::default();
        let mut messages: Vec<_> = bytes.iter().filter_map(|byte| framer.push(*byte)).collect();
        messages.extend(framer.finish());
        for message in messages {
            self.run(|interpreter| match &message {
                Message::Line(line) => interpreter.line(&text::guess_line(line)),
                Message::LongLine(start) => interpreter.long_line(start),
                Message::Frame(stuffed) => interpreter.frame(stuffed, false),
                Message::BrokenFrame(stuffed) => interpreter.frame(stuffed, true),
            });
        }
    }
}

/// What a control port may be sent, in any spelling, and a now-playing file.
pub(super) fn commands(bytes: &[u8]) {
    let mut rig = Rig::new();
    rig.stream(bytes);
    let outcome = rig.run(|interpreter| interpreter.now_playing(&text::guess(bytes)));
    assert_eq!(outcome.refusal, None);
}

/// Messages of UECP, each after a byte with its length. They get their CRC here.
pub(super) fn uecp(mut bytes: &[u8]) {
    let mut rig = Rig::new();
    while let Some((length, rest)) = bytes.split_first() {
        let (message, rest) = rest.split_at(rest.len().min(usize::from(*length)));
        rig.stream(&Frame { message: message.into(), ..Frame::default() }.build());
        bytes = rest;
    }
}

pub(super) fn station(bytes: &[u8]) {
    if let Ok(station) = Station::from_toml(&String::from_utf8_lossy(bytes)) {
        let mut scheduler = Scheduler::new(&station, None);
        print((0..40).map(|_| RawGroup::from(scheduler.next_group()).into()));
    }
}
