//! The lines of RDS Spy, RDS Surveyor and redsea, and the `G:` stream that programs send to RDS Spy.

use std::str::FromStr;

use jiff::civil::{Date, Time};

use super::line::{Entry, Line};
use crate::rds::RawGroup;
use crate::rds::station::CalendarTime;

const DIGITS_PER_BLOCK: usize = 4;
const DIGITS_PER_GROUP: usize = 4 * DIGITS_PER_BLOCK;
/// A line that was cut is read if it keeps blocks A and B.
const MIN_DIGITS: usize = 2 * DIGITS_PER_BLOCK;
/// Each stands for a digit of a lost block.
const LOST_DIGITS: &[u8] = b"-?*";

/// A line of text that holds no group.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a group: expected four blocks, each four hex digits or ----")]
#[non_exhaustive]
pub struct ParseGroupError;

/// Reads a line of a hex log, as RDS Spy, RDS Surveyor and redsea write it. What follows the fourth
/// block, such as a time, is ignored. A header, a comment or a line of an RDS2 stream is an error,
/// so skip errors in a log.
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
            Line::Entry(Entry::Group { group, stream: 0, .. }) => Ok(group),
            _ => Err(ParseGroupError),
        }
    }
}

/// Reads four blocks, with `#S1` to `#S3` before them on an RDS2 stream, and anything after them.
pub(crate) fn hex_line(line: &str) -> Line {
    // Files that were joined have a byte-order mark in the middle.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}' | '\0');
    let line = line.trim_matches(is_padding);
    // Some programs put `G:` on the line of its group.
    let line = line.strip_prefix("G:").unwrap_or(line).trim_start();
    let (stream, line) = match line.as_bytes() {
        [b'#', b'S', digit @ b'0'..=b'3', b' ' | b'\t', ..] => (digit - b'0', &line[4..]),
        _ => (0, line),
    };
    if line.is_empty() || line.starts_with(['<', '%', '#', ';']) || line.starts_with("//") {
        return Line::Other;
    }
    if line.trim_end_matches('-') == "RESET" {
        return Line::Entry(Entry::Retune);
    }
    match blocks(line) {
        Some((group, rest)) => Line::Entry(Entry::Group { group, stream, time: stamp(rest) }),
        None => Line::Unreadable,
    }
}

/// The group at the start of a line, however it is spaced, and the rest of the line.
fn blocks(line: &str) -> Option<(RawGroup, &str)> {
    let mut digits = [b'-'; DIGITS_PER_GROUP];
    let mut count = 0;
    let mut rest = line;
    // The spacing gives no sign of a digit that was dropped.
    let mut is_aligned = true;
    while count < DIGITS_PER_GROUP {
        let start = rest.trim_start_matches(is_separator);
        let run = start.bytes().take_while(|byte| is_digit(*byte)).count();
        let run = run.min(DIGITS_PER_GROUP - count);
        if run == 0 {
            break;
        }
        let in_block = count % DIGITS_PER_BLOCK;
        is_aligned &= in_block == 0 || in_block + run <= DIGITS_PER_BLOCK;
        digits[count..count + run].copy_from_slice(&start.as_bytes()[..run]);
        count += run;
        rest = &start[run..];
    }

    let is_readable = if count < DIGITS_PER_GROUP {
        // A short line of a few numbers could be anything.
        let is_cut = rest.is_empty() || rest.trim_start().starts_with('@');
        is_cut && is_aligned && count >= MIN_DIGITS && line.len() >= DIGITS_PER_GROUP
    } else if is_aligned {
        !rest.starts_with(char::is_alphanumeric)
    } else {
        rest.is_empty() || rest.starts_with(is_separator)
    };
    let (words, _) = digits.as_chunks::<DIGITS_PER_BLOCK>();
    let group = RawGroup(std::array::from_fn(|block| hex_word(&words[block])));
    is_readable.then_some((group, rest))
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"')
}

fn is_digit(byte: u8) -> bool {
    byte.is_ascii_hexdigit() || LOST_DIGITS.contains(&byte)
}

/// Exactly four hex digits.
pub(super) fn hex_word(digits: &[u8]) -> Option<u16> {
    let mut bytes = [0; 2];
    hex::decode_to_slice(digits, &mut bytes).ok()?;
    Some(u16::from_be_bytes(bytes))
}

/// A time such as `@2019/05/04 21:00:01.25`. RDS Spy follows the separators that Windows is set to.
fn stamp(text: &str) -> Option<CalendarTime> {
    let mut words = text.trim_start().strip_prefix('@')?.split_whitespace();
    let mut date = words.next()?.split(['/', '-', '.']);
    let year = date.next().filter(|year| year.len() == 4)?.parse().ok()?;
    let date = Date::new(year, date.next()?.parse().ok()?, date.next()?.parse().ok()?).ok()?;

    let mut time = words.next()?.split([':', '.', ',']);
    let hour = time.next()?.parse().ok()?;
    let minute = time.next()?.parse().ok()?;
    let second = time.next()?.parse().ok()?;
    let fraction = time.next().unwrap_or("0");
    let scale = 10_i32.checked_pow(9_usize.checked_sub(fraction.len())? as u32)?;
    let nanosecond = fraction.parse::<i32>().ok()? * scale;
    let time = Time::new(hour, minute, second, nanosecond).ok()?;
    Some(CalendarTime::Local(date.to_datetime(time)))
}
