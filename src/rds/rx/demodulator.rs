//! From the multiplex to one sample for each symbol, turned onto the real axis.
//!
//! There is no loop to pull in. Each hop is sampled once the window around it has been seen, so
//! the first symbol of a signal is as good as any other.

use std::f64::consts::PI;

use biphase_dsp::Complex32;

use super::baseband::{Baseband, SAMPLES_PER_BIT};
use super::carrier::{Carrier, SLICE_BITS, WINDOW_SLICES};
use super::clock::Clock;
use crate::rds::Error;
use crate::rds::waveform::BIT_RATE_HZ;

/// Carrier and clock are estimated this often, and interpolated in between.
const HOP_BITS: usize = 12 * SLICE_BITS;
const HOP_SAMPLES: usize = HOP_BITS * SAMPLES_PER_BIT;
const LOOK_AHEAD_BITS: usize = WINDOW_SLICES / 2 * SLICE_BITS;
/// Kept from before the hop being sampled, for symbols that a jump of the clock moves back.
const MARGIN_BITS: usize = 4;
const KEPT_BITS: usize = MARGIN_BITS + HOP_BITS + LOOK_AHEAD_BITS;

/// One symbol, sampled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strobe {
    /// The data is in the real part; the imaginary part is noise alone.
    pub(crate) value: Complex32,
    /// The imaginary part half a bit later: a second look at the noise.
    pub(crate) noise_between: f32,
    /// The time of the symbol's centre.
    pub(crate) time_s: f64,
}

/// Carrier and clock at one time, both without wrapping.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Track {
    /// The time, in nominal bit periods.
    pub(crate) bits: f64,
    /// Symbol `n` lies at `n + timing` bit periods.
    pub(crate) timing: f64,
    /// The subcarrier against a cosine of exactly 57 kHz, give or take half a turn.
    pub(crate) phase: f64,
    /// How clearly the subcarrier stands out, from about 0.02 for noise to 1.
    pub(crate) strength: f32,
}

/// The symbols between two estimates of carrier and clock.
pub(crate) struct Hop<'a> {
    pub(crate) strobes: &'a [Strobe],
    /// At the hop's end.
    pub(crate) track: &'a Track,
    start: &'a Track,
    kept: &'a [Complex32],
}

impl Hop<'_> {
    /// The data's arm of the matched filter, at a time within a bit of one of the strobes.
    pub(crate) fn waveform_at(&self, bits: f64) -> f32 {
        let bits = bits - self.start.bits;
        let phase =
            self.start.phase + (self.track.phase - self.start.phase) * bits / HOP_BITS as f64;
        (interpolate(self.kept, bits as f32) * Complex32::cis(-(phase % (2.0 * PI)) as f32)).re
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Demodulator {
    baseband: Baseband,
    carrier: Carrier,
    clock: Clock,
    /// The matched filter's output as I and Q, from the margin before `track`.
    samples: Vec<f32>,
    track: Track,
    next_symbol: f64,
    strobes: Vec<Strobe>,
}

impl Demodulator {
    pub(crate) fn new(rate_hz: f64) -> Result<Self, Error> {
        Ok(Self {
            baseband: Baseband::new(rate_hz)?,
            carrier: Carrier::new(),
            clock: Clock::new(HOP_BITS),
            samples: vec![0.0; 2 * (MARGIN_BITS + LOOK_AHEAD_BITS) * SAMPLES_PER_BIT],
            track: Track { bits: -(LOOK_AHEAD_BITS as f64), ..Track::default() },
            next_symbol: -(LOOK_AHEAD_BITS as f64),
            strobes: Vec::new(),
        })
    }

    /// Hands `each_hop` every hop that `mpx` completes.
    pub(crate) fn process(&mut self, mpx: &[f32], each_hop: impl FnMut(&Hop)) {
        self.baseband.process(mpx, &mut self.samples);
        self.run(each_hop);
    }

    pub(crate) fn finish(&mut self, each_hop: impl FnMut(&Hop)) {
        self.baseband.finish(&mut self.samples);
        self.samples.resize(self.samples.len() + 2 * KEPT_BITS * SAMPLES_PER_BIT, 0.0);
        self.run(each_hop);
    }

    fn run(&mut self, mut each_hop: impl FnMut(&Hop)) {
        let mut values = std::mem::take(&mut self.samples);
        let mut used = 0;
        while let Some(kept) = values[used..].get(..2 * KEPT_BITS * SAMPLES_PER_BIT) {
            let kept: &[Complex32] = bytemuck::cast_slice(kept);
            let next = self.next_track(&kept[kept.len() - HOP_SAMPLES..]);
            self.sample(kept, &next);
            each_hop(&Hop { strobes: &self.strobes, track: &next, start: &self.track, kept });
            self.track = next;
            used += 2 * HOP_SAMPLES;
        }
        values.drain(..used);
        self.samples = values;
    }

    fn next_track(&mut self, newest: &[Complex32]) -> Track {
        let line = self.carrier.advance(newest);
        let fix = self.clock.advance(&line);
        let nearest = |value: f32, expected: f64, period: f64| {
            f64::from(value) + period * ((expected - f64::from(value)) / period).round()
        };
        let expected_phase = self.track.phase + f64::from(line.turn_per_bit) * HOP_BITS as f64;
        Track {
            bits: self.track.bits + HOP_BITS as f64,
            timing: nearest(fix.timing, self.track.timing, 1.0),
            phase: nearest(fix.phase, expected_phase, PI),
            strength: line.strength,
        }
    }

    /// Samples the symbols between `self.track` and `next`.
    fn sample(&mut self, kept: &[Complex32], next: &Track) {
        let last = self.track;
        let period = HOP_BITS as f64 / (HOP_BITS as f64 - (next.timing - last.timing));
        let turn_per_bit = (next.phase - last.phase) / HOP_BITS as f64;
        let mut bits = (self.next_symbol + last.timing - last.bits) * period;
        let start_phase = (last.phase + turn_per_bit * bits) % (2.0 * PI);
        let mut unturn = Complex32::cis(-start_phase as f32);
        let half_step = Complex32::cis((-turn_per_bit * period / 2.0) as f32);
        let step = half_step * half_step;
        self.strobes.clear();
        while bits < HOP_BITS as f64 {
            self.strobes.push(Strobe {
                value: interpolate(kept, bits as f32) * unturn,
                noise_between: (interpolate(kept, bits as f32 + 0.5) * unturn * half_step).im,
                time_s: (last.bits + bits) * BIT_RATE_HZ.recip(),
            });
            bits += period;
            unturn *= step;
            self.next_symbol += 1.0;
        }
    }
}

/// The cubic through the four samples around a time, in bits from the start of the hop.
#[inline(always)]
fn interpolate(kept: &[Complex32], bits: f32) -> Complex32 {
    let place = (bits + MARGIN_BITS as f32) * SAMPLES_PER_BIT as f32;
    let index = place as i32;
    let x = place - index as f32;
    let (outer, inner) = (x * (x - 1.0) * (1.0 / 6.0), (x + 1.0) * (x - 2.0) * 0.5);
    let weights = [outer * (2.0 - x), inner * (x - 1.0), -inner * x, outer * (x + 1.0)];
    kept[index as usize - 1..][..4].iter().zip(weights).map(|(sample, by)| sample * by).sum()
}
