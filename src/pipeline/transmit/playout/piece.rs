//! Audio on its way from a reader to the transmitter.

use crate::io::audio::Tags;

#[derive(Debug, Default)]
pub(crate) struct Piece {
    pub(super) samples: Vec<f32>,
    pub(super) channels: usize,
    pub(super) rate_hz: f64,
    /// Present on the first piece of a track.
    pub(super) new_track: Option<Tags>,
}

impl Piece {
    pub(super) fn seconds(&self) -> f64 {
        (self.samples.len() / self.channels) as f64 / self.rate_hz
    }
}

pub(crate) enum Message {
    Piece(Piece),
    /// Whether the reader depends on another program from here on.
    MayStall(bool),
    /// The last message.
    End(anyhow::Result<()>),
}

/// A reader and the clock, as the queue sees them.
pub(crate) trait Supply {
    /// Seconds on a steady clock.
    fn now_s(&self) -> f64;

    /// Lets the reader go on until it has given this much audio in all.
    fn allow(&mut self, total_s: f64);

    /// `None` if nothing has come by then.
    fn receive(&mut self, deadline_s: f64) -> Option<Message>;
}
