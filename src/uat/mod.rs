//! UAT on 978 MHz: ADS-B from aircraft, and FIS-B uplinks from ground stations.

pub(crate) mod adsb;
mod block;
mod corrector;
mod fields;
mod frame;
mod packet;
mod receiver;
mod reception;
pub(crate) mod uplink;

pub(crate) use corrector::Aids;
pub(crate) use fields::Position;
pub(crate) use frame::{BIT_RATE_HZ, Link, NOMINAL_INDEX, Payload, PayloadError, SAMPLE_RATE_HZ};
pub(crate) use packet::Packet;
pub(crate) use receiver::{Receiver, Settings};
pub(crate) use reception::{Arrival, BlockOutcome, Reception};

#[cfg(test)]
mod tests;
