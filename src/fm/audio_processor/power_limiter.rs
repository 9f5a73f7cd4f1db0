//! Holds the multiplex's power over every 60 s (ITU-R BS.412), by a leaky bucket.
//!
//! The audio's energy runs into a bucket of size B, which leaks at a steady power r. With the
//! bucket filled to a share u, the power gain is exp(-k u), and k is such that at u = 1 even audio
//! at the ceiling adds no more than r. So the bucket never overflows, and any 60 s hold at most
//! 60 r + B, which is the limit.

use super::slow_gain::GainControl;

const WINDOW_S: f64 = 60.0;
/// r as a share of the limit, -0.6 dB. Higher is louder, with a smaller bucket, and so with a gain
/// that moves faster.
const STEADY_SHARE: f64 = 0.87;
/// Of the limit, for the gain's lag of a block or two and the error of the other parts' powers.
const MARGIN_SHARE: f64 = 0.005;

#[derive(Clone, Debug)]
pub(super) struct PowerLimiter {
    is_stereo: bool,
    block_s: f64,
    leak: f64,
    size: f64,
    steepness: f64,
    energy: f64,
}

impl PowerLimiter {
    /// `limit` is the mean square that the audio may add to the multiplex.
    pub(super) fn new(limit: f64, ceiling: f32, is_stereo: bool, block_s: f64) -> Self {
        let leak = STEADY_SHARE * limit;
        Self {
            is_stereo,
            block_s,
            leak,
            size: (1.0 - STEADY_SHARE - MARGIN_SHARE) * limit * WINDOW_S,
            steepness: (f64::from(ceiling).powi(2) / leak).ln().max(0.0),
            energy: 0.0,
        }
    }
}

impl GainControl for PowerLimiter {
    /// The difference rides on a carrier, which halves its power.
    fn power(&self, left: f32, right: f32) -> f32 {
        let (sum, difference) = ((left + right) / 2.0, (left - right) / 2.0);
        sum * sum + if self.is_stereo { difference * difference / 2.0 } else { 0.0 }
    }

    fn next_gain(&mut self, _: f32, power_out: f32) -> f32 {
        self.energy = (self.energy + (f64::from(power_out) - self.leak) * self.block_s).max(0.0);
        (-self.steepness * self.energy / self.size / 2.0).exp() as f32
    }
}
