//! Why a log or a packet cannot be read.

use std::io;

use crate::uat::PayloadError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("line {number}: {reason}")]
    Line { number: u64, reason: LineError },
    #[error("packet {0} does not start with a header of demod_978")]
    Header(u64),
    #[error("it ends in the middle of packet {0}")]
    CutShort(u64),
    #[error("a packet has 3084 bytes (ADS-B) or 35340 (FIS-B), and this has neither")]
    PacketSize,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum LineError {
    #[error("a message starts with + or -")]
    NoSign,
    #[error("the message is not pairs of hex digits")]
    NotHex,
    #[error("it is too long for a message")]
    TooLong,
    #[error(transparent)]
    Payload(#[from] PayloadError),
}
