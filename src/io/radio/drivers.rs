//! Which driver serves which radio in this build.

use super::device::{Driver, Error};
#[cfg(not(feature = "soapy"))]
pub(crate) use super::no_soapy::transmit;
use super::rtl_tcp::RtlTcpDriver;
use super::settings::Address;
#[cfg(feature = "soapy")]
use super::soapy as local;
#[cfg(feature = "soapy")]
pub(crate) use super::soapy::transmit;
#[cfg(not(feature = "soapy"))]
use super::usb as local;
use crate::io::source::Notify;

pub(super) fn for_address(address: &Address) -> Result<Box<dyn Driver>, Error> {
    match address {
        Address::Local(arguments) => local::driver(arguments),
        Address::RtlTcp(address) => Ok(Box::new(RtlTcpDriver::new(address))),
    }
}

/// The arguments of each radio that matches `filter`. If there is none, the user is told what to try.
pub(crate) fn list_devices(filter: &str, notify: Notify) -> Result<Vec<String>, Error> {
    match local::list_devices(filter) {
        Err(Error::Absent(advice)) => {
            notify(&advice);
            Ok(Vec::new())
        }
        result => result,
    }
}
