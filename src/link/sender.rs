//! What the sender puts in each packet, and what it makes of the reply.

use super::packet::{Digest, Frame, Packet};
use super::reply::{MAX_TRIES, Reply};

/// What follows from a reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Send the same frame again.
    Repeat,
    /// Go on to the next part of the file.
    Next,
    /// The closing packet has been answered.
    Finished { whole: bool },
    /// The receiver has asked for one packet more often than it may.
    GiveUp,
}

pub(crate) struct Sender {
    digest: Digest,
    tries: u32,
    is_closing: bool,
}

impl Sender {
    pub(crate) fn new() -> Self {
        Self { digest: Digest::EMPTY, tries: 0, is_closing: false }
    }

    /// The frame for the next part of the file. No data gives the closing packet.
    pub(crate) fn frame(&mut self, data: &[u8]) -> Frame {
        self.tries = 0;
        self.is_closing = data.is_empty();
        self.digest.add(data);
        if self.is_closing {
            Frame::new(Packet { data: &self.digest.bytes(), last: true })
        } else {
            Frame::new(Packet { data, last: false })
        }
    }

    pub(crate) fn process(&mut self, reply: Reply) -> Step {
        self.tries += 1;
        match reply {
            Reply::Again if self.tries < MAX_TRIES => Step::Repeat,
            Reply::Again => Step::GiveUp,
            _ if self.is_closing => Step::Finished { whole: reply == Reply::Accepted },
            _ => Step::Next,
        }
    }
}
