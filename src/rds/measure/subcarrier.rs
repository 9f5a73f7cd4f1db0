//! The RDS subcarrier's level, frequency, phase, clock and noise.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use num_complex::Complex64;

use super::pilot::Pilot;
use crate::rds::rx::{Hop, Track};
use crate::rds::waveform::{BIT_RATE_HZ, symbol};

/// A hop counts only if this many on each side hold a signal too, which keeps its edges out.
const GUARD_HOPS: usize = 4;
/// The strength of the squared signal's line that noise alone stays below.
const MIN_STRENGTH: f32 = 0.05;
/// A larger step of the clock in one hop, in bits, is a jump and not a drift.
const MAX_DRIFT: f64 = 0.15;
/// How steady the phase against the pilot must be, from 0 to 1, to count as locked.
const MIN_STEADINESS: f64 = 0.7;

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
pub(super) struct Subcarrier {
    last: Track,
    /// The latest hops, while they hold a signal.
    run: VecDeque<Sums>,
    total: Sums,
}

impl Subcarrier {
    pub(super) fn add(&mut self, hop: &Hop, pilot: &Pilot) {
        let (last, track) = (std::mem::replace(&mut self.last, *hop.track), hop.track);
        if track.strength < MIN_STRENGTH || (track.timing - last.timing).abs() > MAX_DRIFT {
            return self.run.clear();
        }
        let power = |part: fn(&crate::rds::rx::Strobe) -> f32| {
            hop.strobes.iter().map(|it| f64::from(part(it)).powi(2)).sum()
        };
        let against_pilot = pilot
            .phase_at(track.bits)
            .map(|pilot| Complex64::cis(2.0 * (track.phase - 3.0 * pilot)));
        self.run.push_back(Sums {
            bits: track.bits - last.bits,
            phase: track.phase - last.phase,
            timing: track.timing - last.timing,
            symbols: hop.strobes.len() as f64,
            in_phase: power(|strobe| strobe.value.re),
            quadrature: power(|strobe| strobe.value.im),
            against_pilot: against_pilot.unwrap_or_default(),
            hops: 1.0,
        });
        if self.run.len() > 2 * GUARD_HOPS {
            let (total, middle) = (&mut self.total, self.run[GUARD_HOPS]);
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
        let [in_phase, noise] = [total.in_phase, total.quadrature].map(|sum| sum / total.symbols);
        let peak_of_zeros: f64 = (-20..=20).map(|bit| symbol(f64::from(bit) - 0.25)).sum();
        let is_locked = total.against_pilot.norm() > MIN_STEADINESS * total.hops;
        (in_phase > noise).then(|| SubcarrierReading {
            amplitude: (in_phase - noise).sqrt() * peak_of_zeros,
            error_hz: total.phase / TAU / total.bits * BIT_RATE_HZ,
            clock_error_ppm: -1e6 * total.timing / total.bits,
            ebn0_db: 10.0 * ((in_phase - noise) / (2.0 * noise).max(1e-10 * in_phase)).log10(),
            // So that a phase just below 0 does not read as 180.
            phase_degrees: is_locked.then(|| {
                (total.against_pilot.arg().to_degrees() / 2.0 + 45.0).rem_euclid(180.0) - 45.0
            }),
        })
    }
}
