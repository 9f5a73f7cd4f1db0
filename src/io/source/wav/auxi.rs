//! The `auxi` chunk, in which a recorder says when and where it was tuned.

use encoding_rs::{UTF_8, UTF_16LE};
use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::io::source::bytes::little_endian;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Auxi {
    pub(super) center_hz: Option<f64>,
    pub(super) start_time: Option<Timestamp>,
}

pub(super) fn parse(body: &[u8]) -> Auxi {
    // A byte-order mark overrides this guess.
    let encoding = if body.get(1) == Some(&0) { UTF_16LE } else { UTF_8 };
    let (text, _, _) = encoding.decode(body);
    if text.trim_start().starts_with('<') { from_xml(&text) } else { from_fields(body) }
}

/// SpectraVue, HDSDR, SDRuno and SDR#: the start and the end, each a Windows `SYSTEMTIME` in UTC,
/// and then the centre.
fn from_fields(body: &[u8]) -> Auxi {
    let center_hz = little_endian(body, 32, 4).filter(|hz| *hz > 0).map(|hz| hz as f64);
    Auxi { center_hz, start_time: system_time(body) }
}

fn system_time(body: &[u8]) -> Option<Timestamp> {
    let word = |index: usize| little_endian(body, 2 * index, 2);
    let small = |index| i8::try_from(word(index)?).ok();
    let year = i16::try_from(word(0)?).ok().filter(|year| *year >= 1970)?;
    let nanosecond = i32::try_from(word(7)? * 1_000_000).ok()?;
    // Word 2 is the day of the week.
    let time =
        DateTime::new(year, small(1)?, small(3)?, small(4)?, small(5)?, small(6)?, nanosecond);
    Offset::UTC.to_timestamp(time.ok()?).ok()
}

/// SDR Console. Its XML is padded, and may be cut where it was kept, so a parser would refuse it.
fn from_xml(text: &str) -> Auxi {
    let attribute = |name: &str| {
        let label = format!("{name}=\"");
        let mut places = text.match_indices(&label).map(|(at, _)| at);
        let at = places.find(|at| text[..*at].ends_with(char::is_whitespace))?;
        Some(text[at + label.len()..].split_once('"')?.0)
    };
    let by_seconds = || Timestamp::from_second(attribute("UTCSeconds")?.parse().ok()?).ok();
    let by_date = || {
        let time = DateTime::strptime("%d-%m-%Y %H:%M:%S", attribute("CurrentTimeUTC")?).ok()?;
        Offset::UTC.to_timestamp(time).ok()
    };
    let center_hz = attribute("RadioCenterFreq").and_then(|hz| hz.parse::<f64>().ok());
    Auxi {
        center_hz: center_hz.filter(|hz| hz.is_finite() && *hz > 0.0),
        start_time: by_seconds().filter(|time| !time.is_zero()).or_else(by_date),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_gives_the_centre_and_the_time() {
        let expected =
            Auxi { center_hz: Some(98.2e6), start_time: "2020-01-20T01:50:24Z".parse().ok() };
        let mut fields = [2020u16, 1, 1, 20, 1, 50, 24, 0].map(u16::to_le_bytes).concat().repeat(2);
        fields.extend(98_200_000u32.to_le_bytes());
        assert_eq!(parse(&fields), expected);
        for time in [r#"UTCSeconds="1579485024""#, r#"CurrentTimeUTC="20-01-2020 01:50:24""#] {
            let xml = format!(
                "<?xml version=\"1.0\"?>\r\n<SDR-XML-Root><Definition NotRadioCenterFreq=\"1\" \
                 {time} RadioCenterFreq=\"98200000\"/></SDR-XML-Root>\0\0"
            );
            let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for body in [wide(&xml), wide(&format!("\u{FEFF}{xml}")), xml.into_bytes()] {
                assert_eq!(parse(&body), expected);
            }
        }
        assert_eq!(parse(&[0; 68]), Auxi::default());
    }
}
