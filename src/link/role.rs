//! The three that join a relay.

/// Who is at the other end of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Sender,
    Corrupter,
    Receiver,
}

impl Role {
    pub(crate) const ALL: [Self; 3] = [Self::Sender, Self::Corrupter, Self::Receiver];

    /// What it says to the relay first.
    pub(crate) fn greeting(self) -> [u8; 6] {
        match self {
            Self::Sender => *b"CRC12S",
            Self::Corrupter => *b"CRC12C",
            Self::Receiver => *b"CRC12R",
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sender => "the sender",
            Self::Corrupter => "the corrupter",
            Self::Receiver => "the receiver",
        }
    }
}
