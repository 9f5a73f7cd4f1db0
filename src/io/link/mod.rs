//! The connections of the CRC-12 link over TCP. The relay listens, and the others join it.

mod error;
mod peer;

pub(crate) use error::Error;
pub(crate) use peer::Peer;
