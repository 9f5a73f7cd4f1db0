//! Radios through SoapySDR.

mod channel;
mod receiver;
mod transmitter;

pub(crate) use channel::list_devices;
pub(super) use receiver::open;
pub(crate) use transmitter::transmit;
