//! How channel symbols are stored.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// The characters 0 and 1, among any white space.
    Bits,
    /// Eight symbols a byte, the first in the top bit.
    Packed,
    /// One byte a symbol, from 0 (surely 0) through 128 (unknown) to 255 (surely 1).
    Soft,
}
