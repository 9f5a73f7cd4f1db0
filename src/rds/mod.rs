//! The Radio Data System (IEC 62106), and its North American form, RBDS.

pub(crate) mod band;
pub(crate) mod bit_string;
pub(crate) mod block;
pub(crate) mod charset;
mod error;
pub(crate) mod group;
pub(crate) mod log;
pub(crate) mod measure;
pub(crate) mod raw_group;
pub(crate) mod rx;
pub(crate) mod station;
pub(crate) mod tables;
pub(crate) mod tx;
pub(crate) mod waveform;

pub use error::Error;
pub use raw_group::RawGroup;
pub use rx::{BlockState, Fec, Options, Receiver, Reception};
pub use tx::{Station, Transmitter};
