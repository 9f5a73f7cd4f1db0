//! Which location table a message's locations are from.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TableId {
    /// 0 where locations are encrypted.
    pub(crate) number: u8,
    /// The service's own (LTCC), or else the first digit of the PI.
    pub(crate) country_code: u8,
    /// The service's own (LTECC), or else the station's, once it is known.
    pub(crate) ecc: Option<u8>,
}

impl TableId {
    /// The table that an INTER-ROAD message names: six ones, the country code and the number.
    pub(crate) fn foreign(code: u16) -> Self {
        Self { number: (code & 0x3F) as u8, country_code: (code >> 6 & 0xF) as u8, ecc: None }
    }
}
