//! From the multiplex to one sample for each symbol, rotated onto the real axis.
//!
//! Carrier and timing are estimated once a hop, from a window centred on the hop's end. They are
//! unwrapped, and taken as linear in between. Symbol n is then
//!
//! ```text
//! y_n = z(n + timing(t_n)) e^(-j phase(t_n))
//! ```
//!
//! with z the matched filter's output, by cubic Lagrange interpolation. There is no loop to pull
//! in, so the first symbol of a signal is as good as any other.

use std::f64::consts::{PI, TAU};

use biphase_dsp::Complex32;

use super::baseband::{Baseband, SAMPLES_PER_BIT};
use super::carrier::{CarrierEstimator, SLICE_BITS, WINDOW_SLICES};
use super::timing::TimingEstimator;
use crate::error::Error;
use crate::rds::waveform::BIT_RATE_HZ;

/// 40 ms. Shorter follows a wandering phase more closely, and costs time.
const HOP_BITS: usize = 12 * SLICE_BITS;
const HOP_SAMPLES: usize = HOP_BITS * SAMPLES_PER_BIT;
/// The half of the window that lies after the hop.
const LOOK_AHEAD_BITS: usize = WINDOW_SLICES / 2 * SLICE_BITS;
/// Kept from before the hop, for symbols that a jump of the timing moves back.
const MARGIN_BITS: usize = 4;
/// All that one hop needs.
const SPAN_SAMPLES: usize = (MARGIN_BITS + HOP_BITS + LOOK_AHEAD_BITS) * SAMPLES_PER_BIT;

/// The matched filter's output at the centre of one symbol.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strobe {
    /// The data is in the real part; the imaginary part is noise alone.
    pub(crate) value: Complex32,
    /// The imaginary part half a bit later: a second look at the noise.
    pub(crate) noise_between: f32,
    pub(crate) time_s: f64,
}

/// Carrier and timing at one time, both unwrapped.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Track {
    /// The time, in nominal bit periods.
    pub(crate) bits: f64,
    /// Symbol `n` lies at `n + timing` bit periods.
    pub(crate) timing: f64,
    /// The subcarrier against a cosine of its nominal frequency, give or take half a turn.
    pub(crate) phase: f64,
    /// How clearly the subcarrier stands out, from about 0.02 for noise to 1.
    pub(crate) strength: f32,
}

/// The symbols between two estimates of carrier and timing.
pub(crate) struct Hop<'a> {
    pub(crate) strobes: &'a [Strobe],
    pub(crate) start: &'a Track,
    pub(crate) end: &'a Track,
    span: &'a [Complex32],
}

impl Hop<'_> {
    /// The in-phase arm of the matched filter, at a time within a bit of one of the strobes.
    pub(crate) fn waveform_at(&self, bits: f64) -> f32 {
        let bits = bits - self.start.bits;
        let phase = self.start.phase + (self.end.phase - self.start.phase) * bits / HOP_BITS as f64;
        (Cubic::at(bits as f32).apply(self.span) * Complex32::cis(-(phase % TAU) as f32)).re
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Demodulator {
    baseband: Baseband,
    carrier: CarrierEstimator,
    timing: TimingEstimator,
    /// The matched filter's output as I and Q in turn.
    filtered: Vec<f32>,
    /// The values in it that lie before the next hop's span.
    used: usize,
    /// At the start of the next hop.
    track: Track,
    /// The number of the next symbol to sample.
    next_symbol: f64,
    strobes: Vec<Strobe>,
}

impl Demodulator {
    pub(crate) fn new(rate_hz: f64, subcarrier_hz: f64) -> Result<Self, Error> {
        // Silence before the input lets the first window be centred on its start.
        let start_bits = -(LOOK_AHEAD_BITS as f64);
        Ok(Self {
            baseband: Baseband::new(rate_hz, subcarrier_hz)?,
            carrier: CarrierEstimator::new(),
            timing: TimingEstimator::new(HOP_BITS, (subcarrier_hz / BIT_RATE_HZ) as f32),
            filtered: vec![0.0; 2 * (SPAN_SAMPLES - HOP_SAMPLES)],
            used: 0,
            track: Track { bits: start_bits, ..Track::default() },
            next_symbol: start_bits,
            strobes: Vec::new(),
        })
    }

    /// Hands `each_hop` every hop that `mpx` completes.
    pub(crate) fn process(&mut self, mpx: &[f32], each_hop: impl FnMut(&Hop)) {
        self.baseband.process(mpx, &mut self.filtered);
        self.run_hops(each_hop);
    }

    pub(crate) fn finish(&mut self, each_hop: impl FnMut(&Hop)) {
        self.baseband.finish(&mut self.filtered);
        self.filtered.resize(self.filtered.len() + 2 * SPAN_SAMPLES, 0.0);
        self.run_hops(each_hop);
    }

    fn run_hops(&mut self, mut each_hop: impl FnMut(&Hop)) {
        let mut filtered = std::mem::take(&mut self.filtered);
        while let Some(span) = filtered[self.used..].get(..2 * SPAN_SAMPLES) {
            let span: &[Complex32] = bytemuck::cast_slice(span);
            let end = self.next_track(&span[SPAN_SAMPLES - HOP_SAMPLES..]);
            self.sample_symbols(span, &end);
            each_hop(&Hop { strobes: &self.strobes, start: &self.track, end: &end, span });
            self.track = end;
            self.used += 2 * HOP_SAMPLES;
        }
        // Dropping many hops at once spares copying.
        if self.used >= 4 * SPAN_SAMPLES {
            filtered.drain(..self.used);
            self.used = 0;
        }
        self.filtered = filtered;
    }

    fn next_track(&mut self, newest: &[Complex32]) -> Track {
        let carrier = self.carrier.advance(newest);
        let estimate = self.timing.advance(&carrier);
        let expected_phase =
            self.track.phase + f64::from(carrier.radians_per_bit) * HOP_BITS as f64;
        Track {
            bits: self.track.bits + HOP_BITS as f64,
            timing: unwrap_near(estimate.timing.into(), self.track.timing, 1.0),
            phase: unwrap_near(estimate.phase.into(), expected_phase, PI),
            strength: carrier.strength,
        }
    }

    /// Samples the symbols between `self.track` and `end`.
    fn sample_symbols(&mut self, span: &[Complex32], end: &Track) {
        let start = self.track;
        let symbol_period = HOP_BITS as f64 / (HOP_BITS as f64 - (end.timing - start.timing));
        let radians_per_bit = (end.phase - start.phase) / HOP_BITS as f64;
        // From the start of the hop.
        let mut bits = (self.next_symbol + start.timing - start.bits) * symbol_period;
        let first_phase = (start.phase + radians_per_bit * bits) % TAU;
        let mut derotator = Complex32::cis(-first_phase as f32);
        let half_step = Complex32::cis((-radians_per_bit * symbol_period / 2.0) as f32);
        let step = half_step * half_step;
        self.strobes.clear();
        while bits < HOP_BITS as f64 {
            let cubic = Cubic::at(bits as f32);
            let between = cubic.apply(&span[SAMPLES_PER_BIT / 2..]);
            self.strobes.push(Strobe {
                value: cubic.apply(span) * derotator,
                noise_between: (between * derotator * half_step).im,
                time_s: (start.bits + bits) * BIT_RATE_HZ.recip(),
            });
            bits += symbol_period;
            derotator *= step;
        }
        self.next_symbol += self.strobes.len() as f64;
    }
}

/// `value` plus the whole number of periods that brings it nearest to `expected`.
fn unwrap_near(value: f64, expected: f64, period: f64) -> f64 {
    value + period * ((expected - value) / period).round()
}

/// Interpolation by the cubic through the four samples around a time.
struct Cubic {
    first_sample: usize,
    weights: [f32; 4],
}

impl Cubic {
    /// `bits` from the start of the hop.
    #[inline(always)]
    fn at(bits: f32) -> Self {
        let position = (bits + MARGIN_BITS as f32) * SAMPLES_PER_BIT as f32;
        let index = position as i32;
        let x = position - index as f32;
        // Lagrange's weights for the samples at -1, 0, 1 and 2, with their common factors taken out.
        let outer = x * (x - 1.0) * (1.0 / 6.0);
        let inner = (x + 1.0) * (x - 2.0) * 0.5;
        let weights = [outer * (2.0 - x), inner * (x - 1.0), -inner * x, outer * (x + 1.0)];
        Self { first_sample: index as usize - 1, weights }
    }

    #[inline(always)]
    fn apply(&self, span: &[Complex32]) -> Complex32 {
        let samples = &span[self.first_sample..][..4];
        let term = |n: usize| samples[n] * self.weights[n];
        term(0) + term(1) + term(2) + term(3)
    }
}
