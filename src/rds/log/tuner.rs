//! The XDR protocol, as TEF6686 and Sony XDR tuners speak it.

use super::hex_line::hex_word;
use super::line::{Entry, Line};
use crate::rds::RawGroup;

/// `R` lines hold groups, `P` the PI of an `R` that has only three blocks, and `T` the frequency.
#[derive(Debug, Default)]
pub(crate) struct TunerLines {
    pi: Option<u16>,
    last_code: Option<u16>,
    frequency_khz: Option<u32>,
}

impl TunerLines {
    pub(crate) fn line(&mut self, line: &str) -> Line {
        match line.trim().split_at_checked(1) {
            Some(("P", pi)) => {
                // Question marks behind the code are the tuner's doubts, which a repeat settles.
                let digits = pi.trim_end_matches('?');
                let code = hex_word(digits.as_bytes());
                self.pi = code.filter(|_| digits == pi || code == self.last_code);
                self.last_code = code;
                Line::Other
            }
            Some(("R", digits)) => self.group(digits).map_or(Line::Unreadable, Line::from),
            Some(("T", tuning)) => self.tune(tuning),
            _ => Line::Other,
        }
    }

    /// The blocks, then a byte with two bits of error level for each. Any level but 0 loses a block.
    fn group(&mut self, digits: &str) -> Option<RawGroup> {
        let pi = self.pi.take();
        let bytes = hex::decode(digits).ok()?;
        let (errors, blocks) = bytes.split_last()?;
        let sound = |block: [u8; 2], shift: u8| {
            (errors >> shift & 3 == 0).then_some(u16::from_be_bytes(block))
        };
        // The two forms have their levels in opposite orders.
        match blocks.as_chunks() {
            (&[a, b, c, d], []) => {
                Some(RawGroup([sound(a, 6), sound(b, 4), sound(c, 2), sound(d, 0)]))
            }
            (&[b, c, d], []) => Some(RawGroup([pi, sound(b, 0), sound(c, 2), sound(d, 4)])),
            _ => None,
        }
    }

    /// The tuner also repeats its frequency when it has not moved, and may add its step after a comma.
    fn tune(&mut self, tuning: &str) -> Line {
        let khz = tuning.split(',').next().and_then(|khz| khz.parse().ok());
        if khz.is_none() || khz == self.frequency_khz {
            return Line::Other;
        }
        *self = Self { frequency_khz: khz, ..Self::default() };
        Line::Entry(Entry::Retune)
    }
}
