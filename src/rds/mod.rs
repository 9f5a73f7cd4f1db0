//! The Radio Data System (IEC 62106), and its North American form, RBDS.

pub(crate) mod bit_string;
pub(crate) mod block;
pub(crate) mod charset;
pub(crate) mod control;
pub(crate) mod group;
pub(crate) mod log;
pub(crate) mod measure;
pub(crate) mod raw_group;
pub(crate) mod rds2;
pub(crate) mod rx;
#[cfg(feature = "cli")]
pub(crate) mod scan;
pub(crate) mod station;
pub(crate) mod tables;
pub(crate) mod tmc;
pub(crate) mod tx;
pub(crate) mod waveform;

pub use crate::error::Error;
pub use crate::fm::front_end::FrontEndMode;
pub use control::{Command, TagSetting};
pub use group::{ClockTime, Content, Group, GroupType};
pub use log::ParseGroupError;
pub use raw_group::RawGroup;
pub use rx::{BitReceiver, BlockState, Cause, Diagnosis, Fec, Options, Receiver, Reception};
pub use station::{Change, PiConfidence, StationDecoder, StationEvent, StationState, TextTag};
pub use tx::{Levels, Station, TransmitOptions, Transmitter};
