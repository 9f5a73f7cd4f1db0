//! Live radios: RTL-SDRs over USB or behind `rtl_tcp`, and with the feature `soapy` whatever
//! SoapySDR drives.

mod clipping;
mod device;
mod disk_sync;
mod drivers;
#[cfg(not(feature = "soapy"))]
mod no_soapy;
mod queue;
mod reader;
mod record;
mod rtl_tcp;
mod settings;
#[cfg(feature = "soapy")]
mod soapy;
mod source;
#[cfg(not(feature = "soapy"))]
mod usb;

use std::io;

pub(crate) use drivers::{list_devices, transmit};
pub(crate) use settings::{Address, Gain, Settings, Tuning};

use super::source::Source;

/// A radio that is not there at the start is an error. One that is lost later is waited for.
pub(crate) fn open(settings: Settings) -> io::Result<Box<dyn Source>> {
    let driver = drivers::for_address(&settings.address)?;
    Ok(Box::new(source::Radio::open(driver, settings)?))
}
