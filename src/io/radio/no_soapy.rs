//! Stands in for SoapySDR in a build without it.

use super::device::{Device, Error};
use super::settings::Settings;
use crate::io::sink::Sink;

fn missing() -> Error {
    Error(
        "this build has no SoapySDR. To add it, run this in biphase's source folder:\n    \
         sudo apt install libsoapysdr-dev soapysdr-module-all    # or your system's equivalent\n    \
         cargo install --locked --path . --features soapy\n\
         Without it, an RTL-SDR can receive through rtl_tcp and --rtl-tcp"
            .into(),
    )
}

pub(super) fn open(_: &str, _: &Settings) -> Result<Box<dyn Device>, Error> {
    Err(missing())
}

pub(crate) fn list_devices(_: &str) -> Result<Vec<String>, Error> {
    Err(missing())
}

pub(crate) fn transmit(
    _: &str,
    _: f64,
    _: f64,
    _: Option<f64>,
    _: Option<&str>,
) -> Result<Box<dyn Sink>, Error> {
    Err(missing())
}
