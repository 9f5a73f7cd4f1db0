//! When the signal ends.

use anyhow::{Result, ensure};

use super::job::{Content, Job};
use crate::rds::waveform::GROUP_S;

const DEFAULT_SECONDS: f64 = 30.0;
/// Closing a loop rehearses every group first, which past this would delay the start.
const MAX_LOOP_S: f64 = 2.0 * 86_400.0;
/// Room after the audio for the delay of the filters.
const AUDIO_TAIL_S: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Exactly {
        seconds: f64,
    },
    /// A whole number of groups, which join up when repeated.
    Loop {
        groups: u64,
    },
    /// With the audio, the multiplex or the log that it is made from.
    OfInput,
    Endless,
}

impl Length {
    pub(super) fn of(job: &Job) -> Result<Self> {
        let is_from_input =
            job.mix.is_some() || job.audio.is_some() || matches!(job.content, Content::Log(_));
        let seconds = match job.seconds {
            Some(seconds) => seconds,
            None if job.is_on_air() => return Ok(Self::Endless),
            None if !is_from_input => DEFAULT_SECONDS,
            None => {
                ensure!(!job.repeats, "--loop into a file needs --seconds");
                let Some(audio) = &job.audio else { return Ok(Self::OfInput) };
                let Some(seconds) = audio.seconds()? else { return Ok(Self::OfInput) };
                ((seconds + AUDIO_TAIL_S) / GROUP_S).ceil() * GROUP_S
            }
        };
        if job.is_exact || job.mix.is_some() || job.takes_changes() || seconds > MAX_LOOP_S {
            return Ok(Self::Exactly { seconds });
        }
        Ok(Self::Loop { groups: whole_groups(seconds) })
    }

    pub(super) fn seconds(self) -> Option<f64> {
        match self {
            Self::Exactly { seconds } => Some(seconds),
            Self::Loop { groups } => Some(groups as f64 * GROUP_S),
            Self::OfInput | Self::Endless => None,
        }
    }

    pub(super) fn groups(self) -> u64 {
        self.seconds().map_or(u64::MAX, whole_groups)
    }

    pub(super) fn samples(self, rate_hz: f64) -> u64 {
        self.seconds().map_or(u64::MAX, |seconds| (seconds * rate_hz).round() as u64)
    }
}

fn whole_groups(seconds: f64) -> u64 {
    (seconds / GROUP_S).round().max(1.0) as u64
}
