//! Telling spurs from the lines in a station's own spectrum, and taking them out.

use super::{SPUR_REACH_HZ, Survey, some};
use crate::fm::front_end::frame::Frame;
use crate::fm::front_end::humps;
use crate::fm::front_end::spur::{Spur, find_lines};

/// A line with this share of the power around it would capture the discriminator.
const STRONG_LINE_SHARE: f32 = 0.1;
/// With this share, it may be a quiet station's own carrier.
const CARRIER_LINE_SHARE: f32 = 0.25;
/// More lines than this around a station are its own: it is sending a test tone.
const MAX_SPURS: usize = 10;
/// Two lines closer than this many bins are one.
const SAME_LINE_BINS: f64 = 2.0;
/// A line is no spur if the envelope's variance grows by this ratio without it.
const MAX_ROUGHENING: f32 = 3.0;

impl Survey<'_> {
    /// Removes the strongest line around a hump, if it would be taken for the hump's carrier. Returns
    /// whether it did. They go one at a time, since a strong one hides what the next is.
    pub(super) fn remove_strong_spur(&mut self, hz: f64) -> bool {
        let grid = self.scene.grid;
        let bands = grid.bands_around(hz, SPUR_REACH_HZ);
        let power: f32 = self.scene.noise[bands.clone()].iter().sum();
        let Some(line) = find_lines(&grid, self.frames, bands).into_iter().next() else {
            return false;
        };
        let share = line.power / power;
        if share < STRONG_LINE_SHARE
            || share > CARRIER_LINE_SHARE && line.is_modulated(&grid, self.frames)
        {
            return false;
        }
        // Taking out a spur steadies the envelope, and taking out a station's own line roughens it.
        let mut without: Vec<Frame> = some(self.frames).cloned().collect();
        for frame in &mut without {
            line.subtract(line.measure(&frame.residual), &mut frame.residual);
        }
        let before = humps::variation(&grid, some(self.frames), hz, self.work).absolute;
        let after = humps::variation(&grid, without.iter(), hz, self.work).absolute;
        after < MAX_ROUGHENING * before && self.add_spurs(vec![line])
    }

    /// Removes the lines that the stations leave. Any sooner, a quiet station would be taken for some.
    pub(super) fn remove_weak_spurs(&mut self) {
        let grid = self.scene.grid;
        for index in 0..self.scene.stations.len() {
            let hz = self.scene.stations[index].carrier_hz;
            if self.add_spurs(find_lines(&grid, self.frames, grid.bands_around(hz, SPUR_REACH_HZ)))
            {
                self.train(hz);
            }
        }
    }

    /// Returns whether any were added.
    fn add_spurs(&mut self, mut spurs: Vec<Spur>) -> bool {
        let known = &self.scene.spurs;
        spurs.retain(|new| known.iter().all(|old| (old.bin - new.bin).abs() > SAME_LINE_BINS));
        let is_full = known.len() >= MAX_SPURS * self.request.max_trials;
        if spurs.is_empty() || spurs.len() > MAX_SPURS || is_full {
            return false;
        }
        for spur in spurs {
            for frame in self.frames.iter_mut() {
                let amplitude = spur.measure(&frame.residual);
                spur.subtract(amplitude, &mut frame.residual);
                frame.spurs.push(amplitude);
            }
            self.scene.spurs.push(spur);
        }
        self.measure_residual();
        true
    }
}
