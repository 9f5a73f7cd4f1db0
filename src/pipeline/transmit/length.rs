//! When the signal ends.

use anyhow::{Result, ensure};

use super::job::{Content, Job};
use crate::io::note::note;
use crate::rds::rds2;
use crate::rds::waveform::GROUP_S;

const DEFAULT_SECONDS: f64 = 30.0;
/// Closing a loop rehearses every group first, which past this would delay the start.
const MAX_LOOP_S: f64 = 2.0 * 86_400.0;
/// A receiver that starts with the file may need the first pass to find its place.
const LOGO_PASSES: f64 = 2.2;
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
        let ends_with_audio = job.audio.as_ref().is_some_and(|audio| audio.ends_signal);
        let seconds = match job.seconds {
            Some(seconds) if ends_with_audio => return Ok(Self::Exactly { seconds }),
            Some(seconds) => seconds,
            None if job.is_on_air() && ends_with_audio => return Ok(Self::OfInput),
            None if job.is_on_air() => return Ok(Self::Endless),
            None if !is_from_input => DEFAULT_SECONDS.max(LOGO_PASSES * logo_pass_s(job)),
            None => {
                ensure!(!job.repeats, "--loop into a file needs --seconds");
                let seconds = job.audio.as_ref().and_then(|audio| audio.programme.seconds());
                let Some(seconds) = seconds else { return Ok(Self::OfInput) };
                ((seconds + AUDIO_TAIL_S) / GROUP_S).ceil() * GROUP_S
            }
        };
        if job.is_exact || job.mix.is_some() || job.takes_changes() || seconds > MAX_LOOP_S {
            return Ok(Self::Exactly { seconds });
        }
        Ok(Self::Loop { groups: whole_groups(seconds) })
    }

    pub(super) fn warn_if_short_for_logo(self, job: &Job) {
        let pass_s = logo_pass_s(job);
        if let Some(seconds) = self.seconds().filter(|seconds| *seconds < pass_s) {
            note!(
                "biphase: warning: the logo takes {pass_s:.1} s to send, and the signal lasts {seconds:.1} s"
            );
        }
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

/// With the group that may give way at the end of a loop.
fn logo_pass_s(job: &Job) -> f64 {
    job.options.logo.as_ref().map_or(0.0, |logo| rds2::pass_seconds(logo.len()) + GROUP_S)
}

fn whole_groups(seconds: f64) -> u64 {
    (seconds / GROUP_S).round().max(1.0) as u64
}
