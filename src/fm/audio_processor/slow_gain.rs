//! A gain that follows the power of the audio, a block at a time.

/// Frames that share one measure of power: 1.3 ms.
pub(super) const BLOCK_FRAMES: usize = 256;

/// Sets a gain from the audio that has passed.
pub(super) trait GainControl {
    /// The power of one frame, as this control counts it.
    fn power(&self, left: f32, right: f32) -> f32;

    /// Takes the mean power of a block before and after its gain, and gives the next gain.
    fn next_gain(&mut self, power_in: f32, power_out: f32) -> f32;
}

/// Applies a control's gain, in a straight line across each block.
#[derive(Clone, Debug)]
pub(super) struct SlowGain<C> {
    control: C,
    gain: f32,
    slope: f32,
    /// Of the current block: its frames so far, and their energy before and after the gain.
    frames: usize,
    energy_in: f32,
    energy_out: f32,
}

impl<C: GainControl> SlowGain<C> {
    pub(super) fn new(control: C) -> Self {
        Self { control, gain: 1.0, slope: 0.0, frames: 0, energy_in: 0.0, energy_out: 0.0 }
    }

    /// Changes left and right in place.
    pub(super) fn process(&mut self, stereo: &mut [f32]) {
        for [left, right] in stereo.as_chunks_mut().0 {
            let gain = self.gain + self.slope * self.frames as f32;
            let power = self.control.power(*left, *right);
            self.energy_in += power;
            self.energy_out += gain * gain * power;
            *left *= gain;
            *right *= gain;
            self.frames += 1;
            if self.frames == BLOCK_FRAMES {
                self.end_block();
            }
        }
    }

    fn end_block(&mut self) {
        let frames = std::mem::take(&mut self.frames) as f32;
        let power_in = std::mem::take(&mut self.energy_in) / frames;
        let power_out = std::mem::take(&mut self.energy_out) / frames;
        self.gain += self.slope * frames;
        self.slope = (self.control.next_gain(power_in, power_out) - self.gain) / frames;
    }
}
