//! Where the signal goes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use biphase_dsp::pcm::Encoding;

use crate::io::format::SignalFormat;
use crate::io::sink::{self, SampleFile, Sink};
use crate::io::{radio, sound_card};

pub(crate) enum Destination {
    /// A file, a pipe, or `-` for standard output.
    Path(PathBuf),
    /// With no name, the system's default.
    SoundCard(Option<String>),
    Radio {
        device: String,
        station_hz: f64,
        gain_db: Option<f64>,
        antenna: Option<String>,
    },
}

impl Destination {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) => Some(path),
            Self::SoundCard(_) | Self::Radio { .. } => None,
        }
    }

    /// A pipe, a device, a sound card or a radio, which takes a signal for as long as it comes.
    pub(crate) fn is_stream(&self) -> bool {
        self.path().is_none_or(sink::is_stream)
    }

    /// `offset_hz` is how far above the middle the station lies.
    pub(super) fn open(
        &self,
        format: SignalFormat,
        encoding: Encoding,
        rate_hz: f64,
        offset_hz: f64,
    ) -> Result<Box<dyn Sink>> {
        match self {
            Self::Path(path) => {
                let file = match format {
                    SignalFormat::Wav => SampleFile::wav(path, 1, rate_hz, encoding),
                    SignalFormat::IqWav => SampleFile::wav(path, 2, rate_hz, encoding),
                    _ => SampleFile::create(path, format, rate_hz),
                };
                Ok(Box::new(file.with_context(|| format!("cannot write {}", path.display()))?))
            }
            Self::SoundCard(name) => {
                ensure!(
                    rate_hz.fract() == 0.0,
                    "the sample rate of a sound card is a whole number"
                );
                let name = name.as_deref();
                let request = sound_card::Request {
                    name,
                    rate_hz: rate_hz as u32,
                    channels: 1,
                    may_resample: false,
                };
                sound_card::open(&request).with_context(|| {
                    format!(
                        "cannot send the multiplex to the sound card {:?}",
                        name.unwrap_or("default")
                    )
                })
            }
            Self::Radio { device, station_hz, gain_db, antenna } => {
                let center_hz = station_hz - offset_hz;
                Ok(radio::transmit(device, center_hz, rate_hz, *gain_db, antenna.as_deref())?)
            }
        }
    }
}
