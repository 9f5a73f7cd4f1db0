//! Why a frame is refused.

use crate::error::Error;

/// The codes of an acknowledgement (A.6.18).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    Crc = 1,
    UnknownElement = 3,
    DataSet = 4,
    Service = 5,
    OutOfRange = 6,
    ElementLength = 7,
    MessageLength = 8,
    NotAcceptable = 9,
    NoStop = 10,
    Overflow = 11,
    Stuffing = 12,
    EarlyStop = 13,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub(super) code: Code,
    pub(super) reason: String,
}

impl Code {
    pub(super) fn because(self, reason: impl Into<String>) -> Fault {
        Fault { code: self, reason: reason.into() }
    }
}

/// A command that the station cannot send.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Code::OutOfRange.because(error.to_string())
    }
}
