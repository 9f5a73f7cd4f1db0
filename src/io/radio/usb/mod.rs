//! An RTL-SDR on this machine's USB, with no C library.

mod adapter;
mod bus;
mod cure;
mod driver;
mod receiver;
mod selector;
#[cfg(test)]
mod tests;

use super::device::{Driver, Error};

pub(super) fn driver(arguments: &str) -> Result<Box<dyn Driver>, Error> {
    Ok(Box::new(driver::UsbDriver::new(adapter::SystemBus, arguments)?))
}

pub(super) fn list_devices(filter: &str) -> Result<Vec<String>, Error> {
    driver::UsbDriver::new(adapter::SystemBus, filter)?.list()
}
