//! UAT on 978 MHz: ADS-B from aircraft, and FIS-B uplinks from ground stations.

pub(crate) mod adsb;
mod block;
pub(crate) mod channel;
mod corrector;
mod fields;
pub(crate) mod fisb;
mod frame;
mod levels;
mod packet;
mod packet_decoder;
mod receiver;
mod reception;
pub(crate) mod slots;
pub(crate) mod uplink;

pub(crate) use corrector::Aids;
pub(crate) use fields::Position;
pub(crate) use frame::{
    CHANNEL_HZ, Link, MessageKind, NOMINAL_INDEX, Payload, PayloadError, SAMPLE_RATE_HZ,
};
pub(crate) use levels::{LevelRecord, LowestLevels};
pub(crate) use packet::Packet;
pub(crate) use packet_decoder::decode_packet;
pub(crate) use receiver::{Receiver, Settings};
pub(crate) use reception::{Arrival, BlockOutcome, Reception};

#[cfg(test)]
mod tests;
