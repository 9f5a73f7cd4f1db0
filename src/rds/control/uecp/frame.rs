//! A frame (8.2): FE, address, sequence counter, length, message, CRC, FF.

use super::fault::{Code, Fault};
use crate::fec::crc::crc16;

pub(crate) const START: u8 = 0xFE;
pub(crate) const STOP: u8 = 0xFF;
/// FD, FE and FF are sent as this, followed by 0, 1 or 2.
const ESCAPE: u8 = 0xFD;
const HEADER_BYTES: usize = 4;
const CRC_BYTES: usize = 2;
pub(super) const MAX_MESSAGE_BYTES: usize = 255;
pub(crate) const MAX_STUFFED_BYTES: usize = 2 * (HEADER_BYTES + MAX_MESSAGE_BYTES + CRC_BYTES);
const ENCODER_BITS: u16 = 6;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) site: u16,
    pub(crate) encoder: u8,
    /// 0 where the sender does not count.
    pub(crate) sequence: u8,
    pub(crate) message: Vec<u8>,
}

impl Frame {
    /// Reads what lay between FE and FF. A damaged frame still gives as much of its header as came.
    pub(super) fn parse(stuffed: &[u8]) -> (Self, Result<(), Fault>) {
        let (bytes, is_well_stuffed) = unstuff(stuffed);
        let byte = |at: usize| bytes.get(at).copied().unwrap_or(0);
        let address = u16::from_be_bytes([byte(0), byte(1)]);
        let mut frame = Self {
            site: address >> ENCODER_BITS,
            encoder: (address % (1 << ENCODER_BITS)) as u8,
            sequence: byte(2),
            message: Vec::new(),
        };
        let end = HEADER_BYTES + usize::from(byte(3));
        let result = if !is_well_stuffed {
            Err(Code::Stuffing.because("FD is followed by neither 0, 1 nor 2"))
        } else if bytes.len() < end + CRC_BYTES {
            Err(Code::EarlyStop.because("the frame ends before its length"))
        } else if bytes.len() > end + CRC_BYTES {
            Err(Code::MessageLength.because("the frame goes on past its length"))
        } else if bytes[end..] != crc16(bytes[..end].iter().copied()).to_be_bytes() {
            Err(Code::Crc.because("the CRC is wrong"))
        } else {
            frame.message = bytes[HEADER_BYTES..end].into();
            Ok(())
        };
        (frame, result)
    }

    /// With FE and FF. The message has at most [`MAX_MESSAGE_BYTES`].
    pub(crate) fn build(&self) -> Vec<u8> {
        let address = self.site << ENCODER_BITS | u16::from(self.encoder);
        let mut bytes = address.to_be_bytes().to_vec();
        bytes.extend([self.sequence, self.message.len() as u8]);
        bytes.extend(&self.message);
        bytes.extend(crc16(bytes.iter().copied()).to_be_bytes());
        let mut stuffed = vec![START];
        for byte in bytes {
            match byte {
                ESCAPE.. => stuffed.extend([ESCAPE, byte - ESCAPE]),
                _ => stuffed.push(byte),
            }
        }
        stuffed.push(STOP);
        stuffed
    }
}

/// Stops at a bad escape, and says whether there was none.
fn unstuff(stuffed: &[u8]) -> (Vec<u8>, bool) {
    let mut bytes = Vec::new();
    let mut rest = stuffed.iter();
    while let Some(&byte) = rest.next() {
        if byte != ESCAPE {
            bytes.push(byte);
            continue;
        }
        match rest.next() {
            Some(step @ 0..=2) => bytes.push(ESCAPE + step),
            _ => return (bytes, false),
        }
    }
    (bytes, true)
}
