//! What a spectrum shows before anything is rebuilt: where stations may be, and how steady their
//! envelopes are.

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND};

use super::frame::Frame;
use super::grid::{Grid, STATION_BANDS, STATION_LEN, VALID, mean};
use super::station::BODY_HZ;
use super::workspace::Workspace;

/// Powers are averaged under a triangle that reaches this far to each side. Narrower parts close
/// stations better, and breaks a loud one into several humps.
const SMOOTHING_HZ: f64 = 75e3;
/// The order of the Butterworth filter through which an envelope is measured.
const FILTER_ORDER: i32 = 6;

/// The smoothed power of each band. What lies outside the capture counts as 0.
pub(super) fn heights(grid: &Grid, powers: &[f32]) -> Vec<f32> {
    let reach = (SMOOTHING_HZ / grid.band_hz()).round() as usize;
    let captured = grid.captured();
    let mut heights = vec![0.0; powers.len()];
    for band in captured {
        let around = band.saturating_sub(reach)..powers.len().min(band + reach);
        for (other, height) in around.clone().zip(&mut heights[around]) {
            *height +=
                powers[band] * (reach - band.abs_diff(other)) as f32 / (reach * reach) as f32;
        }
    }
    heights
}

/// How much a signal varies, as variances over the squared mean.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Variation {
    /// Of the envelope. Noise has 0.27, and FM beside a weak disturbance half the ratio of their powers.
    pub(super) roughness: f32,
    /// Of the power. Noise has 1, and two FM signals with shares p and 1 - p have `2p (1 - p)`.
    pub(super) of_power: f32,
    /// The variance of the envelope itself, not divided.
    pub(super) absolute: f32,
}

/// That of the residual around `hz`.
pub(super) fn variation<'a>(
    grid: &Grid,
    frames: impl ExactSizeIterator<Item = &'a Frame>,
    hz: f64,
    work: &mut Workspace,
) -> Variation {
    let first_band = grid.first_band_of(hz);
    let share = |band: usize| {
        let distance = (grid.middle_hz(band) - hz) / BODY_HZ;
        (1.0 / (1.0 + distance.powi(2 * FILTER_ORDER))) as f32
    };
    let shares: Vec<f32> = (first_band..first_band + STATION_BANDS).map(share).collect();
    bins::wiener(&vec![Complex32::ONE; STATION_LEN], &shares, 1.0, &mut work.samples);
    let count = frames.len() as f32;
    let mut variation = Variation::default();
    for frame in frames {
        bins::multiply(
            &frame.residual[first_band * BAND..],
            &work.samples,
            1.0,
            &mut work.spectrum,
        );
        work.remodulator.demodulate(&work.spectrum);
        work.remodulator.envelope(&mut work.envelope);
        let values = &mut work.envelope[VALID];
        let mut moments = [0.0; 3];
        for moment in &mut moments {
            *moment = mean(values);
            let scale = 1.0 / *moment;
            for value in values.iter_mut() {
                *value = (*value * scale).powi(2);
            }
        }
        variation.roughness += (moments[1] - 1.0) / count;
        variation.absolute += (moments[1] - 1.0) * moments[0] * moments[0] / count;
        variation.of_power += (moments[2] - 1.0) / count;
    }
    variation
}
