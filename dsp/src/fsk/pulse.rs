//! How a bit turns the phase: a raised-cosine frequency pulse, and its integral.
//!
//! With roll-off b, the pulse is sinc(t) cos(pi b t) / (1 - (2 b t)^2), for t in bits.

use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::taps::sinc;

/// A pulse is cut off this many bits from its centre.
pub(super) const REACH_BITS: usize = 4;
const ROLL_OFF: f64 = 0.5;
const STEPS_PER_BIT: usize = 64;

/// Four bits in a row, the oldest highest, shape the two samples between the middle two.
pub(super) const PATTERNS: usize = 16;

/// The share of its whole turn that a bit has made, `time` bits after its centre.
fn turned(time: f64) -> f64 {
    const STEPS: usize = 2 * REACH_BITS * STEPS_PER_BIT;
    static TABLE: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let mut sums = vec![0.0];
        for step in 0..STEPS {
            let time = (step as f64 + 0.5) / STEPS_PER_BIT as f64 - REACH_BITS as f64;
            let taper = (PI * ROLL_OFF * time).cos() / (1.0 - (2.0 * ROLL_OFF * time).powi(2));
            sums.push(sums[step] + sinc(time) * taper);
        }
        sums.iter().map(|sum| sum / sums[STEPS]).collect()
    });
    let position = ((time + REACH_BITS as f64) * STEPS_PER_BIT as f64).clamp(0.0, STEPS as f64);
    let step = (position as usize).min(STEPS - 1);
    TABLE[step] + (TABLE[step + 1] - TABLE[step]) * (position - step as f64)
}

pub(super) fn sign(bit: bool) -> f32 {
    if bit { 1.0 } else { -1.0 }
}

/// The net turns that `bits` have made, `time` bits after the centre of the first. One turn is pi
/// times the modulation index.
pub(super) fn turns(bits: &[bool], time: f64) -> f64 {
    bits.iter().zip(0..).map(|(bit, n)| f64::from(sign(*bit)) * turned(time - f64::from(n))).sum()
}

/// The phase of one sample within a pattern, in turns.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) turns: f32,
    /// Per sample.
    pub(super) slope: f32,
    /// The second difference from sample to sample, which a narrower pulse filter adds in part.
    pub(super) bend: f32,
}

/// For each pattern, the samples a quarter and three quarters of a bit after its second bit.
pub(super) static SHAPES: LazyLock<[[Shape; 2]; PATTERNS]> = LazyLock::new(|| {
    array::from_fn(|pattern| {
        let bits = [8, 4, 2, 1].map(|place| pattern & place != 0);
        [1.25, 1.75].map(|time| {
            let at = |shift: f64| turns(&bits, time + shift) as f32;
            Shape {
                turns: at(0.0),
                slope: (at(0.05) - at(-0.05)) * 5.0,
                bend: at(0.5) - 2.0 * at(0.0) + at(-0.5),
            }
        })
    })
});
