//! From the capture to the spectra of its frames, with impulses blanked and mirror images removed.
//!
//! A receiver whose I and Q differ in gain or phase gives `x + c conj(x)`. Where one side of the
//! spectrum is far stronger than the other, `X[k] X[-k] / |X[k]|²` has the mean c.

use std::ops::Range;

use biphase_dsp::Complex32;
use biphase_dsp::separation::bins::{self, BAND, HANN_POWER};
use biphase_dsp::separation::{Transform, blank_impulses};

use super::grid::Grid;
use super::impulses::ImpulseRemover;

/// A band must be this many times as strong as its mirror to show c. Lower would take the sidebands
/// of a station in the middle of the capture for an image.
const MIN_ASYMMETRY: f32 = 30.0;
/// c is believed when its square is this many times its variance.
const MIN_SIGNIFICANCE: f32 = 20.0;

/// A sample with more power than this is damage, and would overflow the sums.
const MAX_POWER: f32 = 1e21;

/// One frame, as it is taken apart.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    /// The kept bins, less all that has been subtracted. Their powers sum to that of the samples.
    pub(super) residual: Vec<Complex32>,
    /// For each bin, the conjugate of the one across the middle of the capture. It may be empty.
    mirror: Vec<Complex32>,
    /// For each station of the scene, what has been made of it.
    pub(super) stations: Vec<Rebuilt>,
    /// For each spur of the scene, the amplitude that has been subtracted.
    pub(super) spurs: Vec<Complex32>,
    pub(super) impulses: usize,
}

/// The spectra of one station in one frame. They are empty until it is first rebuilt.
#[derive(Clone, Debug, Default)]
pub(super) struct Rebuilt {
    /// The latest FM signal.
    pub(super) latest: Vec<Complex32>,
    /// That, carried on a little further in the direction it last moved.
    pub(super) estimate: Vec<Complex32>,
    /// The estimate through the station's channel.
    pub(super) subtracted: Vec<Complex32>,
}

impl Frame {
    /// The residual's power in each of `bands`.
    pub(super) fn band_powers(
        &self,
        bands: Range<usize>,
        windowed: &mut Vec<Complex32>,
    ) -> Vec<f32> {
        let mut powers = Vec::new();
        bins::hann(&self.residual[bands.start * BAND..bands.end * BAND], windowed);
        bins::band_powers(windowed, &mut powers);
        for power in &mut powers {
            *power /= HANN_POWER;
        }
        powers
    }

    /// Subtracts the mirror image, for an imbalance of c. A second call does nothing.
    pub(super) fn remove_image(&mut self, imbalance: Complex32) {
        for (bin, mirror) in self.residual.iter_mut().zip(&self.mirror) {
            *bin -= imbalance * mirror;
        }
        self.mirror = Vec::new();
    }
}

/// The mean over `frames` of the residual's power in each band.
pub(super) fn mean_band_powers(frames: &[Frame]) -> Vec<f32> {
    let mut windowed = Vec::new();
    let mut means = Vec::new();
    for frame in frames {
        let powers = frame.band_powers(0..frame.residual.len() / BAND, &mut windowed);
        means.resize(powers.len(), 0.0);
        for (mean, power) in means.iter_mut().zip(powers) {
            *mean += power / frames.len() as f32;
        }
    }
    means
}

/// The receiver's c, if the frames show it.
pub(super) fn imbalance(frames: &[Frame]) -> Option<Complex32> {
    let mut own = Vec::new();
    let mut mirror = Vec::new();
    let mut own_powers = Vec::new();
    let mut mirror_powers = Vec::new();
    let mut sum = Complex32::ZERO;
    let mut precision = 0.0;
    for frame in frames {
        bins::hann(&frame.residual, &mut own);
        bins::hann(&frame.mirror, &mut mirror);
        bins::band_powers(&own, &mut own_powers);
        bins::band_powers(&mirror, &mut mirror_powers);
        for (band, (own_power, mirror_power)) in own_powers.iter().zip(&mirror_powers).enumerate() {
            let bins = band * BAND..(band + 1) * BAND;
            let weaker = own_power.min(*mirror_power);
            let stronger = own_power.max(*mirror_power);
            if weaker > 0.0 && stronger > MIN_ASYMMETRY * weaker {
                let pairs = own[bins.clone()].iter().zip(&mirror[bins]);
                sum += pairs.map(|(own, mirror)| own * mirror.conj()).sum::<Complex32>() / weaker;
                precision += stronger / weaker;
            }
        }
    }
    let imbalance = sum / precision;
    // The window leaves half of the bins independent, and each pair may have been counted twice.
    let significance = imbalance.norm_sqr() * precision * (BAND / 4) as f32;
    (significance > MIN_SIGNIFICANCE).then_some(imbalance)
}

/// Cuts the capture into frames.
#[derive(Clone, Debug)]
pub(super) struct Framer {
    grid: Grid,
    /// Planned when it is first needed, since most channels never need it.
    transform: Option<Transform>,
    remover: ImpulseRemover,
    samples: Vec<Complex32>,
    spectrum: Vec<Complex32>,
}

impl Framer {
    pub(super) fn new(grid: Grid) -> Self {
        Self {
            grid,
            transform: None,
            remover: ImpulseRemover::default(),
            samples: Vec::new(),
            spectrum: Vec::new(),
        }
    }

    /// The frame that `iq` starts with, padded with zeros if that is too short. Its image can be
    /// removed only `with_mirror`.
    pub(super) fn process(&mut self, iq: &[f32], with_mirror: bool) -> Frame {
        let len = self.grid.frame_len;
        let pairs = (iq.len() / 2).min(len);
        self.samples.clear();
        self.samples.extend_from_slice(bytemuck::cast_slice(&iq[..2 * pairs]));
        if !bins::power(&self.samples).is_finite() {
            for sample in
                self.samples.iter_mut().filter(|it| !it.is_finite() || it.norm_sqr() > MAX_POWER)
            {
                *sample = Complex32::ZERO;
            }
        }
        let blanked = blank_impulses(&mut self.samples);
        self.samples.resize(len, Complex32::ZERO);
        self.spectrum.resize(len, Complex32::ZERO);
        let transform = self.transform.get_or_insert_with(|| Transform::new(len));
        transform.forward(&self.samples, &mut self.spectrum);
        // That also fills the blanker's holes with what the stations would have put there.
        let removed = self.remover.process(
            &self.grid,
            transform,
            &mut self.samples,
            &self.spectrum,
            blanked > 0,
        );
        if removed > 0 {
            transform.forward(&self.samples, &mut self.spectrum);
        }
        let impulses = blanked.max(removed);

        let residual = self.bins_from(self.grid.first_bin);
        let mut mirror = Vec::new();
        if with_mirror {
            mirror = self.bins_from(1 - self.grid.first_bin - self.grid.bins() as isize);
            mirror.reverse();
            for bin in &mut mirror {
                bin.im = -bin.im;
            }
        }
        Frame { residual, mirror, stations: Vec::new(), spurs: Vec::new(), impulses }
    }

    /// As many bins as are kept, upwards from the capture's bin `first`.
    fn bins_from(&self, first: isize) -> Vec<Complex32> {
        let len = self.grid.frame_len as isize;
        let mut kept = vec![Complex32::ZERO; self.grid.bins()];
        for (half, wrap) in [(-len / 2..0, len), (0..len / 2, 0)] {
            let start = half.start.max(first);
            let end = half.end.min(first + kept.len() as isize);
            if start < end {
                let values = &self.spectrum[(start + wrap) as usize..(end + wrap) as usize];
                bins::accumulate(values, 1.0 / len as f32, &mut kept[(start - first) as usize..]);
            }
        }
        kept
    }
}
