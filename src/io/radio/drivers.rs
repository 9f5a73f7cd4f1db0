//! From an address to the driver that serves it.

use biphase_dsp::pcm::Encoding;

use super::device::{Device, Error};
use super::settings::{Address, Settings};
use super::{rtl_tcp, soapy};

pub(super) fn open(settings: &Settings) -> Result<Box<dyn Device>, Error> {
    match &settings.address {
        Address::Soapy(arguments) => soapy::open(arguments, settings),
        Address::RtlTcp(address) => rtl_tcp::open(address, settings),
    }
}

/// What holds the radio's samples without loss.
pub(super) fn encoding(address: &Address) -> Encoding {
    match address {
        Address::Soapy(_) => Encoding::S16,
        Address::RtlTcp(_) => Encoding::U8,
    }
}
