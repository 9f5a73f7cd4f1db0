//! Which channels to receive, and where to tune a radio for them.

use std::ops::RangeInclusive;

/// A station's centre must lie this far inside a capture.
const EDGE_HZ: f64 = 85e3;
/// The share of a radio's bandwidth that its own filter leaves flat.
const FLAT_SHARE: f64 = 0.8;
/// Bounds the list of channels at a sample rate that is refused later.
const MAX_SPAN_HZ: f64 = 100e6;

/// Channels at the multiples of a spacing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Raster {
    pub(crate) spacing_hz: f64,
}

/// The middle of a capture, and the channels to receive in it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tuning {
    pub(crate) center_hz: f64,
    pub(crate) channels_hz: Vec<f64>,
}

impl Raster {
    /// Every channel that a recording holds.
    pub(crate) fn within_capture(self, center_hz: f64, rate_hz: f64) -> Tuning {
        let reach_hz = rate_hz.min(MAX_SPAN_HZ) / 2.0 - EDGE_HZ;
        let channels_hz = self.channels(&(center_hz - reach_hz..=center_hz + reach_hz));
        Tuning { center_hz, channels_hz }
    }

    /// The steps in which a radio covers a band. The middle of each lies between two channels, so
    /// that the radio's DC spike is in neither.
    pub(crate) fn sweep(self, band_hz: &RangeInclusive<f64>, rate_hz: f64) -> Vec<Tuning> {
        let span_hz = rate_hz * FLAT_SHARE - 2.0 * EDGE_HZ;
        let fitting = (span_hz / self.spacing_hz) as usize + 1;
        let per_step = (fitting - fitting % 2).max(1);
        let step = |channels_hz: &[f64]| {
            let below_center = channels_hz.len().div_ceil(2);
            let center_hz = channels_hz[0] + (below_center as f64 - 0.5) * self.spacing_hz;
            Tuning { center_hz, channels_hz: channels_hz.to_vec() }
        };
        self.channels(band_hz).chunks(per_step).map(step).collect()
    }

    fn channels(self, band_hz: &RangeInclusive<f64>) -> Vec<f64> {
        let first = (band_hz.start() / self.spacing_hz).ceil() as i64;
        let last = (band_hz.end() / self.spacing_hz).floor() as i64;
        (first..=last).map(|index| index as f64 * self.spacing_hz).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_takes_each_channel_once_and_none_at_dc() {
        let steps = Raster { spacing_hz: 100e3 }.sweep(&(87.5e6..=108e6), 2.4e6);
        let channels: Vec<f64> = steps.iter().flat_map(|step| step.channels_hz.clone()).collect();
        let expected: Vec<f64> = (875..=1080).map(|index| f64::from(index) * 100e3).collect();
        assert_eq!(channels, expected);
        for step in &steps {
            for channel_hz in &step.channels_hz {
                assert!((50e3..=875e3).contains(&(channel_hz - step.center_hz).abs()));
            }
        }
    }
}
