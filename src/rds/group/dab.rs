//! Cross-references to DAB (ETSI EN 301 700).

use std::ops::RangeInclusive;

use super::layout::layout;

const FREQUENCY_STEP_KHZ: u32 = 16;
const BLOCK_SPACING_KHZ: usize = 1712;
/// Each run of evenly spaced blocks: its channel, its letters, and its first frequency in kHz.
const CHANNELS: [(&str, RangeInclusive<char>, u32); 11] = [
    ("5", 'A'..='D', 174_928),
    ("6", 'A'..='D', 181_936),
    ("7", 'A'..='D', 188_928),
    ("8", 'A'..='D', 195_936),
    ("9", 'A'..='D', 202_928),
    ("10", 'A'..='D', 209_936),
    ("11", 'A'..='D', 216_928),
    ("12", 'A'..='D', 223_936),
    ("13", 'A'..='C', 230_784),
    ("13", 'D'..='F', 235_776),
    ("L", 'A'..='W', 1_452_960),
];

layout! {
    /// Where the same programme is on DAB.
    struct DabEnsemble {
        /// The group belongs to the service table, and the other fields do not apply.
        is_service: bool = 1,
        mode: u8 = 2,
        /// In steps of 16 kHz.
        frequency: u32 = 18,
        id: u16 = 16,
    }
}

impl DabEnsemble {
    pub(crate) fn khz(self) -> u32 {
        FREQUENCY_STEP_KHZ * self.frequency
    }

    pub(crate) fn mode_name(self) -> &'static str {
        ["unspecified", "I", "II or III", "IV"][usize::from(self.mode)]
    }

    /// The name of the block at its frequency, such as 12C.
    pub(crate) fn channel(self) -> Option<String> {
        for (channel, letters, first_khz) in CHANNELS {
            for (letter, khz) in letters.zip((first_khz..).step_by(BLOCK_SPACING_KHZ)) {
                if khz == self.khz() {
                    return Some(format!("{channel}{letter}"));
                }
            }
        }
        None
    }
}
