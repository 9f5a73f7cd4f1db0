//! What a build without SoapySDR says when it is needed.

use super::device::Error;
use crate::io::sink::Sink;

pub(super) const HOW_TO_ADD: &str = "To add it, run this in biphase's source folder:\n    \
    sudo apt install libsoapysdr-dev soapysdr-module-all    # or your system's equivalent\n    \
    cargo install --locked --path . --features soapy";

pub(crate) fn transmit(
    _: &str,
    _: f64,
    _: f64,
    _: Option<f64>,
    _: Option<&str>,
) -> Result<Box<dyn Sink>, Error> {
    Err(Error::Refused(format!(
        "a transmitter needs SoapySDR, which this build lacks. {HOW_TO_ADD}"
    )))
}
