//! What a run of the transmitter is asked to do.

use std::path::PathBuf;

use biphase_dsp::pcm::Encoding;

use super::destination::Destination;
use super::mix::MixSettings;
use super::playout::AudioSettings;
use crate::io::format::SignalFormat;
use crate::pipeline::control::ControlSettings;
use crate::rds::Station;
use crate::rds::tx::TransmitOptions;

pub(crate) struct Job {
    pub(crate) content: Content,
    pub(crate) audio: Option<AudioSettings>,
    /// A multiplex to add the RDS to.
    pub(crate) mix: Option<MixSettings>,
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
    /// Whether the RDS clock is the system's, and not one that was given.
    pub(crate) follows_system_clock: bool,
    /// Of a WAV's samples.
    pub(crate) encoding: Encoding,
    /// Files that the settings came from.
    pub(crate) other_inputs: Vec<PathBuf>,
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
        self.audio.as_ref().is_some_and(|audio| audio.programme.sends_tags)
            || matches!(&self.content, Content::Station(_, control) if control.takes_changes())
    }

    pub(super) fn inputs(&self) -> Vec<PathBuf> {
        let mut inputs = self.other_inputs.clone();
        if let Content::Log(path) = &self.content {
            inputs.push(path.clone());
        }
        inputs.extend(self.mix.as_ref().map(|mix| mix.path.clone()));
        if let Some(audio) = &self.audio {
            inputs.extend(audio.programme.files());
            inputs.extend(audio.fallback.iter().flat_map(|fallback| fallback.files()));
        }
        inputs
    }

    pub(super) fn outputs(&self) -> Option<PathBuf> {
        let path = self.destination.path()?;
        let is_sigmf = self.format == Format::Signal(SignalFormat::Sigmf);
        Some(if is_sigmf {
            crate::io::sink::SampleFile::sigmf_data_path(path)
        } else {
            path.into()
        })
    }
}
