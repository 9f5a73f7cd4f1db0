//! The header that comes before each piece of a product: the application protocol data unit.

use crate::uat::fields::Fields;
use crate::uat::uplink::Frame;

/// When a product was issued or observed, in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ProductTime {
    /// Only some products have a date.
    pub(crate) month_and_day: Option<(u8, u8)>,
    pub(crate) hour: u8,
    pub(crate) minute: u8,
}

/// Where a piece belongs in a product that is too long for one uplink.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Segment {
    pub(super) file_id: u16,
    pub(super) count: u16,
    /// From 1.
    pub(super) number: u16,
}

pub(super) struct Apdu<'a> {
    pub(super) product: u16,
    pub(super) time: ProductTime,
    pub(super) segment: Option<Segment>,
    pub(super) payload: &'a [u8],
}

impl<'a> Apdu<'a> {
    /// `None` for a frame of another type, or one that ends within its header.
    pub(super) fn parse(frame: &Frame<'a>) -> Option<Self> {
        let product = frame.product()?;
        let mut fields = Fields::new(frame.data);
        // Three flags, and the product.
        fields.skip(3 + 11);
        let is_segmented = fields.flag();
        let has_date = fields.flag();
        let has_seconds = fields.flag();
        let time = ProductTime {
            month_and_day: has_date.then(|| (fields.number(4) as u8, fields.number(5) as u8)),
            hour: fields.number(5) as u8,
            minute: fields.number(6) as u8,
        };
        if has_seconds {
            fields.skip(6);
        }
        let segment = is_segmented.then(|| Segment {
            file_id: fields.number(10) as u16,
            count: fields.number(9) as u16,
            number: fields.number(9) as u16,
        });
        Some(Self { product, time, segment, payload: fields.remaining_bytes()? })
    }
}
