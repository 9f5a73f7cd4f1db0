//! What a run of the transmitter is asked to do.

use std::path::PathBuf;

use super::audio::AudioInput;
use super::destination::Destination;
use crate::io::format::SignalFormat;
use crate::pipeline::control::ControlSettings;
use crate::rds::Station;
use crate::rds::tx::TransmitOptions;

pub(crate) struct Job {
    pub(crate) content: Content,
    pub(crate) audio: Option<AudioInput>,
    /// A multiplex to add the RDS to.
    pub(crate) mix: Option<PathBuf>,
    pub(crate) options: TransmitOptions,
    pub(crate) destination: Destination,
    pub(crate) format: Format,
    pub(crate) rate_hz: Option<f64>,
    /// In IQ, how far above the middle the station lies.
    pub(crate) offset_hz: f64,
    pub(crate) seconds: Option<f64>,
    /// Keeps `seconds` to the sample, in place of whole groups that loop.
    pub(crate) is_exact: bool,
    /// Plays the audio or the log again at its end.
    pub(crate) repeats: bool,
    pub(crate) is_realtime: bool,
}

/// Where the groups come from.
pub(crate) enum Content {
    Station(Box<Station>, ControlSettings),
    Log(PathBuf),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Signal(SignalFormat),
    Bits,
    Hex,
}

impl Format {
    pub(crate) fn is_iq(self) -> bool {
        use SignalFormat::{Cf32, Cs8, Cs16, Cu8, IqWav, Sigmf};
        matches!(self, Self::Signal(Cu8 | Cs8 | Cs16 | Cf32 | IqWav | Sigmf))
    }
}

impl Job {
    /// Whether the signal is heard as it is made, so that it must not wait for its inputs.
    pub(super) fn is_on_air(&self) -> bool {
        self.is_realtime || self.destination.is_stream()
    }

    pub(super) fn takes_changes(&self) -> bool {
        matches!(&self.content, Content::Station(_, control) if control.takes_changes())
    }
}
