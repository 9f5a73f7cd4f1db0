//! Packets, and the frames that carry them. `docs/codecs.md` has the layout.

use crate::fec::crc::CRC12;

pub(crate) const MAX_DATA_BYTES: usize = 100;

const HEADER_BYTES: usize = 3;
const MARKER: u8 = 0xB1;
const FLAG_BYTES: usize = 1;
const CRC_BYTES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Packet<'a> {
    /// Part of the file, or in the last packet its [`Digest`].
    pub(crate) data: &'a [u8],
    pub(crate) last: bool,
}

/// A sound header, and a packet that may be damaged.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Frame(Vec<u8>);

impl Frame {
    pub(crate) fn new(packet: Packet) -> Self {
        assert!(packet.data.len() <= MAX_DATA_BYTES);
        let mut bytes =
            [&header(packet.data.len() as u8)[..], &[packet.last.into()], packet.data].concat();
        bytes.extend(trailer(&bytes[HEADER_BYTES..]));
        Self(bytes)
    }

    /// Takes one frame from whatever `fill` reads; `None` if that does not start with a header.
    pub(crate) fn read<E>(
        mut fill: impl FnMut(&mut [u8]) -> Result<(), E>,
    ) -> Result<Option<Self>, E> {
        let mut bytes = vec![0; HEADER_BYTES];
        fill(&mut bytes)?;
        let length = usize::from(bytes[0]);
        if length > MAX_DATA_BYTES || bytes != header(bytes[0]) {
            return Ok(None);
        }
        bytes.resize(HEADER_BYTES + FLAG_BYTES + length + CRC_BYTES, 0);
        fill(&mut bytes[HEADER_BYTES..])?;
        Ok(Some(Self(bytes)))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The packet, unless it is damaged.
    pub(crate) fn check(&self) -> Option<Packet<'_>> {
        let (covered, crc) = self.0[HEADER_BYTES..].split_last_chunk()?;
        let (&flag, data) = covered.split_first()?;
        (*crc == trailer(covered) && flag <= 1).then_some(Packet { data, last: flag == 1 })
    }

    pub(crate) fn is_closing(&self) -> bool {
        self.check().is_some_and(|packet| packet.last)
    }

    /// All but the header.
    pub(super) fn packet_mut(&mut self) -> &mut [u8] {
        &mut self.0[HEADER_BYTES..]
    }
}

/// The marker keeps the two lengths so far apart that no burst of 16 bits changes both alike.
fn header(length: u8) -> [u8; HEADER_BYTES] {
    [length, MARKER, !length]
}

/// The CRC follows the data at once, since a gap would let a short burst act as a long one.
fn trailer(covered: &[u8]) -> [u8; CRC_BYTES] {
    (CRC12.checksum(covered) << 4).to_be_bytes()
}

/// 64-bit FNV-1a of a whole file. A CRC-12 misses one long burst in 4,096, which a large file meets.
#[derive(Clone, Copy)]
pub(crate) struct Digest(u64);

impl Digest {
    pub(crate) const EMPTY: Self = Self(0xCBF2_9CE4_8422_2325);
    const PRIME: u64 = 0x100_0000_01B3;

    pub(crate) fn add(&mut self, data: &[u8]) {
        for byte in data {
            self.0 = (self.0 ^ u64::from(*byte)).wrapping_mul(Self::PRIME);
        }
    }

    pub(crate) fn bytes(self) -> [u8; 8] {
        self.0.to_be_bytes()
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn the_layout_is_as_documented() {
        let frame = Frame::new(Packet { data: b"123456789", last: false });
        assert_eq!(frame.bytes(), b"\x09\xB1\xF6\x00123456789\xF5\xB0");
        let mut digest = Digest::EMPTY;
        digest.add(b"a");
        assert_eq!(digest.0, 0xAF63_DC4C_8601_EC8C);
    }

    #[test]
    fn every_burst_of_up_to_twelve_bits_is_detected_anywhere_in_a_frame() {
        let data: Vec<u8> = (0..MAX_DATA_BYTES).map(|n| (n * n) as u8).collect();
        for (length, last) in [(1, false), (8, true), (MAX_DATA_BYTES, false)] {
            let sent = Frame::new(Packet { data: &data[..length], last });
            let bits = 8 * sent.0.len();
            for (start, burst) in
                (0..bits).flat_map(|at| (1..1 << 12).step_by(2).map(move |b| (at, b)))
            {
                // More follows on the wire, so a wrong length would find bytes to read.
                let mut wire = [sent.bytes(), &data].concat();
                for bit in (start..bits).take(12).filter(|bit| burst >> (bit - start) & 1 == 1) {
                    wire[bit / 8] ^= 0x80 >> (bit % 8);
                }
                let mut wire = &wire[..];
                let frame = Frame::read(|buffer| wire.read_exact(buffer)).unwrap();
                assert!(frame.is_none_or(|frame| frame.check().is_none()), "{burst:#b} at {start}");
            }
        }
    }
}
