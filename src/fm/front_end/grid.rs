//! The sizes of a frame, in time and in frequency.
//!
//! The adaptive stages work on overlapping frames of about 8 ms. One FFT of the capture serves them
//! all: a station takes the bins around itself, and so gets its own, lower sample rate. The ends of
//! a frame wrap round, and are dropped.

use std::ops::{Range, RangeInclusive};

use biphase_dsp::separation::bins::BAND;

/// The bins, and so the samples, that a station has in a frame. Longer wastes less on the ends, and
/// follows a change later.
pub(super) const STATION_LEN: usize = 4096;
/// The bands that a station spans.
pub(super) const STATION_BANDS: usize = STATION_LEN / BAND;
/// One part in this many is dropped at each end. The equaliser's response must die away within it.
const MARGIN_PARTS: usize = 16;
/// The samples of a station's frame that are kept.
pub(super) const VALID: Range<usize> =
    STATION_LEN / MARGIN_PARTS..STATION_LEN - STATION_LEN / MARGIN_PARTS;
/// A station is worked on at twice the rate of the MPX, unless that is this high already.
const AMPLE_RATE_HZ: f64 = 370e3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    pub(super) rate_hz: f64,
    /// Samples of the capture in a frame.
    pub(super) frame_len: usize,
    /// A station's samples for each of the MPX.
    pub(super) oversampling: usize,
    pub(super) bin_hz: f64,
    /// The part of the spectrum that is kept starts at this bin of the capture. It may reach past
    /// the capture's edges.
    pub(super) first_bin: isize,
    pub(super) bands: usize,
}

impl Grid {
    /// For stations whose centres lie within `centres_hz`. `rate_hz` is a multiple of `mpx_rate_hz`.
    pub(super) fn new(rate_hz: f64, mpx_rate_hz: f64, centres_hz: RangeInclusive<f64>) -> Self {
        let oversampling = if mpx_rate_hz < AMPLE_RATE_HZ { 2 } else { 1 };
        let frame_len = STATION_LEN / oversampling * (rate_hz / mpx_rate_hz).round() as usize;
        let bin_hz = rate_hz / frame_len as f64;
        let band_hz = bin_hz * BAND as f64;
        let reach = STATION_BANDS as isize / 2;
        let first = (centres_hz.start() / band_hz).floor() as isize - reach;
        let end = (centres_hz.end() / band_hz).ceil() as isize + reach;
        let first_bin = first * BAND as isize;
        Self { rate_hz, frame_len, oversampling, bin_hz, first_bin, bands: (end - first) as usize }
    }

    /// The capture's samples that are dropped at each end of a frame.
    pub(super) fn margin(&self) -> usize {
        self.frame_len / MARGIN_PARTS
    }

    /// How many of the capture's samples each frame starts after the last.
    pub(super) fn hop(&self) -> usize {
        self.frame_len - 2 * self.margin()
    }

    pub(super) fn hop_seconds(&self) -> f64 {
        self.hop() as f64 / self.rate_hz
    }

    /// The MPX samples that a frame gives.
    pub(super) fn mpx_hop(&self) -> usize {
        VALID.len() / self.oversampling
    }

    pub(super) fn mpx_rate_hz(&self) -> f64 {
        self.station_rate_hz() / self.oversampling as f64
    }

    pub(super) fn station_rate_hz(&self) -> f64 {
        self.bin_hz * STATION_LEN as f64
    }

    pub(super) fn bins(&self) -> usize {
        self.bands * BAND
    }

    pub(super) fn band_hz(&self) -> f64 {
        self.bin_hz * BAND as f64
    }

    /// The frequency of a kept bin, from the middle of the capture.
    pub(super) fn hz(&self, bin: f64) -> f64 {
        (self.first_bin as f64 + bin) * self.bin_hz
    }

    /// Where a frequency lies among the kept bins.
    pub(super) fn bin(&self, hz: f64) -> f64 {
        hz / self.bin_hz - self.first_bin as f64
    }

    /// The frequency in the middle of a band.
    pub(super) fn middle_hz(&self, band: usize) -> f64 {
        self.hz((band * BAND + BAND / 2) as f64)
    }

    /// The bands that lie wholly inside the capture.
    pub(super) fn captured(&self) -> Range<usize> {
        let edge =
            |bin: isize| (bin - self.first_bin).clamp(0, self.bins() as isize) as usize / BAND;
        let half = self.frame_len as isize / 2;
        edge(-half)..edge(half)
    }

    /// The captured bands whose middles lie within `reach_hz` of `hz`.
    pub(super) fn bands_around(&self, hz: f64, reach_hz: f64) -> Range<usize> {
        let captured = self.captured();
        let edge = |hz: f64| {
            ((self.bin(hz) / BAND as f64).round() as usize).clamp(captured.start, captured.end)
        };
        edge(hz - reach_hz)..edge(hz + reach_hz)
    }

    /// The first band of a station centred on `hz`.
    pub(super) fn first_band_of(&self, hz: f64) -> usize {
        let centre = (self.bin(hz) / BAND as f64).round() as usize;
        centre.saturating_sub(STATION_BANDS / 2).min(self.bands - STATION_BANDS)
    }
}

/// A ratio of powers in decibels.
pub(super) fn decibels(ratio: f32) -> f64 {
    10.0 * f64::from(ratio.max(f32::MIN_POSITIVE)).log10()
}

/// The value that a `share` of `values` lie below, or 0 if there are none.
pub(super) fn quantile(values: &[f32], share: f32) -> f32 {
    if values.is_empty() {
        return 0.0;
    }
    let rank = (share * (values.len() - 1) as f32) as usize;
    *values.to_vec().select_nth_unstable_by(rank, f32::total_cmp).1
}

/// The mean, summed in lanes so that it vectorises.
pub(super) fn mean(values: &[f32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for chunk in chunks {
        for (sum, value) in sums.iter_mut().zip(chunk) {
            *sum += value;
        }
    }
    sums.iter().chain(rest).sum::<f32>() / values.len() as f32
}
