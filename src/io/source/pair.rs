//! Statistics of samples taken two at a time, which tell I and Q from anything else.

/// See [`Pairs::ring_spread`]. FM reaches this at a carrier to noise of 10 dB. Noise has 0.21.
const FM_RING_SPREAD: f64 = 0.05;
/// I and Q of a cheap radio differ by less than this in power, and are less alike than this.
const MAX_IMBALANCE: f64 = 2.0;
const MAX_IQ_CORRELATION: f64 = 0.3;

pub(super) struct Pairs<'a> {
    pub(super) frames: &'a [[f32; 2]],
    pub(super) means: [f64; 2],
    /// Without DC.
    pub(super) powers: [f64; 2],
    /// From -1 to 1; NaN if a side is silent.
    pub(super) correlation: f64,
}

impl<'a> Pairs<'a> {
    pub(super) fn new(samples: &'a [f32]) -> Self {
        let frames = samples.as_chunks().0;
        let means = [0, 1].map(|side| average(frames, |frame| frame[side]));
        let covariance = |a: usize, b: usize| {
            average(frames, |frame| (frame[a] - means[a]) * (frame[b] - means[b]))
        };
        let powers = [covariance(0, 0), covariance(1, 1)];
        Self {
            frames,
            means,
            powers,
            correlation: covariance(0, 1) / (powers[0] * powers[1]).sqrt(),
        }
    }

    /// Whether the pairs run round a circle, as the IQ of one FM station does. The middle is at
    /// zero, or at the mean where there is a DC offset.
    pub(super) fn is_fm(&self) -> bool {
        [[0.0; 2], self.means].into_iter().any(|middle| self.ring_spread(middle) < FM_RING_SPREAD)
    }

    /// Whether the two sides are as strong as each other and unrelated, as I and Q are.
    pub(super) fn is_circular(&self) -> bool {
        let balance = self.powers[0] / self.powers[1];
        (1.0 / MAX_IMBALANCE..MAX_IMBALANCE).contains(&balance)
            && self.correlation.abs() < MAX_IQ_CORRELATION
    }

    /// The share of the power that changes the distance from `middle`.
    fn ring_spread(&self, middle: [f64; 2]) -> f64 {
        let radius = |[i, q]: [f64; 2]| ((i - middle[0]).powi(2) + (q - middle[1]).powi(2)).sqrt();
        let mean = average(self.frames, radius);
        average(self.frames, |frame| (radius(frame) - mean).powi(2))
            / (self.powers[0] + self.powers[1])
    }
}

fn average(frames: &[[f32; 2]], value: impl Fn([f64; 2]) -> f64) -> f64 {
    frames.iter().map(|frame| value(frame.map(f64::from))).sum::<f64>() / frames.len() as f64
}
