//! Finding a dongle, setting it within its limits, and finding the same one again.

use std::env::consts::OS;
use std::ops::RangeInclusive;

use super::bus::{Board, Bus, Dongle, Identity, Setup};
use super::cure::{OTHER_TUNER, explain};
use super::receiver::{NAME, Receiver};
use super::selector::{Selector, describe, printable};
use crate::io::radio::device::{Device, Driver, Error, Quantity, nominal_rate};
use crate::io::radio::settings::{Gain, Settings};

const RATES_HZ: RangeInclusive<f64> = 900_001.0..=3_200_000.0;
const PPM: RangeInclusive<f64> = -488.0..=488.0;
const GAINS_DB: RangeInclusive<f64> = 0.0..=50.0;
/// What other programs call the highest gain, and what selects the same stages in the crate's
/// scale. Its last step would lower the gain again.
const USUAL_MAX_GAIN_DB: f64 = 49.6;
const MAX_GAIN_DB: f32 = 52.0;

pub(super) struct UsbDriver<B> {
    bus: B,
    selector: Selector,
}

impl<B: Bus> UsbDriver<B> {
    pub(super) fn new(bus: B, arguments: &str) -> Result<Self, Error> {
        Ok(Self { bus, selector: Selector::parse(arguments)? })
    }

    pub(super) fn list(&self) -> Result<Vec<String>, Error> {
        Ok(self.find()?.iter().map(describe).collect())
    }

    /// At least one.
    fn find(&self) -> Result<Vec<Identity>, Error> {
        let all = self.bus.list().map_err(|failure| none_found(&format!(" ({})", failure.text)))?;
        if all.is_empty() {
            return Err(none_found(""));
        }
        let chosen = self.selector.choose(all.clone());
        if chosen.is_empty() {
            let lines: Vec<String> = all.iter().map(describe).collect();
            let reason =
                format!("no radio found that matches, only:\n    {}", lines.join("\n    "));
            return Err(Error::Absent(reason));
        }
        Ok(chosen)
    }

    fn open_one(&self, index: usize, setup: &Setup) -> Result<B::Dongle, Error> {
        let dongle = self.bus.open(index, setup).map_err(|failure| explain(&failure, OS))?;
        // Such boards give the tuner a crystal of 16 MHz, where the crate counts on 28.8.
        if dongle.board() == Board::R828D {
            return Err(Error::Refused(OTHER_TUNER.into()));
        }
        Ok(dongle)
    }
}

fn none_found(cause: &str) -> Error {
    Error::Absent(format!(
        "no radio found{cause}: plug in an RTL-SDR, or reach one with --rtl-tcp. Other radios need \
         a build with --features soapy"
    ))
}

impl<B: Bus> Driver for UsbDriver<B> {
    /// Takes the first dongle that matches and can be used.
    fn open(&mut self, settings: &Settings) -> Result<Box<dyn Device>, Error> {
        let setup = setup(settings)?;
        let mut first_error = None;
        for identity in self.find()? {
            match self.open_one(identity.index, &setup) {
                Ok(dongle) => {
                    // Another dongle has another antenna, so only this serial number may come back.
                    self.selector.serial = Some(printable(&identity.serial));
                    let rate_hz = nominal_rate(setup.rate_hz.into(), dongle.rate_hz().into());
                    return Ok(Box::new(Receiver::new(dongle, rate_hz)));
                }
                Err(error) => first_error = first_error.or(Some(error)),
            }
        }
        Err(first_error.unwrap_or_else(|| none_found("")))
    }
}

fn setup(settings: &Settings) -> Result<Setup, Error> {
    if settings.antenna.as_ref().is_some_and(|name| name != "RX") {
        return Err(Error::Refused("an RTL-SDR has only one antenna, RX".into()));
    }
    let rate_hz = settings.rate_hz.round();
    Quantity::Rate.check(NAME, rate_hz, &[RATES_HZ])?;
    let ppm = settings.ppm.unwrap_or(0.0).round();
    Quantity::Ppm.check(NAME, ppm, &[PPM])?;
    let gain_db = match settings.needed_gain() {
        None | Some(Gain::Auto) => None,
        Some(Gain::Max) => Some(MAX_GAIN_DB),
        Some(Gain::Db(db)) => {
            Quantity::Gain.check(NAME, db, &[GAINS_DB])?;
            Some(if db >= USUAL_MAX_GAIN_DB { MAX_GAIN_DB } else { db as f32 })
        }
    };
    Ok(Setup { rate_hz: rate_hz as u32, gain_db, ppm: ppm as i32, bias_tee: settings.bias_tee })
}
