//! A burst as the output of a plain discriminator, which is how fisb-978 passes and saves them.
//!
//! The carrier phase is lost, so this hears less than the [`Receiver`](super::Receiver) does.

use super::block::Effort;
use super::corrector::Corrector;
use super::{Aids, Arrival, Link, Reception};

/// Where the centre of the first bit is looked for, in quarters of a sample. It belongs at 4.
const TIMINGS: std::ops::RangeInclusive<u8> = 0..=10;
/// Half the base of the triangle that is averaged around a centre, in samples.
const WIDTHS: [f32; 2] = [1.0, 1.5];
/// An uplink may be mostly zeros, but it ends in parity that shows the timing.
const JUDGED_BITS: usize = 960;
/// No eye is taken to be cleaner than this ratio of powers.
const BEST_EYE: f32 = 10.0;

/// Two values a bit from just after the sync word, and three more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Packet {
    link: Link,
    values: Vec<i32>,
}

impl Packet {
    pub(crate) fn len_for(link: Link) -> usize {
        2 * link.most_bits() + 3
    }

    /// Takes as many values as belong to a packet; any that are missing are zero.
    pub(crate) fn new(link: Link, values: impl Iterator<Item = i32>) -> Self {
        Self {
            link,
            values: values.chain(std::iter::repeat(0)).take(Self::len_for(link)).collect(),
        }
    }

    pub(crate) fn link(&self) -> Link {
        self.link
    }

    pub(crate) fn values(&self) -> &[i32] {
        &self.values
    }

    pub(crate) fn decode(self, arrival: Arrival, aids: &Aids) -> Reception {
        let mut corrector = Corrector::new(self.link, aids);
        self.attempt(&mut corrector);
        corrector.finish(arrival, Some(self))
    }

    /// Tries every timing, the one with the widest eye first, and says whether it decoded.
    pub(super) fn attempt(&self, corrector: &mut Corrector) -> bool {
        let settings = TIMINGS.flat_map(|at| WIDTHS.map(|width| (f32::from(at) / 4.0, width)));
        let mut readings: Vec<_> = settings.map(|(at, width)| self.read(at, width)).collect();
        readings.sort_by(|a, b| b.0.total_cmp(&a.0));
        readings.iter().any(|(_, soft)| corrector.attempt(soft, Effort::Thorough))
    }

    /// How open the eye is at this timing, and the soft bits there.
    fn read(&self, centre: f32, width: f32) -> (f32, Vec<f32>) {
        let weights = [0.0, 1.0, 2.0, 3.0, 4.0].map(|at| (width - (centre - at).abs()).max(0.0));
        let mix = |values: &[i32]| values.iter().zip(weights).map(|(v, w)| *v as f32 * w).sum();
        let mut soft: Vec<f32> = self.values.windows(weights.len()).step_by(2).map(mix).collect();

        let sent = &soft[..self.link.least_bits()];
        let judged = &sent[sent.len().saturating_sub(JUDGED_BITS)..];
        let count = judged.len() as f32;
        let mean = judged.iter().map(|value| value.abs()).sum::<f32>() / count;
        let spread = judged.iter().map(|value| (value.abs() - mean).powi(2)).sum::<f32>() / count;
        let scale = 2.0 * mean / (spread.max(mean * mean / BEST_EYE) + 1.0);
        soft.iter_mut().for_each(|value| *value *= scale);
        (mean * mean / (spread + 1.0), soft)
    }
}
