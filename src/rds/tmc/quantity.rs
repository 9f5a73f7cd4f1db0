//! The quantity that goes with an event, by the thirteen quantifier types of ISO 14819-2.

use crate::rds::group::frequency::Frequency;

/// The labels of optional content that carry a quantifier of 5 bits and of 8.
const SHORT_LABEL: u8 = 4;
const LONG_LABEL: u8 = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Count(u16),
    /// With its unit, as it fits into the sentences of an event list.
    Measure(String),
}

impl Quantity {
    /// `None` if the label is not the one for this type, or the code is not assigned.
    pub(super) fn decode(quantifier_type: u8, label: u8, code: u16) -> Option<Self> {
        let n = match (quantifier_type, label, code) {
            (0..=5, SHORT_LABEL, 0) => 32,
            (0..=5, SHORT_LABEL, _) | (6..=12, LONG_LABEL, 1..) => code,
            _ => return None,
        };
        let measure = match (quantifier_type, n) {
            (0, ..=28) | (1, ..=4) => return Some(Self::Count(n)),
            (0, _) => return Some(Self::Count(2 * n - 28)),
            (1, ..=14) => return Some(Self::Count(10 * (n - 4))),
            (1, _) => return Some(Self::Count(50 * (n - 12))),
            (2, ..=30) => format!("less than {} metres", 10 * n),
            (3, ..=21) => format!("{} %", 5 * (n - 1)),
            (4, _) => format!("of up to {} km/h", 5 * n),
            (5, ..=10) => format!("of up to {} minutes", 5 * n),
            (5, 11) => "of up to 1 hour".into(),
            (5, ..=22) => format!("of up to {} hours", n - 10),
            (5, _) => format!("of up to {} hours", 6 * (n - 20)),
            (6, ..=101) => format!("{} degrees Celsius", i32::from(n) - 51),
            (7, ..=144) => format!("{:02}:{:02}", (n - 1) / 6, (n - 1) % 6 * 10),
            (8, ..=200) => format!("{:.1} tonnes", tenths_then_halves(n)),
            (9, ..=200) => format!("{:.1} metres", tenths_then_halves(n)),
            (10, _) => format!("of up to {n} millimetres"),
            (11, _) => format!("{:.1} MHz", f64::from(Frequency::fm(n as u8)?.khz()) / 1e3),
            (12, ..=15) => format!("{} kHz", 153 + 9 * (n - 1)),
            (12, ..=135) => format!("{} kHz", 531 + 9 * (n - 16)),
            _ => return None,
        };
        Some(Self::Measure(measure))
    }

    pub(super) fn words(&self) -> String {
        match self {
            Self::Count(count) => count.to_string(),
            Self::Measure(words) => words.clone(),
        }
    }
}

/// Steps of 0.1 up to 10, and of 0.5 from there.
fn tenths_then_halves(n: u16) -> f64 {
    if n <= 100 { f64::from(n) / 10.0 } else { f64::from(n - 80) / 2.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_scale_has_its_ends_and_its_steps() {
        let scales: [&[(u16, &str)]; 13] = [
            &[(1, "1"), (28, "28"), (29, "30"), (0, "36")],
            &[(4, "4"), (5, "10"), (14, "100"), (15, "150"), (0, "1000")],
            &[(1, "less than 10 metres"), (30, "less than 300 metres"), (31, "")],
            &[(1, "0 %"), (21, "100 %"), (22, "")],
            &[(1, "of up to 5 km/h"), (0, "of up to 160 km/h")],
            &[(10, "of up to 50 minutes"), (11, "of up to 1 hour"), (23, "of up to 18 hours")],
            &[(0, ""), (1, "-50 degrees Celsius"), (101, "50 degrees Celsius"), (102, "")],
            &[(1, "00:00"), (144, "23:50"), (145, "")],
            &[(1, "0.1 tonnes"), (101, "10.5 tonnes"), (200, "60.0 tonnes"), (201, "")],
            &[(100, "10.0 metres")],
            &[(255, "of up to 255 millimetres")],
            &[(1, "87.6 MHz"), (204, "107.9 MHz"), (205, "")],
            &[(15, "279 kHz"), (16, "531 kHz"), (135, "1602 kHz"), (136, "")],
        ];
        for (scale, kind) in scales.into_iter().zip(0..) {
            let label = if kind <= 5 { SHORT_LABEL } else { LONG_LABEL };
            for &(code, words) in scale {
                let quantity = Quantity::decode(kind, label, code);
                assert_eq!(quantity.map(|it| it.words()).unwrap_or_default(), words, "type {kind}");
                assert_eq!(Quantity::decode(kind, SHORT_LABEL + LONG_LABEL - label, code), None);
            }
        }
    }
}
