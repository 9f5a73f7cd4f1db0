//! A stream of samples, and what is known about it.

use std::io;

use jiff::{SignedDuration, Timestamp};

use super::error::Error;
use crate::io::format::Signal;
use crate::io::note::note;

/// The most channels that a recording may have.
pub(crate) const MAX_CHANNELS: usize = 32;
/// The highest sample rate of a recording or a radio.
pub(crate) const MAX_RATE_HZ: f64 = 64e6;
/// The share of the sample rate that a radio's digital filters leave flat.
const FLAT_SHARE: f64 = 0.8;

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
    /// When the first sample of a recording was taken.
    pub(crate) start_time: Option<Timestamp>,
    /// Where a recording goes on after a gap: the seconds into it, rising, and the time there.
    pub(crate) resumptions: Vec<(f64, Timestamp)>,
    /// The width of a radio's analogue filter.
    pub(crate) filter_width_hz: Option<f64>,
}

impl StreamInfo {
    pub(crate) fn new(signal: Signal, rate_hz: f64, live: bool) -> Self {
        Self {
            signal,
            rate_hz,
            center_hz: None,
            station_offset_hz: 0.0,
            live,
            start_time: None,
            resumptions: Vec::new(),
            filter_width_hz: None,
        }
    }

    /// When the sample that lies so far into a recording was taken.
    pub(crate) fn time_at(&self, seconds: f64) -> Option<Timestamp> {
        let passed = self.resumptions.partition_point(|(at, _)| *at <= seconds);
        let start = self.start_time.map(|time| (0.0, time));
        let (at, time) = self.resumptions[..passed].last().copied().or(start)?;
        time.checked_add(SignedDuration::try_from_secs_f64(seconds - at).ok()?).ok()
    }

    /// The width, round the middle of IQ, in which stations are neither weakened nor aliased.
    pub(crate) fn usable_bandwidth_hz(&self) -> f64 {
        (FLAT_SHARE * self.rate_hz).min(self.filter_width_hz.unwrap_or(f64::INFINITY))
    }

    /// Makes the station at this radio frequency the wanted one.
    pub(crate) fn select_station(&mut self, station_hz: f64) -> Result<(), Error> {
        if self.signal != Signal::Iq {
            return Err(Error::OneStation);
        }
        let center_hz = self.center_hz.ok_or(Error::UnknownCenter)?;
        let reach_hz = self.rate_hz / 2.0;
        if (station_hz - center_hz).abs() >= reach_hz {
            return Err(Error::OutOfBand {
                station_mhz: station_hz / 1e6,
                low_mhz: (center_hz - reach_hz) / 1e6,
                high_mhz: (center_hz + reach_hz) / 1e6,
            });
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

pub(crate) fn notify_on_stderr(message: &str) {
    note!("biphase: {message}");
}
