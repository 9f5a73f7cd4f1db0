//! Notices samples that stand at the ends of a converter's range.

/// The ends of eight bits read as 0.992 or more, whichever way a driver scales them.
const FULL_SCALE: f32 = 0.99;
/// Lower would warn of single sparks and bursts. Higher lets a strong station make ghosts unseen.
const MAX_CLIPPED_SHARE: f64 = 0.01;
/// Long enough for automatic gain to settle.
const WINDOW_S: f64 = 0.5;

pub(super) struct ClippingMeter {
    window_values: usize,
    values: usize,
    clipped: usize,
}

impl ClippingMeter {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self { window_values: (2.0 * WINDOW_S * rate_hz) as usize, values: 0, clipped: 0 }
    }

    /// The share that clipped, at the end of a window in which it was too large.
    pub(super) fn process(&mut self, samples: &[f32]) -> Option<f64> {
        self.values += samples.len();
        self.clipped += samples.iter().filter(|value| value.abs() >= FULL_SCALE).count();
        if self.values < self.window_values {
            return None;
        }
        let share = self.clipped as f64 / self.values as f64;
        self.values = 0;
        self.clipped = 0;
        (share > MAX_CLIPPED_SHARE).then_some(share)
    }
}
