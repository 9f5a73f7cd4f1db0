//! Stop-and-wait ARQ: each packet is answered before the next is sent.

/// How often one packet is sent at most.
pub(super) const MAX_TRIES: u32 = 200;

/// The receiver's answer to a packet: ASCII's ACK, NAK and CAN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Accepted = 0x06,
    /// Damaged: send it again.
    Again = 0x15,
    /// Damaged, or the closing packet of a file that is not whole: go on.
    Lost = 0x18,
}

impl Reply {
    pub(crate) fn parse(byte: u8) -> Option<Self> {
        [Self::Accepted, Self::Again, Self::Lost].into_iter().find(|reply| *reply as u8 == byte)
    }
}
