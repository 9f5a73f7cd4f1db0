//! What the decoders give out.

use std::io;

/// What a track says of itself. Empty is unknown.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Tags {
    pub(crate) artist: String,
    pub(crate) title: String,
}

impl Tags {
    /// From `Artist - Title`, or a title alone.
    pub(crate) fn from_label(label: &str) -> Self {
        let (artist, title) = label.split_once(" - ").unwrap_or(("", label));
        Self { artist: artist.trim().into(), title: title.trim().into() }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.artist.is_empty() && self.title.is_empty()
    }
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// This track cannot be played, and the next may.
    #[error("{0}")]
    Unplayable(String),
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The listener wants no more.
    #[error("the transmitter has stopped")]
    Closed,
}

impl Failure {
    pub(super) fn unplayable(reason: impl ToString) -> Self {
        Self::Unplayable(reason.to_string())
    }
}

pub(crate) trait Listener {
    /// The samples from here on are of a new track.
    fn start_track(&mut self, tags: Tags);

    /// Whole frames, with full scale at 1.
    fn play(&mut self, samples: &[f32], channels: usize, rate_hz: f64) -> Result<(), Failure>;

    /// A track, or the rest of one, was passed over.
    fn skip(&mut self, reason: String);
}
