//! A gated automatic gain control, which evens out loud and quiet tracks.
//!
//! The gain in decibels moves towards target - level, where the level is a running mean of the
//! power. In a pause it stands still, so that noise and the ends of songs are not pulled up.

use super::slow_gain::GainControl;

/// The mean power that it aims for, against the ceiling. Higher is louder, and limits more.
const TARGET_DB: f32 = -15.0;
/// More would bring up very quiet tracks, and their noise.
const MAX_GAIN_DB: f32 = 20.0;
/// Audio below this is a pause.
const GATE_DB: f32 = -50.0;
/// So is audio that has fallen this far below the running level.
const RELATIVE_GATE_DB: f32 = -6.0;
/// The time over which the level is taken, and the shorter one that finds pauses.
const LEVEL_S: f32 = 0.4;
const GATE_S: f32 = 0.05;
/// Faster tames a loud track sooner, and flattens the music's own accents.
const ATTACK_S: f32 = 0.5;
/// Faster brings up a quiet track sooner, and pumps.
const RELEASE_S: f32 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Agc {
    full_power: f32,
    block_s: f32,
    level: f32,
    recent_level: f32,
    gain_db: f32,
}

impl Agc {
    pub(super) fn new(full_scale: f32, block_s: f32) -> Self {
        let full_power = full_scale * full_scale;
        Self { full_power, block_s, level: 0.0, recent_level: 0.0, gain_db: 0.0 }
    }
}

impl GainControl for Agc {
    fn power(&self, left: f32, right: f32) -> f32 {
        (left * left + right * right) / 2.0
    }

    fn next_gain(&mut self, power_in: f32, _: f32) -> f32 {
        // The floor keeps the means out of the subnormal numbers, which are slow.
        let power = (power_in / self.full_power).max(1e-12);
        self.level += (power - self.level) * self.block_s / LEVEL_S;
        self.recent_level += (power - self.recent_level) * self.block_s / GATE_S;
        let level_db = 10.0 * self.level.log10();
        if 10.0 * self.recent_level.log10() > GATE_DB.max(level_db + RELATIVE_GATE_DB) {
            let error_db = (TARGET_DB - level_db).min(MAX_GAIN_DB) - self.gain_db;
            let time_s = if error_db < 0.0 { ATTACK_S } else { RELEASE_S };
            self.gain_db += error_db * self.block_s / time_s;
        }
        10f32.powf(self.gain_db / 20.0)
    }
}
