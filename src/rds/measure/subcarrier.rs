//! The RDS subcarrier's level, frequency, phase, clock and noise.
//!
//! Frequency and clock errors are the mean slopes of the demodulator's unwrapped phase and timing.
//! With I and Q the mean squares of its two arms, the signal's power is I - Q, and Eb/N0 is
//! (I - Q) / 2Q.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::pilot::PilotMeter;
use crate::rds::rx::Hop;
use crate::rds::waveform::{BIT_RATE_HZ, symbol};

/// A hop counts only if this many on each side hold a signal too, which keeps its edges out.
const GUARD_HOPS: usize = 4;
/// The strength of the squared signal's line that noise alone stays below.
const MIN_STRENGTH: f32 = 0.05;
/// A larger step of the clock in one hop, in bits, is a jump and not a drift.
const MAX_DRIFT: f64 = 0.15;
/// How steady the phase against the pilot must be, from 0 to 1, to count as locked.
const MIN_STEADINESS: f64 = 0.7;
/// Caps the Eb/N0 of a signal without noise at 100 dB.
const MIN_NOISE_SHARE: f64 = 1e-10;

#[derive(Clone, Copy, Default)]
struct Sums {
    bits: f64,
    phase: f64,
    timing: f64,
    symbols: f64,
    in_phase: f64,
    quadrature: f64,
    /// Twice the phase against the pilot, since the data hides half turns.
    against_pilot: Complex64,
    hops: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SubcarrierReading {
    /// The peak on data that is all zeros.
    pub(crate) amplitude: f64,
    pub(crate) error_hz: f64,
    /// Of the bit rate.
    pub(crate) clock_error_ppm: f64,
    pub(crate) ebn0_db: f64,
    /// From -45 to 135, against the pilot's third harmonic, if it is locked to one.
    pub(crate) phase_degrees: Option<f64>,
}

#[derive(Default)]
pub(super) struct SubcarrierMeter {
    /// The latest hops, while they hold a signal.
    run: VecDeque<Sums>,
    total: Sums,
}

impl SubcarrierMeter {
    /// Only stream 0 has a phase against the pilot.
    pub(super) fn add(&mut self, hop: &Hop, pilot: Option<&PilotMeter>) {
        let Hop { start, end, strobes, .. } = hop;
        if end.strength < MIN_STRENGTH || (end.timing - start.timing).abs() > MAX_DRIFT {
            self.run.clear();
            return;
        }
        let against_pilot = pilot
            .and_then(|pilot| pilot.phase_at(end.bits))
            .map(|pilot| Complex64::cis(2.0 * (end.phase - 3.0 * pilot)));
        self.run.push_back(Sums {
            bits: end.bits - start.bits,
            phase: end.phase - start.phase,
            timing: end.timing - start.timing,
            symbols: strobes.len() as f64,
            in_phase: strobes.iter().map(|strobe| f64::from(strobe.value.re).powi(2)).sum(),
            quadrature: strobes.iter().map(|strobe| f64::from(strobe.value.im).powi(2)).sum(),
            against_pilot: against_pilot.unwrap_or_default(),
            hops: 1.0,
        });
        if self.run.len() > 2 * GUARD_HOPS {
            let middle = self.run[GUARD_HOPS];
            let total = &mut self.total;
            total.bits += middle.bits;
            total.phase += middle.phase;
            total.timing += middle.timing;
            total.symbols += middle.symbols;
            total.in_phase += middle.in_phase;
            total.quadrature += middle.quadrature;
            total.against_pilot += middle.against_pilot;
            total.hops += middle.hops;
            self.run.pop_front();
        }
    }

    pub(super) fn reading(&self) -> Option<SubcarrierReading> {
        let total = self.total;
        let in_phase = total.in_phase / total.symbols;
        let noise = total.quadrature / total.symbols;
        let peak_of_zeros: f64 = (-20..=20).map(|bit| symbol(f64::from(bit) - 0.25)).sum();
        let is_locked = total.against_pilot.norm() > MIN_STEADINESS * total.hops;
        (in_phase > noise).then(|| SubcarrierReading {
            amplitude: (in_phase - noise).sqrt() * peak_of_zeros,
            error_hz: total.phase / TAU / total.bits * BIT_RATE_HZ,
            clock_error_ppm: -1e6 * total.timing / total.bits,
            ebn0_db: 10.0
                * ((in_phase - noise) / (2.0 * noise).max(MIN_NOISE_SHARE * in_phase)).log10(),
            // So that a phase just below 0 does not read as 180.
            phase_degrees: is_locked.then(|| {
                (total.against_pilot.arg().to_degrees() / 2.0 + 45.0).rem_euclid(180.0) - 45.0
            }),
        })
    }
}
