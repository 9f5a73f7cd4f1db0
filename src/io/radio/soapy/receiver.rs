//! Receiving through SoapySDR.

use biphase_dsp::Complex32;
use soapysdr::Direction::Rx;
use soapysdr::{ErrorCode, Range, RxStream};

use super::channel::{CHANNEL, Channel, TIMEOUT_US};
use crate::io::radio::device::{Continuity, Device, Error, Stale};
use crate::io::radio::settings::Settings;

const READ_FRAMES: usize = 16 * 1024;
/// For the tuner's oscillator to lock.
const SETTLING_SECONDS: f64 = 0.05;
/// Drivers agree on no name: those of RTL-SDR and Airspy, and of HackRF.
const BIAS_TEE_SETTINGS: [&str; 2] = ["biastee", "bias_tx"];

struct Receiver {
    channel: Channel,
    stream: RxStream<Complex32>,
    rate_hz: f64,
    /// Corrects the crystal where the driver cannot.
    tuning_factor: f64,
    bias_tee_setting: Option<&'static str>,
    frames: Vec<Complex32>,
}

pub(in crate::io::radio) fn open(
    arguments: &str,
    settings: &Settings,
) -> Result<Box<dyn Device>, Error> {
    let channel = Channel::open(arguments, Rx, settings.antenna.as_deref())?;
    let device = channel.device.clone();
    let offered = if settings.rate_is_fixed { Vec::new() } else { channel.rates()? };
    let rate_hz = channel.set_rate(nearest_rate(settings.rate_hz, &offered))?;
    if device.has_gain_mode(Rx, CHANNEL)? {
        device.set_gain_mode(Rx, CHANNEL, settings.gain_db.is_none())?;
    }
    if let Some(gain_db) = settings.gain_db {
        channel.set_gain(gain_db)?;
    }
    let mut tuning_factor = 1.0;
    if let Some(ppm) = settings.ppm {
        if device.list_frequencies(Rx, CHANNEL)?.iter().any(|name| name == "CORR") {
            device.set_component_frequency(Rx, CHANNEL, "CORR", ppm, ())?;
        } else {
            tuning_factor /= 1.0 + ppm * 1e-6;
        }
    }
    let stream = device.rx_stream(&[CHANNEL])?;
    let bias_tee_setting = settings.bias_tee.then(|| switch_bias_tee_on(&device)).transpose()?;
    let frames = vec![Complex32::ZERO; READ_FRAMES];
    Ok(Box::new(Receiver { channel, stream, rate_hz, tuning_factor, bias_tee_setting, frames }))
}

/// The lowest offered rate that is enough, else the highest.
fn nearest_rate(wanted_hz: f64, offered: &[Range]) -> f64 {
    let nearest = || offered.iter().map(|range| wanted_hz.max(range.minimum).min(range.maximum));
    let enough = nearest().filter(|hz| *hz >= wanted_hz).reduce(f64::min);
    enough.or(nearest().reduce(f64::max)).unwrap_or(wanted_hz)
}

/// Drivers ignore a setting that they do not know, so each is read back.
fn switch_bias_tee_on(device: &soapysdr::Device) -> Result<&'static str, Error> {
    let works = |name: &&str| {
        device
            .write_setting(*name, "true")
            .and_then(|()| device.read_setting(*name))
            .is_ok_and(|on| on == "true")
    };
    let name = BIAS_TEE_SETTINGS.into_iter().find(works);
    name.ok_or_else(|| Error("the radio's driver has no bias tee that biphase knows".into()))
}

impl Device for Receiver {
    fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error> {
        // Starting the stream anew is what empties a driver's queue.
        if self.stream.active() {
            self.stream.deactivate(None)?;
        }
        self.channel.set_frequency(center_hz * self.tuning_factor)?;
        self.stream.activate(None)?;
        Ok(Stale { frames: (SETTLING_SECONDS * self.rate_hz) as usize, ..Stale::default() })
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error> {
        match self.stream.read(&mut [&mut self.frames], TIMEOUT_US) {
            Ok(count) => {
                let values: &[f32] = bytemuck::cast_slice(&self.frames[..count]);
                samples.extend(
                    values.iter().map(|value| if value.is_finite() { *value } else { 0.0 }),
                );
                Ok(Continuity::Unbroken)
            }
            Err(error) => match error.code {
                ErrorCode::Timeout => Ok(Continuity::Unbroken),
                ErrorCode::Overflow | ErrorCode::Corruption => Ok(Continuity::Overrun),
                _ => Err(error.into()),
            },
        }
    }
}

impl Drop for Receiver {
    fn drop(&mut self) {
        // An RTL-SDR would keep the voltage on after it is closed.
        if let Some(name) = self.bias_tee_setting {
            let _ = self.channel.device.write_setting(name, "false");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn picks_the_lowest_rate_that_is_enough() {
        let offered = [(3e6, 3e6), (225e3, 300e3), (2e6, 2.5e6)];
        let offered = offered.map(|(minimum, maximum)| Range { minimum, maximum, step: 0.0 });
        let picked = [1e6, 2.4e6, 2.6e6, 9e6].map(|wanted| nearest_rate(wanted, &offered));
        assert_eq!(picked, [2e6, 2.4e6, 3e6, 3e6]);
    }
}
