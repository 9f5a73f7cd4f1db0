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
