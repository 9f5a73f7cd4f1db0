//! Where samples come from.

mod bytes;
mod file_name;
mod flac;
mod pcm;
mod recording;
pub(crate) mod sniff;
pub(crate) mod wav;

use std::io;

pub(crate) use bytes::ByteInput;
pub(crate) use pcm::PcmSource;
pub(crate) use recording::{Request, open};

use super::format::Signal;

/// The most channels that a recording may have.
pub(crate) const MAX_CHANNELS: usize = 32;

/// What is known about a stream of samples.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct StreamInfo {
    pub(crate) signal: Signal,
    pub(crate) rate_hz: f64,
    /// The radio frequency at the middle of an IQ stream.
    pub(crate) center_hz: Option<f64>,
    /// How far above the middle of an IQ stream the wanted station lies.
    pub(crate) station_offset_hz: f64,
    /// A pipe or a radio, whose results should be passed on at once.
    pub(crate) live: bool,
}

impl StreamInfo {
    pub(crate) fn new(signal: Signal, rate_hz: f64, live: bool) -> Self {
        Self { signal, rate_hz, center_hz: None, station_offset_hz: 0.0, live }
    }

    /// How many values make one frame.
    pub(crate) fn frame_len(&self) -> usize {
        match self.signal {
            Signal::Mpx { channels } => channels,
            Signal::Iq => 2,
        }
    }
}

pub(crate) trait Source: Send {
    fn info(&self) -> &StreamInfo;

    /// The next whole frames, interleaved, finite and with full scale at 1; `None` at the end.
    /// Waits only while nothing has arrived. A radio that has fallen silent gives an empty slice
    /// a few times a second, so that its reader can still be stopped.
    fn read(&mut self) -> io::Result<Option<&[f32]>>;
}

/// Tells the user something that is not an error.
pub(crate) type Notify = fn(&str);

/// Why a recording cannot be read.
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
}

impl Error {
    fn header(format: &'static str, reason: impl ToString) -> Self {
        Self::Header { format, reason: reason.to_string() }
    }
}
