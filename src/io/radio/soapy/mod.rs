//! Radios through SoapySDR.

mod channel;
mod receiver;
mod transmitter;

pub(super) use channel::list_devices;
pub(super) use receiver::driver;
pub(crate) use transmitter::transmit;
