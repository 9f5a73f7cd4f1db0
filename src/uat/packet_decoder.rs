//! Decodes a [`Packet`] by a search over the bit timing.
//!
//! At each timing, the values around the centre of a bit are averaged to y. With m and v the mean
//! and the variance of |y|, the eye's opening is m^2 / v, and the log-likelihood ratio 2 m y / v.
//! The carrier phase is lost, so this hears less than the receiver of IQ does.

use super::block::Effort;
use super::corrector::{Aids, Corrector};
use super::packet::Packet;
use super::reception::{Arrival, Reception};

/// Where the centre of the first bit is looked for, in quarters of a sample. It belongs at 4.
const TIMINGS: std::ops::RangeInclusive<u8> = 0..=10;
/// Half the base of the triangle that is averaged around a centre, in samples. Wider takes out
/// more noise, and lets in more of the bits beside.
const WIDTHS: [f32; 2] = [1.0, 1.5];
/// The eye is measured on this many bits at the end: an uplink may be mostly zeros, but it ends in
/// parity that shows the timing.
const MEASURED_BITS: usize = 960;
/// No eye is taken to be more open than this, so that no soft bit is beyond doubt.
const MAX_EYE_OPENING: f32 = 10.0;

/// The bits of a packet at one timing.
struct Sampling {
    eye_opening: f32,
    soft: Vec<f32>,
}

pub(crate) fn decode_packet(packet: Packet, arrival: Arrival, aids: &Aids) -> Reception {
    let mut corrector = Corrector::new(packet.link(), aids);
    attempt(&packet, &mut corrector);
    corrector.finish(arrival, Some(packet))
}

/// Tries every timing, the one with the widest eye first, until one decodes.
pub(super) fn attempt(packet: &Packet, corrector: &mut Corrector) {
    let mut samplings = Vec::new();
    for quarters in TIMINGS {
        samplings.extend(WIDTHS.map(|width| sample(packet, f32::from(quarters) / 4.0, width)));
    }
    samplings.sort_by(|a, b| b.eye_opening.total_cmp(&a.eye_opening));
    for sampling in samplings {
        if corrector.attempt(&sampling.soft, Effort::Thorough) {
            return;
        }
    }
}

fn sample(packet: &Packet, centre: f32, width: f32) -> Sampling {
    let weights = [0.0, 1.0, 2.0, 3.0, 4.0].map(|at| (width - (centre - at).abs()).max(0.0));
    let mix = |values: &[i32]| values.iter().zip(weights).map(|(v, w)| *v as f32 * w).sum();
    let mut soft: Vec<f32> = packet.values().windows(weights.len()).step_by(2).map(mix).collect();

    let sent = &soft[..packet.link().min_bits()];
    let measured = &sent[sent.len().saturating_sub(MEASURED_BITS)..];
    let count = measured.len() as f32;
    let mean = measured.iter().map(|value| value.abs()).sum::<f32>() / count;
    let variance = measured.iter().map(|value| (value.abs() - mean).powi(2)).sum::<f32>() / count;
    // The 1 keeps a packet of zeros from dividing by zero.
    let scale = 2.0 * mean / (variance.max(mean * mean / MAX_EYE_OPENING) + 1.0);
    for value in &mut soft {
        *value *= scale;
    }
    Sampling { eye_opening: mean * mean / (variance + 1.0), soft }
}
