//! Live radios: `rtl_tcp` servers, and with the feature `soapy` whatever SoapySDR drives.

mod device;
mod drivers;
mod reader;
mod record;
mod rtl_tcp;
mod settings;
#[cfg_attr(feature = "soapy", path = "soapy/mod.rs")]
#[cfg_attr(not(feature = "soapy"), path = "no_soapy.rs")]
mod soapy;
mod source;

use std::io;

pub(crate) use settings::{Address, Settings, Tuning};
pub(crate) use soapy::{list_devices, transmit};

use super::source::Source;

pub(crate) fn open(settings: Settings) -> io::Result<Box<dyn Source>> {
    Ok(match settings.record.clone() {
        Some(path) => Box::new(record::Recorded::open(settings, &path)?),
        None => Box::new(source::Radio::open(settings)?),
    })
}
