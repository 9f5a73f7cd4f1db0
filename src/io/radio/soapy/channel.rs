//! Finding a SoapySDR device, and setting one direction of it.

use std::ops::RangeInclusive;

use soapysdr::{Direction, Range};

use crate::io::radio::device::{Error, Quantity, READ_TIMEOUT, nominal_rate};

pub(super) const CHANNEL: usize = 0;
pub(super) const TIMEOUT_US: i64 = READ_TIMEOUT.as_micros() as i64;
const NAME: &str = "the radio";
/// Its driver lists whole MHz from 1 to 20, but it takes any rate, and is made for 2 MHz and more.
const HACKRF_RATES_HZ: RangeInclusive<f64> = 2e6..=20e6;
const HACKRF_MIN_LISTED_RATE_HZ: f64 = 1e6;
/// With each rate, its library picks the widest filter within this share, or else the narrowest.
const HACKRF_FILTER_SHARE: f64 = 0.75;
/// The gain element of an SDRplay, whose gains are all reductions.
const GAIN_REDUCTION: &str = "IFGR";

impl From<soapysdr::Error> for Error {
    fn from(error: soapysdr::Error) -> Self {
        let soapysdr::Error { code, message } = error;
        Self::Failed(if message.is_empty() { format!("{code:?}") } else { message })
    }
}

/// The arguments of each device that matches `filter`.
pub(in crate::io::radio) fn list_devices(filter: &str) -> Result<Vec<String>, Error> {
    let found = soapysdr::enumerate(&*arguments(filter))?;
    if found.is_empty() {
        let advice = "no radio found: is it plugged in, and is its SoapySDR module installed?";
        return Err(Error::Absent(advice.into()));
    }
    Ok(found.iter().map(|device| device.to_string().replace(char::is_control, " ")).collect())
}

/// SoapySDR would ignore a bare `rtlsdr`, and open any radio.
fn arguments(text: &str) -> String {
    if text.is_empty() || text.contains('=') { text.into() } else { format!("driver={text}") }
}

/// One direction of a device.
pub(super) struct Channel {
    pub(super) device: soapysdr::Device,
    direction: Direction,
    is_hackrf: bool,
}

impl Channel {
    pub(super) fn open(
        text: &str,
        direction: Direction,
        antenna: Option<&str>,
    ) -> Result<Self, Error> {
        let device = soapysdr::Device::new(&*arguments(text)).map_err(|error| {
            let cause = Error::from(error);
            Error::Absent(format!(
                "cannot open the radio \"{text}\" ({cause}); see biphase decode --list-devices"
            ))
        })?;
        if device.num_channels(direction)? == 0 {
            let job = if direction == Direction::Tx { "transmit" } else { "receive" };
            return Err(Error::Refused(format!("the radio \"{text}\" cannot {job}")));
        }
        if let Some(antenna) = antenna {
            let known = device.antennas(direction, CHANNEL)?;
            if !known.iter().any(|name| name == antenna) {
                let known = known.join(", ");
                return Err(Error::Refused(format!(
                    "the radio has no antenna {antenna}, only {known}"
                )));
            }
            device.set_antenna(direction, CHANNEL, antenna)?;
        }
        // Behind SoapyRemote, only the hardware's name tells.
        let names = [device.driver_key(), device.hardware_key()].map(Result::unwrap_or_default);
        let is_hackrf = names.iter().any(|name| name.to_ascii_lowercase().starts_with("hackrf"));
        Ok(Self { device, direction, is_hackrf })
    }

    /// Those to choose from.
    pub(super) fn rates(&self) -> Result<Vec<RangeInclusive<f64>>, Error> {
        if self.is_hackrf {
            return Ok(vec![HACKRF_RATES_HZ]);
        }
        Ok(ranges(&self.device.get_sample_rate_range(self.direction, CHANNEL)?))
    }

    /// Returns the rate that the radio took.
    pub(super) fn set_rate(&self, rate_hz: f64) -> Result<f64, Error> {
        let allowed = if self.is_hackrf {
            vec![HACKRF_MIN_LISTED_RATE_HZ..=*HACKRF_RATES_HZ.end()]
        } else {
            self.rates()?
        };
        Quantity::Rate.check(NAME, rate_hz, &allowed)?;
        self.device.set_sample_rate(self.direction, CHANNEL, rate_hz)?;
        Ok(nominal_rate(rate_hz, self.device.sample_rate(self.direction, CHANNEL)?))
    }

    /// Of the analogue filter that goes with the rate that was set.
    pub(super) fn filter_width_hz(&self, rate_hz: f64) -> Option<f64> {
        let stated = self.device.bandwidth(self.direction, CHANNEL).ok().filter(|hz| *hz > 0.0);
        if stated.is_some() || !self.is_hackrf {
            return stated;
        }
        let filters = self.device.bandwidth_range(self.direction, CHANNEL).ok()?;
        let widths = || filters.iter().map(|filter| filter.maximum);
        let widest = widths().filter(|hz| *hz <= HACKRF_FILTER_SHARE * rate_hz).reduce(f64::max);
        widest.or(widths().reduce(f64::min))
    }

    pub(super) fn max_gain_db(&self) -> Result<f64, Error> {
        Ok(self.device.gain_range(self.direction, CHANNEL)?.maximum)
    }

    /// More is louder, on every radio.
    pub(super) fn set_gain(&self, gain_db: f64) -> Result<(), Error> {
        let range = self.device.gain_range(self.direction, CHANNEL)?;
        Quantity::Gain.check(NAME, gain_db, &ranges(&[range]))?;
        let elements = self.device.list_gains(self.direction, CHANNEL)?;
        let is_reduction = elements.iter().any(|name| name == GAIN_REDUCTION);
        let value = if is_reduction { range.maximum + range.minimum - gain_db } else { gain_db };
        Ok(self.device.set_gain(self.direction, CHANNEL, value)?)
    }

    pub(super) fn set_frequency(&self, frequency_hz: f64) -> Result<(), Error> {
        let bands = ranges(&self.device.frequency_range(self.direction, CHANNEL)?);
        Quantity::Frequency.check(NAME, frequency_hz, &bands)?;
        // Tuning would otherwise set every component, and the ppm correction is one of them.
        Ok(self.device.set_frequency(self.direction, CHANNEL, frequency_hz, "CORR=IGNORE")?)
    }
}

fn ranges(stated: &[Range]) -> Vec<RangeInclusive<f64>> {
    stated.iter().map(|range| range.minimum..=range.maximum).collect()
}
