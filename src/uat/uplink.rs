//! The outline of a ground uplink: its header and its frames.

use super::fields::{Fields, Position};
use super::slots::Slot;

const HEADER_BYTES: usize = 8;
const FRAME_HEADER_BYTES: usize = 2;
const FISB_FRAME: u8 = 0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Uplink<'a> {
    pub(crate) station: Position,
    pub(crate) slot: Slot,
    pub(crate) tisb_site_id: u8,
    pub(crate) frames: Vec<Frame<'a>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Frame<'a> {
    pub(crate) frame_type: u8,
    pub(super) data: &'a [u8],
}

impl<'a> Uplink<'a> {
    pub(crate) fn parse(payload: &'a [u8]) -> Self {
        let mut fields = Fields::new(payload);
        let station = fields.position();
        // Position valid, UTC coupled, and a reserved bit.
        fields.skip(3);
        let data_valid = fields.flag();
        let slot = Slot(fields.number(5) as u8);
        let tisb_site_id = fields.number(4) as u8;
        let mut rest = payload.get(HEADER_BYTES..).filter(|_| data_valid).unwrap_or_default();
        let frames = std::iter::from_fn(|| take_frame(&mut rest)).collect();
        Self { station, slot, tisb_site_id, frames }
    }
}

/// Whether the last frame of an uplink lies within `start`, so that only zeros should follow.
pub(super) fn has_ended(start: &[u8]) -> bool {
    let mut rest = start.get(HEADER_BYTES..).unwrap_or_default();
    while take_frame(&mut rest).is_some() {}
    rest.len() >= FRAME_HEADER_BYTES && rest.iter().all(|byte| *byte == 0)
}

fn take_frame<'a>(rest: &mut &'a [u8]) -> Option<Frame<'a>> {
    let (header, body) = rest.split_first_chunk::<FRAME_HEADER_BYTES>()?;
    let header = Some(u16::from_be_bytes(*header)).filter(|header| *header != 0)?;
    let (data, after) = body.split_at_checked(usize::from(header >> 7))?;
    *rest = after;
    Some(Frame { frame_type: (header & 0xF) as u8, data })
}

impl Frame<'_> {
    /// The number of the FIS-B product that it carries.
    pub(crate) fn product(&self) -> Option<u16> {
        let header = u16::from_be_bytes(*self.data.first_chunk()?);
        (self.frame_type == FISB_FRAME).then_some(header >> 2 & 0x7FF)
    }
}
