//! The probability that a word needs to be printed, under integral control.
//!
//! A block accepted with probability p is wrong with probability 1 - p, so the decoder knows the
//! share of wrong blocks to expect. Each accepted block moves the threshold by
//!
//! ```text
//! gain * ((1 - p) - target)
//! ```
//!
//! A good signal thus keeps its rare doubtful blocks, and a poor one is held to a higher bar.

/// Lower delivers more blocks, and more wrong ones.
pub(super) const MIN_THRESHOLD: f32 = 0.945;
/// Higher keeps the weakest signals nearer to the target, and delivers less of them.
const MAX_THRESHOLD: f32 = 0.972;
const TARGET_WRONG_SHARE: f32 = 0.001;
/// Higher follows a fade sooner, and jumps more at a single block.
const LOOP_GAIN: f32 = 0.05;

#[derive(Clone, Debug)]
pub(super) struct AdaptiveThreshold {
    threshold: f32,
}

impl AdaptiveThreshold {
    pub(super) fn new() -> Self {
        Self { threshold: MAX_THRESHOLD }
    }

    pub(super) fn accept(&mut self, probability: f32) -> bool {
        let is_accepted = probability >= self.threshold;
        if is_accepted {
            let step = LOOP_GAIN * (1.0 - probability - TARGET_WRONG_SHARE);
            self.threshold = (self.threshold + step).clamp(MIN_THRESHOLD, MAX_THRESHOLD);
        }
        is_accepted
    }
}
