//! The stream of demod_978: a header, then a packet of little-endian 32-bit values, and so on.

use std::io::{self, Read, Write};

use super::attributes::{self, Attributes};
use super::error::Error;
use crate::uat::{Arrival, Link, Packet};

pub(crate) struct PacketReader<R> {
    reader: R,
    packets: u64,
}

impl<R: Read> PacketReader<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, packets: 0 }
    }

    fn read(&mut self) -> Result<Option<(Arrival, Packet)>, Error> {
        self.packets += 1;
        let header = read_at_most(&mut self.reader, attributes::LEN)?;
        if header.is_empty() {
            return Ok(None);
        }
        let cut_short = Error::CutShort(self.packets);
        if header.len() < attributes::LEN && self.packets > 1 {
            return Err(cut_short);
        }
        let Attributes { link, arrival } =
            Attributes::from_header(&header).ok_or(Error::Header(self.packets))?;
        let bytes = read_at_most(&mut self.reader, size(link))?;
        Ok(Some((arrival, from_bytes(link, &bytes).ok_or(cut_short)?)))
    }
}

impl<R: Read> Iterator for PacketReader<R> {
    type Item = Result<(Arrival, Packet), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

pub(crate) fn write_packet(
    out: &mut impl Write,
    arrival: Arrival,
    packet: &Packet,
) -> io::Result<()> {
    write!(out, "{}", Attributes { link: packet.link(), arrival })?;
    out.write_all(&to_bytes(packet))
}

pub(super) fn size(link: Link) -> usize {
    size_of::<i32>() * Packet::len_for(link)
}

pub(super) fn from_bytes(link: Link, bytes: &[u8]) -> Option<Packet> {
    let values = bytes.as_chunks().0.iter().copied().map(i32::from_le_bytes);
    (bytes.len() == size(link)).then(|| Packet::new(link, values))
}

pub(super) fn to_bytes(packet: &Packet) -> Vec<u8> {
    packet.values().iter().flat_map(|value| value.to_le_bytes()).collect()
}

pub(super) fn read_at_most(reader: impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count);
    reader.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
