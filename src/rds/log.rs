//! The lines of hex logs, and of a TEF6686 tuner.

use std::str::FromStr;

use super::RawGroup;
use super::station::CalendarTime;

/// What a log holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Group {
        group: RawGroup,
        /// 0 for the subcarrier at 57 kHz, and 1 to 3 for those of RDS2.
        stream: u8,
        time: Option<CalendarTime>,
    },
    /// What follows is from another frequency.
    Retune,
}

/// A line of text that holds no group.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a group: expected four blocks, each four hex digits or ----")]
#[non_exhaustive]
pub struct ParseGroupError;

/// Reads a line of a hex log, as RDS Spy, RDS Surveyor and redsea write it. What follows the fourth
/// block, such as a time, is ignored. A header or a comment is an error, so skip errors in a log.
///
/// ```
/// use biphase::rds::RawGroup;
///
/// let log = "<recorder=\"RDS Spy\">\n6204 0130 ---- 594C @2019/05/04 21:00:01.25\n";
/// let groups: Vec<RawGroup> = log.lines().filter_map(|line| line.parse().ok()).collect();
/// assert_eq!(groups, [RawGroup([Some(0x6204), Some(0x0130), None, Some(0x594C)])]);
/// ```
impl FromStr for RawGroup {
    type Err = ParseGroupError;

    fn from_str(line: &str) -> Result<Self, ParseGroupError> {
        match hex_line(line) {
            Line::Group(group) => Ok(group),
            _ => Err(ParseGroupError),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Line {
    Group(RawGroup),
    /// A header, a comment, or other output that is meant to be there.
    Other,
    Unreadable,
}

/// Reads a line of RDS Spy, RDS Surveyor or redsea: four blocks, then anything after a space.
pub(crate) fn hex_line(line: &str) -> Line {
    // Files that were joined have a byte-order mark in the middle.
    let line =
        line.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}' | '\0'));
    if line.is_empty() || line.starts_with(['<', '%', '#', ';']) || line.starts_with("//") {
        return Line::Other;
    }
    let mut group = RawGroup::default();
    let mut rest = line;
    for word in &mut group.0 {
        let start =
            rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        let Some((block, after)) = start.split_at_checked(4) else { return Line::Unreadable };
        *word = hex_word(block);
        if word.is_none() && block != "----" {
            return Line::Unreadable;
        }
        rest = after;
    }
    if rest.starts_with(|c: char| c.is_alphanumeric()) {
        Line::Unreadable
    } else {
        Line::Group(group)
    }
}

fn hex_word(digits: &str) -> Option<u16> {
    u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// Reads the XDR protocol: `P` gives the PI of the `R` that follows, which has the other blocks.
#[derive(Debug, Default)]
pub(crate) struct TunerLines {
    pi: Option<u16>,
    last_code: Option<u16>,
}

impl TunerLines {
    pub(crate) fn line(&mut self, line: &str) -> Line {
        let line = line.trim();
        match line.split_at_checked(1) {
            Some(("P", pi)) => {
                // Question marks behind the code are the tuner's doubts, which a repeat settles.
                let digits = pi.trim_end_matches('?');
                let code = Some(digits).filter(|digits| digits.len() == 4).and_then(hex_word);
                self.pi = code.filter(|_| digits == pi || code == self.last_code);
                self.last_code = code;
                Line::Other
            }
            Some(("R", digits)) => self.group(digits).map_or(Line::Unreadable, Line::Group),
            _ => Line::Other,
        }
    }

    /// Three blocks, or four from newer firmware, then two bits of error level for each of four.
    fn group(&mut self, digits: &str) -> Option<RawGroup> {
        let pi = self.pi.take();
        let bytes = hex::decode(digits).ok().filter(|bytes| matches!(bytes.len(), 7 | 9))?;
        let (errors, blocks) = bytes.split_last()?;
        let mut group = RawGroup([pi, None, None, None]);
        for (place, block) in (0..4).rev().zip(blocks.as_chunks().0.iter().rev()) {
            let is_sound = errors >> (6 - 2 * place) & 3 == 0;
            group.0[place] = is_sound.then_some(u16::from_be_bytes(*block));
        }
        Some(group)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GROUP: Line = Line::Group(RawGroup([Some(0x6204), Some(0x0130), None, Some(0x594C)]));

    #[test]
    fn reads_logs_as_people_have_them() {
        for line in [
            "6204 0130 ---- 594C @2019/05/04 21:00:01.25\r",
            "\u{FEFF}  6204\t0130  ---- 594c",
            "62040130----594C",
        ] {
            assert_eq!(hex_line(line), GROUP, "{line}");
        }
        for line in ["<recorder=\"RDS Spy\">", "% Freq 98500", "", "#S1 0000 0000 0000 0000"] {
            assert_eq!(hex_line(line), Line::Other, "{line}");
        }
        for line in ["6204 0130 594C", "6204 0130 +123 594C", "6204 0130 0000 594C1", "62é4"] {
            assert_eq!(hex_line(line), Line::Unreadable, "{line}");
        }
    }

    #[test]
    fn a_tuner_marks_its_damaged_blocks() {
        let mut tuner = TunerLines::default();
        assert_eq!(["P6204", "R01301234594C0C"].map(|line| tuner.line(line)), [Line::Other, GROUP]);
        assert_eq!(tuner.line("R620401301234594C04"), GROUP);
        assert_eq!(tuner.line("R0130"), Line::Unreadable);
    }

    #[test]
    fn a_pi_that_the_tuner_doubts_must_come_twice() {
        let mut tuner = TunerLines::default();
        let is_taken = ["P6204?", "P6204??", "P6205?"].map(|line| {
            tuner.line(line);
            tuner.line("R01301234594C0C") == GROUP
        });
        assert_eq!(is_taken, [false, true, false]);
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn a_printed_group_reads_back_whatever_follows(words: [Option<u16>; 4], rest in "( .*)?") {
            let group = RawGroup(words);
            assert_eq!(hex_line(&format!("{group}{rest}")), Line::Group(group));
        }

        #[test]
        fn a_short_line_is_never_a_group(line in "[PR]?[0-9A-Fé ?-]{0,13}") {
            let lines = [hex_line(&line), TunerLines::default().line(&line)];
            assert!(!lines.iter().any(|line| matches!(line, Line::Group(_))));
        }
    }
}
