//! The CRC-12 packet link: its wire format, and what each role decides.

mod corrupter;
mod packet;
mod receiver;
mod reply;
mod role;
mod sender;

pub(crate) use corrupter::Corrupter;
pub(crate) use packet::{Frame, MAX_DATA_BYTES, Packet};
pub(crate) use receiver::{Receiver, Totals};
pub(crate) use reply::Reply;
pub(crate) use role::Role;
pub(crate) use sender::{Sender, Step};

/// Runs any bytes through the framing, the corrupter and the receiver.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(mut bytes: &[u8]) {
    use std::io::Read;
    let mut receiver = Receiver::new(true);
    let mut corrupter = Corrupter::new(0, 0.5, 32);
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
            if let Some(byte) = wire.get_mut(at) {
                *byte = value;
            }
        }
        exercise_parsers(&wire);
    }
}
