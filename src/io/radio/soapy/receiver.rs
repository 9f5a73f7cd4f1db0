//! Receiving through SoapySDR.

use std::ops::RangeInclusive;
use std::time::Duration;

use biphase_dsp::Complex32;
use biphase_dsp::pcm::Encoding;
use soapysdr::Direction::Rx;
use soapysdr::{ErrorCode, RxStream};

use super::channel::{CHANNEL, Channel, TIMEOUT_US};
use crate::io::radio::device::{Continuity, Device, Driver, Error, Stale};
use crate::io::radio::settings::{Gain, Settings};

const READ_FRAMES: usize = 16 * 1024;
/// For the tuner's oscillator to lock.
const SETTLING_S: f64 = 0.05;
/// Behind an empty queue, a driver has one buffer half filled and may have one on its way.
const BUFFERS_IN_FLIGHT: usize = 2;
/// A driver that never reports an empty queue is read for this many buffers, and this long.
const MAX_QUEUED_BUFFERS: usize = 32;
const MAX_QUEUED_S: f64 = 0.5;
/// Drivers agree on no name: those of RTL-SDR and Airspy, of HackRF, and of SDRplay.
const BIAS_TEE_SETTINGS: [&str; 3] = ["biastee", "bias_tx", "biasT_ctrl"];

pub(in crate::io::radio) fn driver(arguments: &str) -> Result<Box<dyn Driver>, Error> {
    Ok(Box::new(SoapyDriver { arguments: arguments.into() }))
}

struct SoapyDriver {
    arguments: String,
}

impl Driver for SoapyDriver {
    fn open(&mut self, settings: &Settings) -> Result<Box<dyn Device>, Error> {
        let channel = Channel::open(&self.arguments, Rx, settings.antenna.as_deref())?;
        let offered = if settings.rate_is_fixed { Vec::new() } else { channel.rates()? };
        let rate_hz = channel.set_rate(nearest_rate(settings.rate_hz, &offered))?;
        set_gain(&channel, settings)?;
        let tuning_factor = match settings.ppm {
            Some(ppm) => correct_crystal(&channel.device, ppm)?,
            None => 1.0,
        };
        let stream = channel.device.rx_stream(&[CHANNEL])?;
        let bias_tee_setting =
            if settings.bias_tee { Some(switch_bias_tee_on(&channel.device)?) } else { None };
        let frames = vec![Complex32::ZERO; READ_FRAMES];
        Ok(Box::new(Receiver { channel, stream, rate_hz, tuning_factor, bias_tee_setting, frames }))
    }
}

/// The lowest offered rate that is enough, else the highest.
fn nearest_rate(wanted_hz: f64, offered: &[RangeInclusive<f64>]) -> f64 {
    let nearest = || offered.iter().map(|range| wanted_hz.max(*range.start()).min(*range.end()));
    let enough = nearest().filter(|hz| *hz >= wanted_hz).reduce(f64::min);
    enough.or(nearest().reduce(f64::max)).unwrap_or(wanted_hz)
}

/// Without automatic gain or a word from the user, the driver's own gain stands.
fn set_gain(channel: &Channel, settings: &Settings) -> Result<(), Error> {
    let mut gain = settings.gain;
    if channel.device.has_gain_mode(Rx, CHANNEL)? {
        gain = settings.needed_gain();
        channel.device.set_gain_mode(Rx, CHANNEL, matches!(gain, None | Some(Gain::Auto)))?;
    } else if gain == Some(Gain::Auto) {
        return Err(Error::Refused("the radio has no automatic gain: give one in dB".into()));
    }
    match gain {
        None | Some(Gain::Auto) => Ok(()),
        Some(Gain::Max) => channel.set_gain(channel.max_gain_db()?),
        Some(Gain::Db(db)) => channel.set_gain(db),
    }
}

/// Returns what frequencies must still be multiplied by.
fn correct_crystal(device: &soapysdr::Device, ppm: f64) -> Result<f64, Error> {
    if !device.list_frequencies(Rx, CHANNEL)?.iter().any(|name| name == "CORR") {
        return Ok(1.0 / (1.0 + ppm * 1e-6));
    }
    device.set_component_frequency(Rx, CHANNEL, "CORR", ppm, ())?;
    Ok(1.0)
}

/// Drivers ignore a setting that they do not know, so each is read back.
fn switch_bias_tee_on(device: &soapysdr::Device) -> Result<&'static str, Error> {
    for name in BIAS_TEE_SETTINGS {
        let read_back = device.write_setting(name, "true").and_then(|()| device.read_setting(name));
        if read_back.is_ok_and(|value| value == "true") {
            return Ok(name);
        }
    }
    Err(Error::Refused("the radio's driver has no bias tee that biphase knows".into()))
}

struct Receiver {
    channel: Channel,
    stream: RxStream<Complex32>,
    rate_hz: f64,
    /// Corrects the crystal where the driver cannot.
    tuning_factor: f64,
    bias_tee_setting: Option<&'static str>,
    frames: Vec<Complex32>,
}

impl Receiver {
    /// Reads what the driver has queued, without waiting for more.
    fn empty_queue(&mut self, buffer_frames: usize) -> Result<(), Error> {
        let mut left =
            (MAX_QUEUED_BUFFERS * buffer_frames).max((MAX_QUEUED_S * self.rate_hz) as usize);
        while left > 0 {
            let count = match self.stream.read(&mut [&mut self.frames], 0) {
                Ok(0) => break,
                Ok(count) => count,
                Err(error) => match error.code {
                    ErrorCode::Timeout => break,
                    ErrorCode::Overflow | ErrorCode::Corruption => buffer_frames.max(1),
                    _ => return Err(error.into()),
                },
            };
            left = left.saturating_sub(count);
        }
        Ok(())
    }
}

impl Device for Receiver {
    fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    fn encoding(&self) -> Encoding {
        Encoding::S16
    }

    fn filter_width_hz(&self) -> Option<f64> {
        self.channel.filter_width_hz(self.rate_hz)
    }

    /// The stream is never started anew: SoapyHackRF then loses count of its buffers and repeats
    /// old ones, and the HackRF drops its bias tee.
    fn tune(&mut self, center_hz: f64) -> Result<Stale, Error> {
        self.channel.set_frequency(center_hz * self.tuning_factor)?;
        let mut frames = (SETTLING_S * self.rate_hz) as usize;
        if self.stream.active() {
            let buffer_frames = self.stream.mtu()?;
            self.empty_queue(buffer_frames)?;
            frames += BUFFERS_IN_FLIGHT * buffer_frames;
        } else {
            self.stream.activate(None)?;
        }
        Ok(Stale { frames, time: Duration::ZERO })
    }

    fn read(&mut self, samples: &mut Vec<f32>) -> Result<Continuity, Error> {
        match self.stream.read(&mut [&mut self.frames], TIMEOUT_US) {
            Ok(count) => {
                let values: &[f32] = bytemuck::cast_slice(&self.frames[..count]);
                let finite = |value: &f32| if value.is_finite() { *value } else { 0.0 };
                samples.extend(values.iter().map(finite));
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
        let offered = [3e6..=3e6, 225e3..=300e3, 2e6..=2.5e6];
        let picked = [1e6, 2.4e6, 2.6e6, 9e6].map(|wanted| nearest_rate(wanted, &offered));
        assert_eq!(picked, [2e6, 2.4e6, 3e6, 3e6]);
    }
}
