//! The numbers in log lines and packet headers.

use std::time::Duration;

/// Seconds since 1970, as ten digits at most and a fraction.
pub(super) fn parse_time(seconds: &str, fraction: &str) -> Option<Duration> {
    let is_number =
        |digits: &str, max| digits.len() <= max && digits.bytes().all(|b| b.is_ascii_digit());
    if !is_number(seconds, 10) || !is_number(fraction, 9) {
        return None;
    }
    let nanoseconds = format!("{fraction:0<9}");
    Some(Duration::new(seconds.parse().ok()?, nanoseconds.parse().ok()?))
}

pub(super) fn parse_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.abs() < 1e12)
}
