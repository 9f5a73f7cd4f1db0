//! Numbers as people type them.

/// A frequency of either sign: `171k`, `2.4M`, `2.4e6`, `-250kHz`.
pub(crate) fn hertz(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let number = ["hz", "sps", "s/s"].iter().find_map(|unit| lower.strip_suffix(unit));
    let number = number.unwrap_or(&lower);
    let (digits, scale) = [('k', 1e3), ('m', 1e6), ('g', 1e9)]
        .into_iter()
        .find_map(|(prefix, scale)| Some((number.strip_suffix(prefix)?, scale)))
        .unwrap_or((number, 1.0));
    // To the millihertz, so that 2.4M is exactly 2400000.
    let value = digits.trim().parse::<f64>().map(|value| (value * scale * 1e3).round() / 1e3);
    value.ok().filter(|hz| hz.is_finite()).ok_or("expected a number such as 171k or 2.4M".into())
}

/// A sample rate.
pub(crate) fn rate(text: &str) -> Result<f64, String> {
    Some(hertz(text)?).filter(|hz| *hz > 0.0).ok_or("must be above zero".into())
}

/// A radio frequency, where a small bare number such as `98.5` means megahertz.
pub(crate) fn radio_frequency(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(megahertz) if megahertz < 10_000.0 => rate(&format!("{megahertz}M")),
        _ => rate(text),
    }
}

/// A parser of plain numbers in `range`.
pub(crate) fn within(
    range: std::ops::RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("expected a number from {} to {}", range.start(), range.end()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_people_type() {
        for (text, hz) in [("171k", 171e3), ("2.4M", 2.4e6), ("2.4e6", 2.4e6), ("-25 kHz", -25e3)] {
            assert_eq!(hertz(text), Ok(hz));
        }
        for text in ["98.5", "98.5M", "98500k", "98500000"] {
            assert_eq!(radio_frequency(text), Ok(98.5e6));
        }
        for text in ["", "k", "nan", "inf", "1e400", "0", "-1", "12x"] {
            assert!(rate(text).is_err(), "{text}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_text_gives_a_usable_rate_or_an_error(text in "[-+0-9.eEkMGHzµ ]{0,10}") {
            assert!(rate(&text).map_or(true, |hz| hz.is_finite() && hz > 0.0));
        }
    }
}
