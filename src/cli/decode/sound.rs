//! The flags of the sound.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::cli::units;
use crate::fm::stereo_decoder::usual_deemphasis_us;
use crate::pipeline::receive::{GroupStream, Outlets, SoundOutlet, SoundTarget};

#[derive(clap::Args)]
pub(super) struct SoundArgs {
    /// Play the station on the sound card
    #[arg(long)]
    play: bool,

    /// Save its sound as a stereo WAV at 48 kHz; with -, the report goes to standard error
    #[arg(long, value_name = "FILE")]
    audio_out: Option<PathBuf>,

    /// De-emphasis in microseconds, or 0 for none [default: 50, or 75 with --rbds]
    #[arg(long, value_name = "US", value_parser = units::within(0.0..=200.0))]
    deemphasis: Option<f64>,
}

impl SoundArgs {
    pub(super) fn path(&self) -> Option<&Path> {
        self.audio_out.as_deref()
    }

    pub(super) fn takes_stdout(&self) -> bool {
        self.path() == Some(Path::new("-"))
    }

    pub(super) fn deemphasis_us(&self, rbds: bool) -> f64 {
        self.deemphasis.unwrap_or(usual_deemphasis_us(rbds))
    }

    /// With `real_time`, something else has the input play at the speed of a radio.
    pub(super) fn attach(
        &self,
        outlets: &mut Outlets,
        stream: &GroupStream,
        real_time: bool,
    ) -> Result<()> {
        let can_wait = !(stream.is_live() || real_time || self.play);
        let card = self.play.then_some(SoundTarget::Card);
        for target in card.into_iter().chain(self.audio_out.clone().map(SoundTarget::File)) {
            ensure!(stream.has_samples(), "sound needs MPX or IQ, and this input is text");
            outlets.add(SoundOutlet::open(target, can_wait)?);
        }
        Ok(())
    }

    pub(super) fn is_given(&self) -> bool {
        self.play || self.audio_out.is_some()
    }
}
