//! The ways in which a text's pairs of bytes stand for characters.

use crate::rds::charset::{self, END};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Encoding {
    /// The RDS set, in a text that always fills its field. A carriage return in it ends nothing.
    Name,
    Rds,
    Utf8,
    Ucs2,
}

impl Encoding {
    pub(super) fn is_end(self, pair: [u8; 2]) -> bool {
        match self {
            Self::Name => false,
            Self::Rds | Self::Utf8 => pair.contains(&END),
            Self::Ucs2 => pair == [0, END] || pair == [END; 2],
        }
    }

    /// The text up to its end mark, with spaces for the pairs that are missing.
    pub(super) fn decode(self, pairs: impl Iterator<Item = Option<[u8; 2]>>) -> String {
        let blank = if self == Self::Ucs2 { [0, b' '] } else { [b' '; 2] };
        let pairs = pairs.map(|pair| pair.unwrap_or(blank));
        let text = if self == Self::Ucs2 {
            let units = pairs.take_while(|pair| !self.is_end(*pair)).map(u16::from_be_bytes);
            String::from_utf16_lossy(&units.collect::<Vec<u16>>())
        } else {
            let bytes = pairs.flatten().take_while(|byte| self == Self::Name || *byte != END);
            let bytes: Vec<u8> = bytes.collect();
            if self != Self::Utf8 {
                return charset::decode(&bytes);
            }
            String::from_utf8_lossy(&bytes).into_owned()
        };
        // A character that the field's end cut in two is left out.
        let text = text.trim_end_matches(char::REPLACEMENT_CHARACTER);
        text.replace(|c: char| c.is_control() && c != '\n', " ")
    }
}
