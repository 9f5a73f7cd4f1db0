//! Where samples come from.

mod bytes;
mod compressed;
mod file_name;
mod mismatch;
mod pair;
mod pcm;
mod recording;
mod sigmf;
pub(crate) mod sniff;
#[cfg(test)]
mod tests;
mod two_channels;
pub(crate) mod wav;

use std::io;

pub(crate) use bytes::ByteInput;
pub(crate) use compressed::Compressed;
pub(crate) use pcm::PcmSource;
pub(crate) use recording::{Request, open};
pub(crate) use sigmf::complete_name;

use super::format::Signal;

/// The most channels that a recording may have.
pub(crate) const MAX_CHANNELS: usize = 32;
/// The highest sample rate of a recording or a radio.
pub(crate) const MAX_RATE_HZ: f64 = 100e6;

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

    /// Makes the station at this radio frequency the wanted one.
    pub(crate) fn select_station(&mut self, station_hz: f64) -> Result<(), Error> {
        if self.signal != Signal::Iq {
            return Err(Error::OneStation);
        }
        let (center_hz, reach_hz) =
            (self.center_hz.ok_or(Error::UnknownCenter)?, self.rate_hz / 2.0);
        if (station_hz - center_hz).abs() >= reach_hz {
            let [station, low, high] =
                [station_hz, center_hz - reach_hz, center_hz + reach_hz].map(|hz| hz / 1e6);
            return Err(Error::OutOfBand { station_mhz: station, low_mhz: low, high_mhz: high });
        }
        self.station_offset_hz = station_hz - center_hz;
        Ok(())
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

    /// Moves the middle of a radio's stream. From then on [`Self::read`] gives only samples of the
    /// new frequency.
    fn retune(&mut self, _center_hz: f64) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "only a radio can be tuned"))
    }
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
    #[error("-c gives {given} channels, and it has {found}")]
    Channels { given: usize, found: usize },
    #[error("its sample rate is {0} Hz, and must be from 1 Hz to {max} MHz", max = MAX_RATE_HZ / 1e6)]
    Rate(f64),
    #[error("--freq picks a station out of IQ, and this is MPX")]
    OneStation,
    #[error("--freq needs the frequency at its middle: give that with --center")]
    UnknownCenter,
    #[error("{station_mhz} MHz is outside its band of {low_mhz} to {high_mhz} MHz")]
    OutOfBand { station_mhz: f64, low_mhz: f64, high_mhz: f64 },
}

impl Error {
    fn header(format: &'static str, reason: impl ToString) -> Self {
        Self::Header { format, reason: reason.to_string() }
    }
}

/// Reads any bytes to their end as each kind of recording, and as a file name.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    use super::format::SignalFormat;
    fn drain(mut source: Box<dyn Source>) {
        let frame_len = source.info().frame_len();
        while let Ok(Some(samples)) = source.read() {
            assert!(
                samples.len() % frame_len == 0 && samples.iter().all(|value| value.is_finite())
            );
        }
    }
    let input = || ByteInput::new(io::Cursor::new(bytes.to_vec()), false);
    for format in [SignalFormat::Mpx, SignalFormat::Cf32] {
        let _ = open(input(), "-".as_ref(), &Request::plain(format)).map(drain);
    }
    if let Ok(metadata) = sigmf::parse(bytes) {
        let request = Request::plain(SignalFormat::Sigmf);
        let _ = sigmf::samples(&metadata, input(), &request).map(|source| drain(Box::new(source)));
    }
    let _ = sniff::text_by_content(&mut input());
    file_name::parse(&String::from_utf8_lossy(bytes));
}
