//! The type of a group, such as 2A.

use std::fmt;
use std::str::FromStr;

use super::layout::Bits;

/// The type of a group: its number and its version, the first five bits of block B. It prints as `2A`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GroupType(u8);

impl GroupType {
    pub(crate) const COUNT: usize = 32;

    pub(crate) const fn a(number: u8) -> Self {
        Self(number << 1)
    }

    pub(crate) const fn b(number: u8) -> Self {
        Self(number << 1 | 1)
    }

    /// 0 to 15.
    pub fn number(self) -> u8 {
        self.0 >> 1
    }

    /// Version B repeats the PI in block C; version A has data there.
    pub fn is_version_b(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }

    /// Whether an open data application may use it (IEC 62106, table 6, and 15A by later editions).
    pub(crate) fn is_open(self) -> bool {
        matches!((self.number(), self.is_version_b()), (5..=9 | 11..=13, _) | (3 | 4 | 10, true) | (15, false))
    }
}

impl Bits for GroupType {
    fn unpack(bits: u64) -> Self {
        Self(bits as u8 & 0x1F)
    }

    fn pack(self) -> u64 {
        self.0.into()
    }
}

impl fmt::Display for GroupType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number(), if self.is_version_b() { 'B' } else { 'A' })
    }
}

impl FromStr for GroupType {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut all = (0..Self::COUNT as u8).map(Self);
        let found = all.find(|kind| kind.to_string().eq_ignore_ascii_case(text.trim()));
        found.ok_or_else(|| format!("{text:?} is not a group type: those run from 0A to 15B"))
    }
}
