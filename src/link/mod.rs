//! The CRC-12 packet link: its wire format, and what the corrupter and the receiver decide.

mod corrupter;
mod packet;
mod receiver;

pub(crate) use corrupter::Corrupter;
pub(crate) use packet::{Digest, Frame, MAX_DATA_BYTES, Packet};
pub(crate) use receiver::{MAX_TRIES, Receiver, Totals};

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

/// Runs any bytes through the framing, the corrupter and the receiver.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(mut bytes: &[u8]) {
    use std::io::Read;
    let (mut receiver, mut corrupter) = (Receiver::new(true), Corrupter::new(0, 0.5, 32));
    while let Ok(Some(mut frame)) = Frame::read(|buffer| bytes.read_exact(buffer)) {
        if let Some(packet) = frame.check() {
            assert_eq!(Frame::new(packet), frame);
        }
        corrupter.process(&mut frame);
        receiver.process(&frame);
    }
}

#[cfg(test)]
proptest::proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn any_bytes_are_survived(
        data in proptest::collection::vec(0..=255u8, 0..400),
        size in 1..=MAX_DATA_BYTES,
        damage in proptest::collection::vec((0..500usize, 0..=255u8), 0..4),
    ) {
        exercise_parsers(&data);
        let frames = data.chunks(size).map(|data| Frame::new(Packet { data, last: data.len() < size }));
        let mut wire: Vec<u8> = frames.flat_map(|frame| frame.bytes().to_vec()).collect();
        for (at, value) in damage {
            wire.get_mut(at).into_iter().for_each(|byte| *byte = value);
        }
        exercise_parsers(&wire);
    }
}
