//! Impulses that strong stations hide from the blanker, found and removed by the CLEAN method.
//!
//! An impulse fills the whole spectrum, and the stations only parts of it. With W a filter that
//! notches those parts out and k its impulse response, an impulse of amplitude a shows in `W * x`
//! as `a k`. The highest peak gives a, and `a k` is subtracted, until no peak is left.

use biphase_dsp::Complex32;
use biphase_dsp::separation::Transform;
use biphase_dsp::separation::bins::{self, BAND};

use super::grid::{Grid, quantile};

/// A narrower capture has too little room between its stations.
const MIN_RATE_HZ: f64 = 900e3;
/// W is smoothed over this many bands to each side, which keeps k short.
const SMOOTHING_BANDS: usize = 6;
/// W passes the bands that are within this ratio of the quiet ones, and this share are quiet.
const PASS_RATIO: f32 = 2.0;
const QUIET_SHARE: f32 = 0.3;
/// k is taken to end this long after its peak.
const REACH_S: f64 = 50e-6;
/// A peak is an impulse at this many times the usual power. Noise gets there once in 10^8 samples.
const THRESHOLD: f32 = 18.0;
/// The most subtractions for one impulse. One that falls between samples takes several.
const MAX_STEPS: usize = 12;
/// One frame in this many is searched, and after an impulse is found, this many in a row.
const PROBE_FRAMES: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) struct ImpulseRemover {
    /// Frames since an impulse was last found.
    quiet_frames: Option<usize>,
    frames: usize,
    gains: Vec<Complex32>,
    filtered: Vec<Complex32>,
    response: Vec<Complex32>,
}

impl ImpulseRemover {
    /// Subtracts the impulses from `samples`, whose FFT is `spectrum`, and returns how many there
    /// were. It is told whether the blanker has found any.
    pub(super) fn process(
        &mut self,
        grid: &Grid,
        transform: &mut Transform,
        samples: &mut [Complex32],
        spectrum: &[Complex32],
        has_blanked: bool,
    ) -> usize {
        let is_busy = has_blanked || self.quiet_frames.is_some_and(|frames| frames < PROBE_FRAMES);
        let is_probe = self.frames.is_multiple_of(PROBE_FRAMES);
        self.frames += 1;
        if grid.rate_hz < MIN_RATE_HZ || !(is_busy || is_probe) {
            return 0;
        }
        self.make_filter(spectrum);
        self.response.resize(samples.len(), Complex32::ZERO);
        self.filtered.resize(samples.len(), Complex32::ZERO);
        bins::multiply(&self.gains, spectrum, 1.0, &mut self.response);
        transform.inverse(&self.response, &mut self.filtered);
        transform.inverse(&self.gains, &mut self.response);
        let impulses = self.clean(grid, samples);
        self.quiet_frames = if impulses > 0 { Some(0) } else { self.quiet_frames.map(|it| it + 1) };
        impulses
    }

    fn make_filter(&mut self, spectrum: &[Complex32]) {
        let mut powers = Vec::new();
        bins::hann(spectrum, &mut self.filtered);
        bins::band_powers(&self.filtered, &mut powers);
        let passed = PASS_RATIO * quantile(&powers, QUIET_SHARE);
        let count = powers.len();
        let around = |band: usize| {
            (0..=2 * SMOOTHING_BANDS).map(move |n| (band + count + n - SMOOTHING_BANDS) % count)
        };
        // Each notch is first widened, so that smoothing does not fill it in.
        let notch = |band| {
            (passed / around(band).map(|other| powers[other]).fold(passed, f32::max)).powi(2)
        };
        let notched: Vec<f32> = (0..count).map(notch).collect();
        let smooth = |band| {
            around(band).map(|other| notched[other]).sum::<f32>() / (2 * SMOOTHING_BANDS + 1) as f32
        };
        self.gains.clear();
        for band in 0..count {
            self.gains.extend([Complex32::from(smooth(band)); BAND]);
        }
    }

    fn clean(&mut self, grid: &Grid, samples: &mut [Complex32]) -> usize {
        let len = samples.len();
        let mut powers = Vec::new();
        bins::band_powers(&self.filtered, &mut powers);
        let threshold = THRESHOLD * quantile(&powers, 0.5) / BAND as f32;
        let reach = (REACH_S * grid.rate_hz) as usize;
        let peak = self.response[0].re;
        if !(threshold.is_normal() && peak.is_normal()) {
            return 0;
        }
        let mut impulses = 0;
        // Where the frame wraps round there is a step, which is no impulse.
        let mut at = grid.margin() / 2 + reach;
        while at < len - grid.margin() / 2 - 2 * reach {
            if self.filtered[at].norm_sqr() > threshold {
                impulses += 1;
                for _ in 0..MAX_STEPS {
                    let power = |n: &usize| self.filtered[*n].norm_sqr();
                    let highest = (at..=at + reach).max_by(|a, b| power(a).total_cmp(&power(b)));
                    let Some(highest) = highest.filter(|n| power(n) > threshold) else { break };
                    let amplitude = self.filtered[highest] / peak;
                    samples[highest] -= amplitude;
                    for n in highest - reach..=highest + reach {
                        self.filtered[n] -= amplitude * self.response[(n + len - highest) % len];
                    }
                }
                at += reach;
            }
            at += 1;
        }
        impulses
    }
}
