//! What a sound card is asked for.

/// A card, and the signal that it is to play.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    /// `None` is the system's default.
    pub(crate) name: Option<&'a str>,
    pub(crate) rate_hz: u32,
    /// 1 or 2. One channel goes to both of a stereo card.
    pub(crate) channels: u16,
    /// Whether the system may convert to another rate. That would take the RDS out of a multiplex.
    pub(crate) may_resample: bool,
}

impl Request<'_> {
    /// What the card holds. More rides out longer hiccups, and delays the signal.
    pub(super) const BUFFER_S: f64 = 0.2;

    pub(super) fn wrong_rate(&self, own_rates: &str) -> std::io::Error {
        std::io::Error::other(format!("it runs at {own_rates} Hz, and not at {} Hz", self.rate_hz))
    }
}

/// The samples for a card with `card_channels`. A mono card gets the mean, and any channels past
/// the first two get silence.
pub(super) fn spread(
    samples: &[f32],
    channels: usize,
    card_channels: usize,
) -> impl Iterator<Item = f32> {
    samples.chunks_exact(channels).flat_map(move |frame| {
        let (left, right) = (frame[0], frame[channels - 1]);
        (0..card_channels).map(move |channel| match channel {
            0 if card_channels == 1 => (left + right) / 2.0,
            0 => left,
            1 => right,
            _ => 0.0,
        })
    })
}
