//! What the receiver makes of each packet.

use super::packet::{Digest, Frame, Packet};
use super::reply::{MAX_TRIES, Reply};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Totals {
    /// Of data, repeats included.
    pub(crate) packets: u64,
    pub(crate) damaged: u64,
    /// Damaged, and not asked for again.
    pub(crate) lost: u64,
    /// The closing packet has come, and the file matches it.
    pub(crate) whole: bool,
}

pub(crate) struct Receiver {
    retry: bool,
    failed_tries: u32,
    digest: Digest,
    pub(crate) totals: Totals,
}

impl Receiver {
    pub(crate) fn new(retry: bool) -> Self {
        Self { retry, failed_tries: 0, digest: Digest::EMPTY, totals: Totals::default() }
    }

    /// The reply, and the packet if it passed its check.
    pub(crate) fn process<'a>(&mut self, frame: &'a Frame) -> (Reply, Option<Packet<'a>>) {
        self.totals.packets += u64::from(!frame.is_closing());
        let Some(packet) = frame.check() else { return (self.damaged(), None) };
        self.failed_tries = 0;
        if !packet.last {
            self.digest.add(packet.data);
            return (Reply::Accepted, Some(packet));
        }
        self.totals.whole = self.totals.lost == 0 && packet.data == self.digest.bytes();
        (if self.totals.whole { Reply::Accepted } else { Reply::Lost }, Some(packet))
    }

    fn damaged(&mut self) -> Reply {
        self.totals.damaged += 1;
        self.failed_tries = self.failed_tries.saturating_add(1);
        // Once a packet is lost, no repeat can make the file whole.
        if self.retry && self.totals.lost == 0 && self.failed_tries < MAX_TRIES {
            return Reply::Again;
        }
        self.totals.lost += 1;
        Reply::Lost
    }
}
