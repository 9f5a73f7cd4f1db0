//! The gain of a look-ahead limiter: a moving average of the moving minimum of what each block
//! allows, so that it is smooth and never above that.

/// The gain is worked out this often, and runs straight in between.
pub(super) const BLOCK_S: f64 = 1.0 / 3000.0;
/// Blocks over which the gain falls before a peak. More spreads the audio less, and delays it more.
const ATTACK_BLOCKS: usize = 12;
/// The signal is held back by this many blocks.
pub(super) const DELAY_BLOCKS: usize = ATTACK_BLOCKS + 1;

/// The values in a block of two channels.
pub(super) fn block_values(rate_hz: f64) -> usize {
    2 * (rate_hz * BLOCK_S).ceil() as usize
}

#[derive(Clone, Debug)]
pub(super) struct GainCurve {
    /// The share of the way back to 1 that each block goes.
    release: f32,
    /// The highest gain that each block allows, from the one before the block that goes out.
    allowed: [f32; DELAY_BLOCKS + 1],
    /// The lowest allowed gain ahead of each recent block, with the release applied.
    held: [f32; ATTACK_BLOCKS],
    gain: f32,
}

/// The gain across one block.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    start: f32,
    slope: f32,
}

impl Ramp {
    /// For the value at `index`; left and right get the same.
    #[inline(always)]
    pub(super) fn at(self, index: usize) -> f32 {
        self.start + self.slope * (index as i32 & !1) as f32
    }
}

impl GainCurve {
    pub(super) fn new(release_s: f64) -> Self {
        let release = (BLOCK_S / release_s) as f32;
        Self { release, allowed: [1.0; _], held: [1.0; _], gain: 1.0 }
    }

    /// Takes what the newest block allows, and gives the gain of the one that goes out. Every term
    /// of the mean has seen both blocks beside the point that it is for.
    #[inline(always)]
    pub(super) fn next(&mut self, allowed: f32, block_values: usize) -> Ramp {
        self.allowed.copy_within(1.., 0);
        self.allowed[DELAY_BLOCKS] = allowed;
        let last = self.held[ATTACK_BLOCKS - 1];
        let released = last + (1.0 - last) * self.release;
        // Positive numbers sort as their bits do.
        let lowest = self.allowed.iter().fold(released.to_bits(), |low, it| it.to_bits().min(low));
        self.held.copy_within(1.., 0);
        self.held[ATTACK_BLOCKS - 1] = f32::from_bits(lowest);
        let start = self.gain;
        self.gain = self.held.iter().sum::<f32>() / ATTACK_BLOCKS as f32;
        Ramp { start, slope: (self.gain - start) / block_values as f32 }
    }

    pub(super) fn gain(&self) -> f32 {
        self.gain
    }
}

/// The largest magnitude. Magnitudes sort as their bits do, and integers vectorise.
#[inline(always)]
pub(super) fn peak(values: impl Iterator<Item = f32>) -> f32 {
    f32::from_bits(values.fold(0, |peak, value| value.abs().to_bits().max(peak)))
}
