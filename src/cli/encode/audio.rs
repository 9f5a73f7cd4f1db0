//! The flags that describe the programme audio.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::cli::units;
use crate::io::audio::RawAudio;
use crate::io::note::note;
use crate::pipeline::transmit::{AudioSettings, Programme};
use crate::rds::tx::{TransmitOptions, USUAL_PREEMPHASIS_US};

#[derive(clap::Args)]
#[command(next_help_heading = "Audio")]
pub(super) struct AudioArgs {
    /// Programme audio: a file, a folder, an M3U or PLS list, a FIFO, or - for standard input.
    /// Give it again for more
    #[arg(long, value_name = "PATH")]
    pub(super) audio: Vec<PathBuf>,

    /// Repeat what --audio or --groups names
    #[arg(long = "loop")]
    pub(super) repeats: bool,

    /// Play the tracks in a random order, a new one each time round
    #[arg(long)]
    shuffle: bool,

    /// Put each track's artist and title on RadioText and RadioText+
    #[arg(long, conflicts_with = "groups")]
    tags: bool,

    /// Play this file, folder or list while the audio has stalled, is silent or has ended
    #[arg(long, value_name = "PATH")]
    fallback: Option<PathBuf>,

    /// Stop when the audio ends, in place of going on with pilot and RDS
    #[arg(long)]
    until_audio_ends: bool,

    /// Even out loud and quiet tracks
    #[arg(long)]
    agc: bool,

    /// Hold the multiplex's power over every 60 s; 0 is the limit of ITU-R BS.412
    #[arg(long, value_name = "DBR", allow_negative_numbers = true, conflicts_with = "mix")]
    #[arg(value_parser = units::within(-20.0..=20.0))]
    mpx_power: Option<f64>,

    /// Sample rate of raw audio
    #[arg(long, value_name = "RATE", default_value = "44.1k", value_parser = units::rate)]
    audio_rate: f64,

    /// Channels of raw audio
    #[arg(long, value_name = "1|2", default_value_t = 2, value_parser = clap::value_parser!(u8).range(1..=2))]
    audio_channels: u8,

    /// Gain before the limiter; at 0, full scale fills the deviation that pilot and RDS leave
    #[arg(long, value_name = "DB", default_value_t = 0.0, allow_negative_numbers = true)]
    #[arg(value_parser = units::within(-60.0..=40.0))]
    audio_gain: f64,

    /// Pre-emphasis in microseconds: 50, 75 in the Americas, or 0 for none [default: 50]
    #[arg(long, visible_alias = "pre-emphasis", value_name = "US")]
    #[arg(value_parser = units::within(0.0..=75.0))]
    preemphasis: Option<f64>,
}

impl AudioArgs {
    pub(super) fn settings(&self) -> Result<Option<AudioSettings>> {
        if self.audio.is_empty() {
            ensure!(
                !(self.shuffle || self.tags || self.until_audio_ends || self.fallback.is_some()),
                "--shuffle, --tags, --fallback and --until-audio-ends go with --audio"
            );
            return Ok(None);
        }
        ensure!(!(self.repeats && self.until_audio_ends), "with --loop the audio never ends");
        let programme = |paths, repeats| Programme {
            paths,
            raw: RawAudio { rate_hz: self.audio_rate, channels: self.audio_channels.into() },
            shuffles: self.shuffle,
            repeats,
            sends_tags: self.tags,
        };
        Ok(Some(AudioSettings {
            programme: programme(self.audio.clone(), self.repeats),
            fallback: self.fallback.clone().map(|path| programme(vec![path], true)),
            ends_signal: self.until_audio_ends,
        }))
    }

    pub(super) fn set_processing(&self, options: &mut TransmitOptions, is_north_american: bool) {
        if is_north_american && self.preemphasis.is_none() && !self.audio.is_empty() {
            note!(
                "biphase: warning: the pre-emphasis is 50 us, and North American radios expect 75: give --preemphasis 75"
            );
        }
        options.preemphasis_us = self.preemphasis.unwrap_or(USUAL_PREEMPHASIS_US);
        options.audio_gain_db = self.audio_gain;
        options.agc = self.agc;
        options.mpx_power_dbr = self.mpx_power;
    }
}
