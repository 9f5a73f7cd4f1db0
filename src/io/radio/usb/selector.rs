//! Which dongle `--device` means, in the words that SoapySDR uses for one.

use super::bus::Identity;
use crate::io::radio::device::Error;
use crate::io::radio::no_soapy::HOW_TO_ADD;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Selector {
    pub(super) serial: Option<String>,
    pub(super) index: Option<usize>,
}

impl Selector {
    /// Reads `driver=rtlsdr, serial=0001`. A bare word is a driver's name.
    pub(super) fn parse(arguments: &str) -> Result<Self, Error> {
        let mut selector = Self::default();
        for pair in arguments.split(',').filter(|pair| !pair.trim().is_empty()) {
            let (key, value) = pair.split_once('=').unwrap_or(("driver", pair));
            let value = value.trim();
            match (key.trim(), value.parse()) {
                ("driver", _) if value.eq_ignore_ascii_case("rtlsdr") => {}
                ("driver", Err(_)) => {
                    return Err(Error::Refused(format!(
                        "a radio with the driver {value:?} needs SoapySDR, which this build lacks. \
                         {HOW_TO_ADD}"
                    )));
                }
                ("serial", _) => selector.serial = Some(value.into()),
                ("index" | "rtl", Ok(index)) => selector.index = Some(index),
                // These only describe, in the lines of a list.
                ("label" | "manufacturer" | "product" | "tuner", _) => {}
                _ => {
                    return Err(Error::Refused(format!(
                        "{:?} names no RTL-SDR: give serial=TEXT or index=N, as --list-devices \
                         shows them",
                        pair.trim()
                    )));
                }
            }
        }
        Ok(selector)
    }

    /// A serial number that only one dongle has outlasts its index, which changes with the plugs.
    pub(super) fn choose(&self, mut dongles: Vec<Identity>) -> Vec<Identity> {
        if let Some(serial) = &self.serial {
            dongles.retain(|dongle| printable(&dongle.serial) == *serial);
        }
        if let Some(index) = self.index
            && (self.serial.is_none() || dongles.len() > 1)
        {
            dongles.retain(|dongle| dongle.index == index);
        }
        dongles
    }
}

/// A line that [`Selector::parse`] reads back.
pub(super) fn describe(dongle: &Identity) -> String {
    let (serial, label) = (printable(&dongle.serial), printable(&dongle.label));
    format!("driver=rtlsdr, index={}, serial={serial}, label={label}", dongle.index)
}

pub(super) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || c == ',', " ").trim().into()
}
