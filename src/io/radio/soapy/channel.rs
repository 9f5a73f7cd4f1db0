//! Finding a SoapySDR device, and setting one direction of it.

use soapysdr::{Direction, Range};

use crate::io::radio::device::{Error, READ_TIMEOUT};

pub(super) const CHANNEL: usize = 0;
pub(super) const TIMEOUT_US: i64 = READ_TIMEOUT.as_micros() as i64;

impl From<soapysdr::Error> for Error {
    fn from(error: soapysdr::Error) -> Self {
        Self(if error.message.is_empty() { format!("{:?}", error.code) } else { error.message })
    }
}

/// The arguments of each device that matches `filter`.
pub(crate) fn list_devices(filter: &str) -> Result<Vec<String>, Error> {
    Ok(soapysdr::enumerate(&*arguments(filter))?.iter().map(ToString::to_string).collect())
}

/// SoapySDR would ignore a bare `rtlsdr`, and open any radio.
fn arguments(text: &str) -> String {
    if text.is_empty() || text.contains('=') { text.into() } else { format!("driver={text}") }
}

/// One direction of a device. Drivers often accept what they cannot do, so it is checked here.
pub(super) struct Channel {
    pub(super) device: soapysdr::Device,
    direction: Direction,
}

impl Channel {
    pub(super) fn open(
        text: &str,
        direction: Direction,
        antenna: Option<&str>,
    ) -> Result<Self, Error> {
        let device = soapysdr::Device::new(&*arguments(text)).map_err(|error| {
            let cause = Error::from(error);
            Error(format!(
                "cannot open the radio \"{text}\" ({cause}); see biphase decode --list-devices"
            ))
        })?;
        if device.num_channels(direction)? == 0 {
            let job = if direction == Direction::Tx { "transmit" } else { "receive" };
            return Err(Error(format!("the radio \"{text}\" cannot {job}")));
        }
        if let Some(antenna) = antenna {
            let known = device.antennas(direction, CHANNEL)?;
            if !known.iter().any(|name| name == antenna) {
                return Err(Error(format!(
                    "the radio has no antenna {antenna}, only {}",
                    known.join(", ")
                )));
            }
            device.set_antenna(direction, CHANNEL, antenna)?;
        }
        Ok(Self { device, direction })
    }

    pub(super) fn rates(&self) -> Result<Vec<Range>, Error> {
        Ok(self.device.get_sample_rate_range(self.direction, CHANNEL)?)
    }

    /// Returns the rate that the radio took.
    pub(super) fn set_rate(&self, rate_hz: f64) -> Result<f64, Error> {
        check("sample rate", rate_hz, &self.rates()?, "Hz")?;
        self.device.set_sample_rate(self.direction, CHANNEL, rate_hz)?;
        let taken_hz = self.device.sample_rate(self.direction, CHANNEL)?;
        // A difference within the error of any crystal is rounding.
        Ok(if (taken_hz / rate_hz - 1.0).abs() < 1e-6 { rate_hz } else { taken_hz })
    }

    pub(super) fn set_gain(&self, gain_db: f64) -> Result<(), Error> {
        check("gain", gain_db, &[self.device.gain_range(self.direction, CHANNEL)?], "dB")?;
        Ok(self.device.set_gain(self.direction, CHANNEL, gain_db)?)
    }

    pub(super) fn set_frequency(&self, frequency_hz: f64) -> Result<(), Error> {
        check(
            "frequency",
            frequency_hz,
            &self.device.frequency_range(self.direction, CHANNEL)?,
            "Hz",
        )?;
        // Tuning would otherwise set every component, and the ppm correction is one of them.
        Ok(self.device.set_frequency(self.direction, CHANNEL, frequency_hz, "CORR=IGNORE")?)
    }
}

/// A driver that states no range is trusted.
fn check(what: &str, value: f64, ranges: &[Range], unit: &str) -> Result<(), Error> {
    if ranges.is_empty()
        || ranges.iter().any(|range| (range.minimum..=range.maximum).contains(&value))
    {
        return Ok(());
    }
    let describe = |&Range { minimum, maximum, .. }: &Range| {
        if minimum == maximum { format!("{minimum}") } else { format!("{minimum} to {maximum}") }
    };
    let allowed = ranges.iter().map(describe).collect::<Vec<_>>().join(", ");
    Err(Error(format!("the radio cannot take a {what} of {value} {unit}, only {allowed}")))
}
