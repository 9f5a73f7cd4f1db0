//! What recorders write into the names of their files.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::io::format::SignalFormat;

/// Lower rates are no use for radio, so a smaller number in a name is something else.
const MIN_RATE_HZ: f64 = 100e3;
/// A bare `98.5M` could be either; above this it is taken for a frequency.
const MAX_BARE_RATE_HZ: f64 = 62e6;
/// A larger number with no unit is more likely a Unix time.
const MAX_PLAIN_CENTER_HZ: f64 = 1e9;
/// A number with no unit up to this may be a time of day.
const LAST_TIME_OF_DAY: f64 = 235_959.0;
/// The only usual rates that are not whole kHz: two samples to a bit of UAT.
const UAT_RATES_HZ: [f64; 2] = [2_083_333.0, 2_083_334.0];
/// Here `98_2MHz` can only mean 98.2, since no part of a date or a time is this large.
const FM_BAND_MHZ: RangeInclusive<u32> = 64..=108;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NameHints {
    pub(crate) format: Option<SignalFormat>,
    pub(crate) rate_hz: Option<f64>,
    pub(crate) center_hz: Option<f64>,
    /// Only where the recorder writes UTC.
    pub(crate) start_time: Option<Timestamp>,
    /// The name says that this is IQ and not audio.
    pub(crate) iq: bool,
}

/// Reads a file name without its folder:
///
/// - gqrx: `gqrx_20240131_120000_98500000_2400000_fc.raw`
/// - SDR++: `baseband_98500000Hz_12-00-00_31-01-2024.wav`
/// - SDR#: `SDRSharp_20240131_120000Z_98500000Hz_IQ.wav`
/// - Universal Radio Hacker: `RTL-SDR-20240131_120000-98_2MHz-1_2MSps-1_2MHz.complex16s`
/// - rtl_433, and people: `capture_98.5M_2400k.cu8`, `mpx-171k.s16`, `rtlsdr_98200000_1200000.cu8`
pub(crate) fn parse(name: &str) -> NameHints {
    let name = name.to_ascii_lowercase();
    let words = split(stem(&name));
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    if let [.., "gqrx", date, time, center, rate, "fc"] = words[..] {
        return NameHints {
            format: Some(SignalFormat::Cf32),
            rate_hz: quantity(rate),
            center_hz: quantity(center),
            start_time: utc(date, time),
            iq: true,
        };
    }
    let with_unit = |unit| words.iter().find_map(|word| quantity(word.strip_suffix(unit)?));
    let bare = words.iter().filter(|word| word.ends_with(['k', 'm'])).filter_map(|w| quantity(w));
    let (rates, centers): (Vec<f64>, Vec<f64>) = bare.partition(|hz| *hz <= MAX_BARE_RATE_HZ);
    let (plain_center_hz, plain_rate_hz) = plain_pair(&words).unzip();
    NameHints {
        format: None,
        rate_hz: with_unit("sps").or(only(&rates)).or(plain_rate_hz),
        center_hz: with_unit("hz").or(only(&centers)).or(plain_center_hz),
        start_time: words.windows(2).find_map(|pair| utc(pair[0], pair[1].strip_suffix('z')?)),
        iq: words.iter().any(|word| ["iq", "baseband"].contains(word)),
    }
}

/// The dot in a closing `2.4M` starts no extension.
fn stem(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, extension)) if !extension.starts_with(|c: char| c.is_ascii_digit()) => stem,
        _ => name,
    }
}

/// Into words, with an underscore that stands for a decimal point turned back into one.
fn split(stem: &str) -> Vec<String> {
    let fields: Vec<&str> = stem.split('-').collect();
    let is_hacker =
        fields.windows(2).any(|pair| pair[0].ends_with("hz") && pair[1].ends_with("sps"));
    let mut words: Vec<String> = Vec::new();
    for field in stem.split(['-', ' ']) {
        for (place, word) in field.split('_').enumerate() {
            if place > 0 && is_fraction(word, &words, is_hacker) {
                let whole = words.pop().unwrap_or_default();
                words.push(format!("{whole}.{word}"));
            } else {
                words.push(word.into());
            }
        }
    }
    words
}

/// Whether `word` goes on with the last of `before`, as in `98_2MHz`, unlike in `take_1_98MHz`.
fn is_fraction(word: &str, before: &[String], is_hacker: bool) -> bool {
    let Some((last, earlier)) = before.split_last() else { return false };
    let unit = word.trim_start_matches(|c: char| c.is_ascii_digit());
    let (Ok(whole @ 1..=999), 1..=3) = (last.parse(), word.len() - unit.len()) else {
        return false;
    };
    let follows_frequency = earlier.last().is_some_and(|word| word.ends_with("hz"));
    match unit {
        "mhz" => is_hacker || FM_BAND_MHZ.contains(&whole),
        "khz" | "ghz" => is_hacker,
        "ksps" | "msps" => follows_frequency,
        _ => false,
    }
}

/// A centre with a rate beside it, both in Hz with no unit. A date or a time is neither.
fn plain_pair(words: &[&str]) -> Option<(f64, f64)> {
    let number = |word: &str| word.parse::<u32>().ok().map(f64::from);
    let is_center =
        |hz: f64| hz > MAX_BARE_RATE_HZ && hz <= MAX_PLAIN_CENTER_HZ && hz % 100.0 == 0.0;
    let is_rate = |hz: f64| {
        let is_usual = hz % 1000.0 == 0.0 || UAT_RATES_HZ.contains(&hz);
        is_usual && hz > LAST_TIME_OF_DAY && hz <= MAX_BARE_RATE_HZ
    };
    let neighbours = || words.windows(2).filter_map(|pair| number(pair[0]).zip(number(pair[1])));
    let reversed = neighbours().map(|(first, second)| (second, first));
    neighbours().chain(reversed).find(|&(center, rate)| is_center(center) && is_rate(rate))
}

fn only(values: &[f64]) -> Option<f64> {
    if let [value] = values { Some(*value) } else { None }
}

fn utc(date: &str, time: &str) -> Option<Timestamp> {
    if date.len() != 8 || time.len() != 6 {
        return None;
    }
    Offset::UTC.to_timestamp(format!("{date}T{time}").parse::<DateTime>().ok()?).ok()
}

fn quantity(word: &str) -> Option<f64> {
    let digits = word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let scale = match &word[digits.len()..] {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        _ => return None,
    };
    let hz = (digits.replace(',', ".").parse::<f64>().ok()? * scale).round();
    (hz.is_finite() && hz >= MIN_RATE_HZ).then_some(hz)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_names_that_recorders_give() {
        for (name, rate_hz, center_hz, iq) in [
            ("gqrx_20240131_120000_98500000_2400000_fc.raw", Some(2.4e6), Some(98.5e6), true),
            ("baseband_98500000Hz_12-00-00_31-01-2024.wav", None, Some(98.5e6), true),
            ("audio_98500000Hz_12-00-00_31-01-2024.wav", None, Some(98.5e6), false),
            ("SDRSharp_20240131_120000Z_98500000Hz_IQ.wav", None, Some(98.5e6), true),
            ("HDSDR_20240131_120000Z_98500kHz_RF.wav", None, Some(98.5e6), false),
            ("19-Jan-2020 175024.012 98.500MHz.wav", None, Some(98.5e6), false),
            (
                "RTL-SDR-20240131_120000-98_2MHz-1_2MSps-1MHz.complex",
                Some(1.2e6),
                Some(98.2e6),
                false,
            ),
            ("HackRF-433_92MHz-250KSps-1_75MHz.complex16s", Some(250e3), Some(433.92e6), false),
            ("USRP-1_09GHz-2_048MSps.complex32s", Some(2.048e6), Some(1.09e9), false),
            ("RTL-SDR-20240131_120000-98MHz-2MSps.complex", Some(2e6), Some(98e6), false),
            ("fm_98_2MHz_1_2MSps.cu8", Some(1.2e6), Some(98.2e6), false),
            ("take_1_98MHz_2MSps.cu8", Some(2e6), Some(98e6), false),
            ("2024-01-31_98MHz.cu8", None, Some(98e6), false),
            ("rtlsdr_98200000_1200000.cu8", Some(1.2e6), Some(98.2e6), false),
            ("20240131_120000_2083334_978000000.cu8", Some(2_083_334.0), Some(978e6), false),
            ("fm_98200000_20240131_120000.cu8", None, None, false),
            ("fm_1706702400_2400000.cu8", None, None, false),
            ("g001_98.5M_2400k.cu8", Some(2.4e6), Some(98.5e6), false),
            ("fm_98,5MHz_2.4M", Some(2.4e6), Some(98.5e6), false),
            ("fm 2.4Msps.cs8", Some(2.4e6), None, false),
            ("192k-from-228k.s16", None, None, false),
            ("top-10k.s16", None, None, false),
        ] {
            let hints = parse(name);
            assert_eq!(
                (hints.rate_hz, hints.center_hz, hints.iq),
                (rate_hz, center_hz, iq),
                "{name}"
            );
        }
    }

    #[test]
    fn a_time_counts_only_if_it_is_in_utc() {
        let noon = "2024-01-31T12:00:00Z".parse().ok();
        assert_eq!(parse("gqrx_20240131_120000_98500000_2400000_fc.raw").start_time, noon);
        assert_eq!(parse("SDRSharp_20240131_120000Z_98500000Hz_IQ.wav").start_time, noon);
        assert_eq!(parse("RTL-SDR-20240131_120000-98MHz-2MSps.complex").start_time, None);
        assert_eq!(parse("SDRSharp_20241331_120000Z_98500000Hz_IQ.wav").start_time, None);
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_name_gives_usable_numbers_or_none(name in "(gqrx|fc|inf|hz|sps|[0-9]{1,4}|[-_.,ekmzé]){0,14}") {
            let hints = parse(&name);
            let mut numbers = [hints.rate_hz, hints.center_hz].into_iter().flatten();
            assert!(numbers.all(|hz| hz.is_finite() && hz >= MIN_RATE_HZ));
        }
    }
}
