//! Why a recording cannot be read.

use std::io;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("bad {format} header: {reason}")]
    Header { format: &'static str, reason: String },
    #[error("this is {0}, which biphase cannot read")]
    Unsupported(String),
    #[error("its format is not known: name it with -i")]
    UnknownFormat,
    #[error("its sample rate is not known: give it with -r, as in -r 2.4M")]
    UnknownRate,
    #[error("IQ needs two channels, and this has {0}")]
    NotIq(usize),
    #[error("-c gives {given} channels, and it has {found}")]
    Channels { given: usize, found: usize },
    #[error("its sample rate is {rate_hz} Hz, and must be from 1 Hz to {max_mhz} MHz")]
    Rate { rate_hz: f64, max_mhz: f64 },
    #[error("--freq picks a station out of IQ, and this is MPX")]
    OneStation,
    #[error("--freq needs the frequency at its middle: give that with --center")]
    UnknownCenter,
    #[error("{station_mhz} MHz is outside its band of {low_mhz} to {high_mhz} MHz")]
    OutOfBand { station_mhz: f64, low_mhz: f64, high_mhz: f64 },
}

impl Error {
    pub(super) fn header(format: &'static str, reason: impl ToString) -> Self {
        Self::Header { format, reason: reason.to_string() }
    }
}
