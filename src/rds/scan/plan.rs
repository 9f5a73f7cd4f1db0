//! Which channels to receive, and where to tune a radio for them.

use std::ops::RangeInclusive;

/// A station's centre must lie this far inside a capture.
const EDGE_HZ: f64 = 85e3;
/// Channels this far outside a step of a sweep are received too, to expose the ghosts within it.
const GUARD_HZ: f64 = 200e3;
/// Bounds the list of channels at a sample rate that is refused later.
const MAX_SPAN_HZ: f64 = 100e6;
/// Of a channel's number, so that one at the very end of a range is in it.
const ROUNDING: f64 = 1e-9;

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
    /// The channels whose stations are listed.
    pub(crate) listed_hz: RangeInclusive<f64>,
}

impl Raster {
    /// Every channel that a recording holds.
    pub(crate) fn within_capture(self, center_hz: f64, rate_hz: f64) -> Tuning {
        let listed_hz = reach(center_hz, rate_hz);
        Tuning { center_hz, channels_hz: self.channels(&listed_hz), listed_hz }
    }

    /// The steps in which a radio covers a band. The middle of each lies between two channels, so
    /// that the radio's DC spike is in neither. `flat_hz` is the width that its filters leave flat.
    pub(crate) fn sweep(
        self,
        band_hz: &RangeInclusive<f64>,
        rate_hz: f64,
        flat_hz: f64,
    ) -> Vec<Tuning> {
        let span_hz = flat_hz - 2.0 * EDGE_HZ;
        let fitting = (span_hz / self.spacing_hz) as usize + 1;
        let per_step = (fitting - fitting % 2).max(1);
        let step = |channels_hz: &[f64]| {
            let below_center = channels_hz.len().div_ceil(2);
            let center_hz = channels_hz[0] + (below_center as f64 - 0.5) * self.spacing_hz;
            let first_hz = channels_hz[0];
            let last_hz = channels_hz[channels_hz.len() - 1];
            let reach_hz = reach(center_hz, rate_hz);
            let lowest_hz = (first_hz - GUARD_HZ).max(*reach_hz.start()).min(first_hz);
            let highest_hz = (last_hz + GUARD_HZ).min(*reach_hz.end()).max(last_hz);
            let channels_hz = self.channels(&(lowest_hz..=highest_hz));
            Tuning { center_hz, channels_hz, listed_hz: first_hz..=last_hz }
        };
        self.channels(band_hz).chunks(per_step).map(step).collect()
    }

    fn channels(self, band_hz: &RangeInclusive<f64>) -> Vec<f64> {
        let first = (band_hz.start() / self.spacing_hz - ROUNDING).ceil() as i64;
        let last = (band_hz.end() / self.spacing_hz + ROUNDING).floor() as i64;
        (first..=last).map(|index| index as f64 * self.spacing_hz).collect()
    }
}

/// Where in a capture a station can be received.
pub(crate) fn reach(center_hz: f64, rate_hz: f64) -> RangeInclusive<f64> {
    let reach_hz = rate_hz.min(MAX_SPAN_HZ) / 2.0 - EDGE_HZ;
    center_hz - reach_hz..=center_hz + reach_hz
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_lists_each_channel_once_within_the_filter_and_off_dc() {
        for (rate_hz, flat_hz) in [(2.4e6, 1.92e6), (2.4e6, 1.536e6), (10e6, 8e6)] {
            let steps = Raster { spacing_hz: 100e3 }.sweep(&(87.5e6..=108e6), rate_hz, flat_hz);
            let mut listed = Vec::new();
            for step in &steps {
                for channel_hz in step.channels_hz.iter().filter(|hz| step.listed_hz.contains(hz)) {
                    let offset_hz = (channel_hz - step.center_hz).abs();
                    assert!((50e3..=flat_hz / 2.0 - 75e3).contains(&offset_hz), "{offset_hz}");
                    listed.push(*channel_hz);
                }
            }
            assert_eq!(listed, (875..=1080).map(|n| f64::from(n) * 100e3).collect::<Vec<_>>());
        }
    }
}
