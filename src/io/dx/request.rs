//! What a client asks of the tuner: one letter and a value on each line.

/// Settings that are confirmed to every client: volume, squelch, AGC, antenna, gain, alignment.
const PLAIN_SETTINGS: &str = "YQAZGV";
const MAX_VALUE_DIGITS: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Request {
    Start,
    End,
    Tune {
        khz: u32,
    },
    /// 0 for 50 us, 1 for 75 us and 2 for none.
    Deemphasis(u8),
    ForceMono(bool),
    /// One that a tuner has and we do not, with its letter and digits as they came.
    Setting(String),
    /// One that has a single value here, and the line that says so.
    Fixed(&'static str),
    SweepFirst {
        khz: u32,
    },
    SweepLast {
        khz: u32,
    },
    SweepStep {
        khz: u32,
    },
    SweepBandwidth {
        hz: u32,
    },
    Sweep {
        repeats: bool,
    },
    StopSweep,
}

impl Request {
    /// `None` for a line that means nothing here.
    pub(crate) fn parse(line: &[u8]) -> Option<Self> {
        let line = str::from_utf8(line).ok()?.trim();
        let Some((letter, value)) = line.split_at_checked(1) else {
            return line.is_empty().then_some(Self::StopSweep);
        };
        // Some clients add a second value after a comma.
        let number = |digits: &str| digits.split(',').next()?.parse::<u32>().ok();
        Some(match (letter, value) {
            ("x", "") => Self::Start,
            ("X", "") => Self::End,
            ("T", _) => Self::Tune { khz: number(value)? },
            ("D", "0" | "1" | "2") => Self::Deemphasis(value.parse().ok()?),
            ("B", _) => Self::ForceMono(number(value)? == 1),
            ("M", _) => Self::Fixed("M0"),
            ("W", _) => Self::Fixed("W0"),
            ("F", _) => Self::Fixed("F-1"),
            ("C", _) => Self::Fixed("C0"),
            ("S", "" | "m") => Self::Sweep { repeats: value == "m" },
            ("S", _) => match value.split_at_checked(1)? {
                ("a", digits) => Self::SweepFirst { khz: number(digits)? },
                ("b", digits) => Self::SweepLast { khz: number(digits)? },
                ("c", digits) => Self::SweepStep { khz: number(digits)? },
                ("w", digits) => Self::SweepBandwidth { hz: number(digits)? },
                _ => return None,
            },
            _ if PLAIN_SETTINGS.contains(letter) && is_value(value) => Self::Setting(line.into()),
            _ => return None,
        })
    }
}

fn is_value(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    (1..=MAX_VALUE_DIGITS).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit())
}

/// What one client sends is repeated to the others, so it must be a plain line.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    for line in bytes.split(|byte| *byte == b'\n') {
        if let Some(Request::Setting(line)) = Request::parse(line) {
            assert!(line.len() <= 10 && line.bytes().all(|byte| byte.is_ascii_graphic()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_what_clients_send() {
        for (line, expected) in [
            ("T87500", Some(Request::Tune { khz: 87_500 })),
            ("G01\r", Some(Request::Setting("G01".into()))),
            ("Sw151000", Some(Request::SweepBandwidth { hz: 151_000 })),
            ("Sm", Some(Request::Sweep { repeats: true })),
            ("", Some(Request::StopSweep)),
            ("T-1", None),
            ("Y<script>", None),
            ("ä", None),
        ] {
            assert_eq!(Request::parse(line.as_bytes()), expected, "{line}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::seeded())]
        #[test]
        fn any_line_is_read_or_passed_over(line in "[TYGSDBxä][-abcm0-9,<ä\x1b]{0,12}", khz: u32) {
            exercise_parsers(line.as_bytes());
            assert_eq!(Request::parse(format!("T{khz}").as_bytes()), Some(Request::Tune { khz }));
        }
    }
}
