//! What recorders write into the names of their files.

use crate::io::format::SignalFormat;

/// Lower rates are no use for radio, so a smaller number in a name is something else.
const MIN_RATE_HZ: f64 = 100e3;
/// A bare `98.5M` could be either; above this it is taken for a frequency.
const MAX_BARE_RATE_HZ: f64 = 62e6;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NameHints {
    pub(crate) format: Option<SignalFormat>,
    pub(crate) rate_hz: Option<f64>,
    pub(crate) center_hz: Option<f64>,
    /// The name says that this is IQ and not audio.
    pub(crate) iq: bool,
}

/// Reads a file name without its folder:
///
/// - gqrx: `gqrx_20240131_120000_98500000_2400000_fc.raw`
/// - SDR++: `baseband_98500000Hz_12-00-00_31-01-2024.wav`
/// - SDR#: `SDRSharp_20240131_120000Z_98500000Hz_IQ.wav`
/// - rtl_433, and people: `capture_98.5M_2400k.cu8`, `mpx-171k.s16`, `fm_2.4Msps.cs8`
pub(crate) fn parse(name: &str) -> NameHints {
    let name = name.to_ascii_lowercase();
    let stem = name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem);
    let words: Vec<&str> = stem.split(['_', '-', ' ']).collect();
    if let [.., "gqrx", _, _, center, rate, "fc"] = words[..] {
        let (rate_hz, center_hz) = (quantity(rate), quantity(center));
        return NameHints { format: Some(SignalFormat::Cf32), rate_hz, center_hz, iq: true };
    }
    let with_unit = |unit| words.iter().find_map(|word| quantity(word.strip_suffix(unit)?));
    let bare = words.iter().filter(|word| word.ends_with(['k', 'm'])).filter_map(|w| quantity(w));
    let (rates, centers): (Vec<f64>, Vec<f64>) = bare.partition(|hz| *hz <= MAX_BARE_RATE_HZ);
    let only = |values: &[f64]| values.first().copied().filter(|_| values.len() == 1);
    NameHints {
        format: None,
        rate_hz: with_unit("sps").or(only(&rates)),
        center_hz: with_unit("hz").or(only(&centers)),
        iq: words.iter().any(|word| ["iq", "baseband"].contains(word)),
    }
}

fn quantity(word: &str) -> Option<f64> {
    let digits = word.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let scale = match &word[digits.len()..] {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        _ => return None,
    };
    let hz = (digits.parse::<f64>().ok()? * scale).round();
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
            ("g001_98.5M_2400k.cu8", Some(2.4e6), Some(98.5e6), false),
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

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_name_gives_usable_numbers_or_none(name in "(gqrx|fc|inf|hz|sps|[0-9]{1,4}|[_.ekmé]){0,14}") {
            let hints = parse(&name);
            let mut numbers = [hints.rate_hz, hints.center_hz].into_iter().flatten();
            assert!(numbers.all(|hz| hz.is_finite() && hz >= MIN_RATE_HZ));
        }
    }
}
