//! What the tuner that a server names in its greeting can do.

use std::ops::RangeInclusive;

use crate::io::radio::device::{Error, Quantity};
use crate::io::radio::settings::Gain;

/// Below this a server may bypass the tuner (`rtl_tcp -D`), or the dongle may convert up.
const DIRECT_SAMPLING_HZ: RangeInclusive<f64> = 0.0..=28.8e6;
/// People ask for 50 dB, and mean 49.6.
const GAIN_ROUNDING_DB: f64 = 0.5;
/// An E4000 ignores any gain but these. Other tuners take their nearest.
const E4000_GAINS_DB: [f64; 14] =
    [-1.0, 1.5, 4.0, 6.5, 9.0, 11.5, 14.0, 16.5, 19.0, 21.5, 24.0, 29.0, 34.0, 42.0];

pub(super) struct Tuner {
    name: &'static str,
    bands_hz: Vec<RangeInclusive<f64>>,
    gain_db: Option<RangeInclusive<f64>>,
    gain_steps_db: &'static [f64],
}

impl Tuner {
    /// By librtlsdr's number for it.
    pub(super) fn new(kind: u32) -> Self {
        let (name, band_hz, gain_db) = match kind {
            1 => ("an E4000 tuner", 52e6..=2200e6, Some(-1.0..=42.0)),
            2 => ("an FC0012 tuner", 0.0..=948.6e6, Some(-9.9..=19.2)),
            3 => ("an FC0013 tuner", 0.0..=1100e6, Some(-9.9..=19.7)),
            4 => ("an FC2580 tuner", 146e6..=924e6, None),
            5 => ("an R820T tuner", 0.0..=1766e6, Some(0.0..=49.6)),
            6 => ("an R828D tuner", 0.0..=1766e6, Some(0.0..=49.6)),
            _ => ("rtl_tcp", 0.0..=u32::MAX.into(), None),
        };
        let mut bands_hz = vec![band_hz];
        if !bands_hz[0].contains(DIRECT_SAMPLING_HZ.end()) {
            bands_hz.insert(0, DIRECT_SAMPLING_HZ);
        }
        let gain_steps_db: &[f64] = if kind == 1 { &E4000_GAINS_DB } else { &[] };
        Self { name, bands_hz, gain_db, gain_steps_db }
    }

    pub(super) fn check_frequency(&self, center_hz: f64) -> Result<(), Error> {
        Quantity::Frequency.check(self.name, center_hz, &self.bands_hz)
    }

    /// The fixed gain to ask for. `None` leaves it to the tuner.
    pub(super) fn gain_db(&self, gain: Gain) -> Result<Option<f64>, Error> {
        let (db, range) = match (gain, &self.gain_db) {
            (Gain::Auto, _) | (Gain::Max, None) => return Ok(None),
            (Gain::Max, Some(range)) => return Ok(Some(*range.end())),
            (Gain::Db(db), None) => return Ok(Some(db)),
            (Gain::Db(db), Some(range)) => (db, range),
        };
        let nearest = db.clamp(*range.start(), *range.end());
        if (db - nearest).abs() > GAIN_ROUNDING_DB {
            Quantity::Gain.check(self.name, db, std::slice::from_ref(range))?;
        }
        let steps = self.gain_steps_db.iter().copied();
        let step = steps.min_by(|a, b| (a - db).abs().total_cmp(&(b - db).abs()));
        Ok(Some(step.unwrap_or(nearest)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gain_becomes_one_that_the_tuner_has() {
        let asked = |kind, gain| Tuner::new(kind).gain_db(gain).ok();
        assert_eq!(asked(5, Gain::Db(50.0)), Some(Some(49.6)));
        assert_eq!(asked(5, Gain::Db(51.0)), None);
        assert_eq!(asked(1, Gain::Db(30.0)), Some(Some(29.0)));
        assert_eq!(asked(3, Gain::Max), Some(Some(19.7)));
        assert_eq!(asked(0, Gain::Db(70.0)), Some(Some(70.0)));
        assert_eq!(asked(0, Gain::Max), Some(None));
    }
}
