//! What the adaptive front end found in the channel, and what it did about it.

use std::fmt;

/// One thing that was found. Offsets are from the tuned frequency, and levels are against the
/// wanted station.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finding {
    /// Another FM station that reaches into the channel.
    Neighbour { offset_hz: f64, level_db: f64, remedy: Remedy },
    /// The strongest late copy of the station. It is equalised.
    Echo { delay_us: f64, level_db: f64 },
    /// An unmodulated carrier. It is subtracted.
    Spur { offset_hz: f64, level_db: f64 },
    /// A neighbour's HD Radio sideband. It is subtracted.
    HdSideband { low_hz: f64, high_hz: f64, level_db: f64 },
    /// Sparks. They are blanked.
    Impulses { per_second: f64 },
    /// The channel filter's edges, where it is narrower than the fixed one.
    NarrowedFilter { low_hz: f64, high_hz: f64 },
    /// Stages that would help are left out, because the effort is capped.
    StagesShed,
}

/// What is done about a neighbour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    /// The channel filter keeps out what it can.
    Filtered,
    /// It is rebuilt and subtracted.
    Cancelled,
}

impl Finding {
    /// A fixed word for scripts to match on.
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Neighbour { .. } => "neighbour",
            Self::Echo { .. } => "echo",
            Self::Spur { .. } => "spur",
            Self::HdSideband { .. } => "hd_sideband",
            Self::Impulses { .. } => "impulses",
            Self::NarrowedFilter { .. } => "narrowed_filter",
            Self::StagesShed => "stages_shed",
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Neighbour { offset_hz, level_db, remedy } => {
                write!(f, "neighbour at {} kHz, {}, {remedy}", Khz(offset_hz), Level(level_db))
            }
            Self::Echo { delay_us, level_db } => {
                write!(f, "echo of {delay_us:.0} us, {}, equalised", Level(level_db))
            }
            Self::Spur { offset_hz, level_db } => {
                write!(f, "spur at {} kHz, {}, removed", Khz(offset_hz), Level(level_db))
            }
            Self::HdSideband { low_hz, high_hz, level_db } => write!(
                f,
                "HD Radio sideband from {} to {} kHz, {}, removed",
                Khz(low_hz),
                Khz(high_hz),
                Level(level_db)
            ),
            Self::Impulses { per_second } => {
                write!(f, "impulses, {per_second:.0} a second, blanked")
            }
            Self::NarrowedFilter { low_hz, high_hz } => {
                write!(f, "channel filter narrowed to {} and {} kHz", Khz(low_hz), Khz(high_hz))
            }
            Self::StagesShed => f.write_str("costly stages shed to keep up"),
        }
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Filtered => "filtered",
            Self::Cancelled => "cancelled",
        })
    }
}

/// An offset in hertz, shown in whole kilohertz with its sign.
struct Khz(f64);

impl fmt::Display for Khz {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:+}", (self.0 / 1e3).round() as i64)
    }
}

/// Decibels against the wanted station, in words.
struct Level(f64);

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.round() as i64 {
            0 => f.write_str("as strong"),
            db @ 1.. => write!(f, "{db} dB stronger"),
            db => write!(f, "{} dB weaker", db.unsigned_abs()),
        }
    }
}

/// The mean spectrum around the station, from the lowest frequency to the highest.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spectra {
    /// The first bin's offset from the tuned frequency.
    pub(crate) first_hz: f64,
    pub(crate) bin_hz: f64,
    /// Each bin's power as received, in dBFS.
    pub(crate) before_db: Vec<f32>,
    /// The same bins as they reach the discriminator.
    pub(crate) after_db: Vec<f32>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn findings_read_as_phrases() {
        let remedy = Remedy::Cancelled;
        let neighbour = Finding::Neighbour { offset_hz: 100.2e3, level_db: 20.8, remedy };
        assert_eq!(neighbour.to_string(), "neighbour at +100 kHz, 21 dB stronger, cancelled");
        let echo = Finding::Echo { delay_us: 25.2, level_db: -3.1 };
        assert_eq!(echo.to_string(), "echo of 25 us, 3 dB weaker, equalised");
        let spur = Finding::Spur { offset_hz: -300.0, level_db: -0.2 };
        assert_eq!(spur.to_string(), "spur at +0 kHz, as strong, removed");
    }
}
