//! The outline of a ground uplink: its header, its frames, and the products that are plain text.

use super::fields::{Fields, Position};
use super::slots::Slot;

const HEADER_BYTES: usize = 8;
const FRAME_HEADER_BYTES: usize = 2;
const FISB_FRAME: u8 = 0;
/// METAR, TAF, PIREP and winds aloft.
const TEXT_PRODUCT: u16 = 413;

/// The six-bit DLAC alphabet. A tab is followed by a count of spaces.
const DLAC: &[u8; 64] =
    b"\x03ABCDEFGHIJKLMNOPQRSTUVWXYZ\x1A\t\x1E\n| !\"#$%&'()*+,-./0123456789:;<=>?";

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
    data: &'a [u8],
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

    /// The reports of a text product, each on one line.
    pub(crate) fn reports(&self) -> Vec<String> {
        let mut fields = Fields::new(self.data);
        fields.skip(14);
        let segmented = fields.flag();
        // The time stamp may have seconds, a date, or both.
        let header_bytes = fields.choice([4, 5, 5, 6]);
        let is_text = self.product() == Some(TEXT_PRODUCT) && !segmented;
        let body = self.data.get(header_bytes..).filter(|_| is_text).unwrap_or_default();

        let mut fields = Fields::new(body);
        let mut letters = (0..body.len() * 8 / 6).map(|_| fields.choice(*DLAC));
        let mut text = String::new();
        while let Some(letter) = letters.next() {
            if letter == b'\t' {
                letters.next();
            }
            text.push(match letter {
                b'\x03' | b'\x1E' => '\n',
                letter if letter.is_ascii_control() => ' ',
                letter => letter.into(),
            });
        }
        let tidy = |report: &str| report.split_whitespace().collect::<Vec<_>>().join(" ");
        text.lines().map(tidy).filter(|report| !report.is_empty()).collect()
    }
}
