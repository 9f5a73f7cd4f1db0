//! Removal of a receiver's DC offset from beneath a signal of constant envelope.
//!
//! The mean will not do: a quiet station that is exactly on tune is mostly DC itself. But the
//! samples lie on a circle, and the offset is that circle's centre.
//!
//! Kåsa's least-squares circle minimises the sum of (|z - c|² - r²)². With the mean taken out of z,
//!
//! ```text
//! c = (E[z|z|²] E[|z|²] - E[z²] conj(E[z|z|²])) / (E[|z|²]² - |E[z²]|²),   r² = E[|z|²] + |c|²
//! ```

use num_complex::{Complex32, Complex64};

/// The fit needs no more of each block than this.
const FIT_SAMPLES: usize = 128;
/// Samples this far apart are less alike than neighbours, and so go further round the circle.
const FIT_STRIDE: usize = 7;
/// How many fits are averaged. More is steadier, and slower to follow a change of gain.
const AVERAGED_FITS: f32 = 32.0;
/// Variance of the squared radius over its squared mean, above which samples are not a ring.
/// Noise has 1, and a short arc seen from its own middle at least 0.5.
const MAX_RING_VARIANCE: f64 = 0.35;
/// A fit this many radii from the mean starts a new mean. Lower follows a step sooner, and noise too.
const JUMP_RADII: f32 = 0.5;

/// Follows the centre of the circle.
#[derive(Clone, Debug, Default)]
pub struct DcOffset {
    center: Complex32,
    fits: f32,
}

impl DcOffset {
    /// Starts from an offset of 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Learns from a block of a thousand samples or more, and returns the offset to subtract.
    pub fn process(&mut self, block: &[Complex32]) -> Complex32 {
        if let Some((center, radius)) = fit(block) {
            let has_jumped = (center - self.center).norm() > JUMP_RADII * radius;
            self.fits = if has_jumped { 1.0 } else { (self.fits + 1.0).min(AVERAGED_FITS) };
            self.center += (center - self.center) / self.fits;
        }
        self.center
    }

    /// Another name for [`Self::process`].
    pub fn update(&mut self, block: &[Complex32]) -> Complex32 {
        self.process(block)
    }
}

/// The centre and radius of the least-squares circle (Kåsa's method), if the samples go round one.
fn fit(block: &[Complex32]) -> Option<(Complex32, f32)> {
    let widen = |z: &Complex32| Complex64::new(z.re.into(), z.im.into());
    // The end of the block, since the first one starts with the ramp of a filter.
    let start = block.len().checked_sub(FIT_SAMPLES * FIT_STRIDE)?;
    let points = block[start..].iter().step_by(FIT_STRIDE).map(widen);
    let count = FIT_SAMPLES as f64;
    let mean = points.clone().sum::<Complex64>() / count;
    let mut power = 0.0;
    let mut power_squared = 0.0;
    let mut square = Complex64::ZERO;
    let mut skew = Complex64::ZERO;
    for z in points.map(|z| z - mean) {
        power += z.norm_sqr();
        power_squared += z.norm_sqr() * z.norm_sqr();
        square += z * z;
        skew += z * z.norm_sqr();
    }
    power /= count;
    power_squared /= count;
    square /= count;
    skew /= count;
    let center = (skew * power - square * skew.conj()) / (power * power - square.norm_sqr());
    let radius_squared = power + center.norm_sqr();
    let variance = power_squared - power * power - 2.0 * (skew * center.conj()).re;
    // A short arc, or a spike beside the signal, fits a circle that means nothing.
    let goes_round = center.norm_sqr() < power;
    let is_ring = variance < MAX_RING_VARIANCE * radius_squared * radius_squared;
    let center = Complex32::new((mean + center).re as f32, (mean + center).im as f32);
    (goes_round && is_ring).then_some((center, radius_squared.sqrt() as f32))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::noise::Noise;

    fn estimate(swing: f32, offset: Complex32, sigma: f32) -> Complex32 {
        let mut noise = Noise::new(3);
        let mut dc = DcOffset::new();
        let mut block = || -> Vec<Complex32> {
            let ring = (0..1024).map(|n| Complex32::cis(swing * (n as f32 * 0.47).sin()) + offset);
            ring.map(|z| z + Complex32::new(noise.gaussian(), noise.gaussian()) * sigma).collect()
        };
        (0..100).map(|_| dc.process(&block())).last().unwrap()
    }

    #[test]
    fn finds_an_offset_larger_than_the_signal() {
        let offset = Complex32::new(4.0, -3.0);
        assert!((estimate(9.0, offset, 0.2) - offset).norm() < 0.03);
    }

    #[test]
    fn leaves_a_quiet_carrier_alone() {
        for sigma in [0.0, 0.003, 0.03, 0.1, 0.3] {
            assert!(estimate(0.36, Complex32::ZERO, sigma).norm() < 0.1, "noise {sigma}");
        }
    }
}
