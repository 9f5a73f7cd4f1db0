//! The flags that describe the programme audio.

use std::path::PathBuf;

use crate::cli::units;
use crate::io::audio::RawAudio;
use crate::pipeline::transmit::AudioInput;

#[derive(clap::Args)]
#[command(next_help_heading = "Audio")]
pub(super) struct AudioArgs {
    /// Programme audio: WAV, FLAC, MP3, Ogg, or raw 16-bit samples from - (standard input)
    #[arg(long, value_name = "FILE")]
    pub(super) audio: Option<PathBuf>,

    /// Repeat the file of --audio or --groups
    #[arg(long = "loop")]
    pub(super) repeats: bool,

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

    /// Pre-emphasis in microseconds: 50, 75 in the Americas, or 0 for none
    #[arg(long, visible_alias = "pre-emphasis", value_name = "US", default_value_t = 50.0)]
    #[arg(value_parser = units::within(0.0..=75.0))]
    preemphasis: f64,
}

impl AudioArgs {
    pub(super) fn input(&self) -> Option<AudioInput> {
        Some(AudioInput {
            path: self.audio.clone()?,
            raw: RawAudio { rate_hz: self.audio_rate, channels: self.audio_channels.into() },
            repeats: self.repeats,
            gain_db: self.audio_gain,
            preemphasis_us: self.preemphasis,
        })
    }
}
