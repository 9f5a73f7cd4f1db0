//! A group as four words, before anything is read into them.

use std::fmt;

/// The words of blocks A, B, C and D; `None` where a block was lost.
///
/// It prints as a hex line: `6204 0130 ---- 594C`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RawGroup(pub [Option<u16>; 4]);

impl RawGroup {
    /// All four words, if none was lost.
    pub fn whole(&self) -> Option<[u16; 4]> {
        let [a, b, c, d] = self.0;
        Some([a?, b?, c?, d?])
    }
}

impl From<[u16; 4]> for RawGroup {
    fn from(words: [u16; 4]) -> Self {
        Self(words.map(Some))
    }
}

impl fmt::Display for RawGroup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (word, separator) in self.0.iter().zip(["", " ", " ", " "]) {
            match word {
                Some(word) => write!(f, "{separator}{word:04X}")?,
                None => write!(f, "{separator}----")?,
            }
        }
        Ok(())
    }
}
