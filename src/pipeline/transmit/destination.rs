//! Where the signal goes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::io::format::SignalFormat;
use crate::io::radio;
use crate::io::sink::{self, SampleFile, Sink};

pub(crate) enum Destination {
    /// A file, a pipe, or `-` for standard output.
    Path(PathBuf),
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
            Self::Radio { .. } => None,
        }
    }

    /// A pipe, a device or a radio, which takes a signal for as long as it comes.
    pub(crate) fn is_stream(&self) -> bool {
        self.path().is_none_or(sink::is_stream)
    }

    /// `offset_hz` is how far above the middle the station lies.
    pub(super) fn open(
        &self,
        format: SignalFormat,
        rate_hz: f64,
        offset_hz: f64,
    ) -> Result<Box<dyn Sink>> {
        match self {
            Self::Path(path) => {
                let file = SampleFile::create(path, format, rate_hz)
                    .with_context(|| format!("cannot write {}", path.display()))?;
                Ok(Box::new(file))
            }
            Self::Radio { device, station_hz, gain_db, antenna } => {
                let center_hz = station_hz - offset_hz;
                Ok(radio::transmit(device, center_hz, rate_hz, *gain_db, antenna.as_deref())?)
            }
        }
    }
}
