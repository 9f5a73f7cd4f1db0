//! An open dongle as a [`Device`].

use std::env::consts::OS;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use biphase_dsp::pcm::Encoding;

use super::bus::{Board, Dongle, Kind};
use super::cure::explain;
use crate::io::radio::device::{Continuity, Device, Error, Quantity, READ_TIMEOUT, Stale};

pub(super) const NAME: &str = "an RTL-SDR over USB";
const TUNER_HZ: RangeInclusive<f64> = 28.8e6..=1766e6;
/// With its upconverter.
const BLOG_V4_HZ: RangeInclusive<f64> = 0.5e6..=1766e6;
/// For the tuner's oscillator and its automatic gain to settle.
const SETTLING_S: f64 = 0.05;
/// The crate keeps this many transfers waiting beside the one that is being read. Once they are
/// full, the dongle drops samples and tells nobody.
const QUEUED_TRANSFERS: u32 = 7;
const TRANSFER_FRAMES: f64 = 128.0 * 1024.0;

pub(super) struct Receiver<D> {
    dongle: D,
    rate_hz: f64,
    center_hz: Option<u64>,
    last_read: Instant,
    /// After a stall: those that were filled before the dongle began to drop samples.
    transfers_before_gap: Option<u32>,
}

impl<D> Receiver<D> {
    pub(super) fn new(dongle: D, rate_hz: f64) -> Self {
        Self {
            dongle,
            rate_hz,
            center_hz: None,
            last_read: Instant::now(),
            transfers_before_gap: None,
        }
    }
}

impl<D: Dongle> Device for Receiver<D> {
    fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    fn encoding(&self) -> Encoding {
        Encoding::U8
    }

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error> {
        let band_hz = if self.dongle.board() == Board::BlogV4 { BLOG_V4_HZ } else { TUNER_HZ };
        Quantity::Frequency.check(NAME, center_hz, &[band_hz])?;
        let wanted_hz = center_hz.round() as u64;
        let result = self.dongle.tune(wanted_hz);
        self.last_read = Instant::now();
        self.transfers_before_gap = None;
        match result {
            Ok(()) => self.center_hz = Some(wanted_hz),
            Err(failure) if failure.kind == Kind::NoLock => {
                // The dongle stays stopped until a tune succeeds. If this one fails, so will a read.
                if let Some(old_hz) = self.center_hz {
                    let _ = self.dongle.tune(old_hz);
                }
                let mhz = center_hz / 1e6;
                return Err(Error::Refused(format!("the tuner does not lock at {mhz} MHz")));
            }
            Err(failure) => return Err(explain(&failure, OS)),
        }
        Ok(Stale { frames: (SETTLING_S * self.rate_hz) as usize, time: Duration::ZERO })
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error> {
        let unread_frames = self.last_read.elapsed().as_secs_f64() * self.rate_hz;
        if unread_frames > f64::from(QUEUED_TRANSFERS) * TRANSFER_FRAMES {
            self.transfers_before_gap.get_or_insert(QUEUED_TRANSFERS);
        }
        let transfer = self.dongle.read(READ_TIMEOUT).map_err(|failure| explain(&failure, OS))?;
        self.last_read = Instant::now();
        let Some(bytes) = transfer else { return Ok(Continuity::Unbroken) };
        Encoding::U8.decode(bytes, samples);
        self.transfers_before_gap = self.transfers_before_gap.map(|left| left - 1);
        Ok(match self.transfers_before_gap.take_if(|left| *left == 0) {
            Some(_) => Continuity::Overrun,
            None => Continuity::Unbroken,
        })
    }
}
