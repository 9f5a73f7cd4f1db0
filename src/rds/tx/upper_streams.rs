//! Streams 1 to 3 of RDS2, which take turns with the groups of a file.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::looping::is_odd;
use super::shaper::{GroupKind, Shaper};
use crate::error::Error;
use crate::fm::multiplex::Subcarrier;
use crate::rds::rds2::{self, ImageType, LOGO_AID, MAX_FILE_BYTES};
use crate::rds::waveform::{BIT_RATE_HZ, STREAM_CARRIERS_HZ};

pub(super) const COUNT: usize = 3;
/// In quarters of a bit. Like the quarter turns between the carriers, they lower the sum's peaks.
const SYMBOL_DELAYS: [u64; COUNT] = [2, 1, 3];
/// Assigns channel 0 to logos, with data of variant 8, which says nothing about the file.
const FILLER: [u16; 3] = [0x8000, LOGO_AID, 0x8000];

/// One pass of a logo.
pub(super) fn logo_pass(logo: &[u8]) -> Result<Arc<[[u16; 4]]>, Error> {
    if ImageType::of(logo).is_none() {
        return Err(Error::Setting("logo: it is neither a PNG nor a JPEG".into()));
    }
    let Some(mut pass) = rds2::logo_groups(logo, 0) else {
        return Err(Error::Setting(format!(
            "logo: it has {} bytes, and would take {:.0} minutes to send; the limit is \
             {MAX_FILE_BYTES} bytes",
            logo.len(),
            rds2::pass_seconds(logo.len()) / 60.0
        )));
    };
    // So each group comes round on every stream in turn, for a radio that hears only one.
    if pass.len().is_multiple_of(COUNT) {
        pass.push(pass[0]);
    }
    Ok(pass.into())
}

#[derive(Clone, Debug)]
pub(super) struct UpperStream {
    pub(super) subcarrier: Subcarrier,
    /// Behind the clock, where a bit is 2^64.
    delay: u64,
    shaper: Shaper,
    carousel: Carousel,
}

#[derive(Clone, Debug)]
struct Carousel {
    pass: Arc<[[u16; 4]]>,
    /// From 0, for stream 1.
    index: usize,
    sent: u64,
    /// The groups in a file that loops, and the last of them.
    loop_end: Option<(u64, [u16; 4])>,
}

impl UpperStream {
    pub(super) fn new(index: usize, level: f32, pass: Arc<[[u16; 4]]>) -> Self {
        Self {
            subcarrier: Subcarrier {
                harmonic: (STREAM_CARRIERS_HZ[index + 1] / BIT_RATE_HZ).round() as u64,
                phase_radians: (index + 1) as f64 * FRAC_PI_2,
                level,
            },
            delay: SYMBOL_DELAYS[index] << 62,
            shaper: Shaper::new(GroupKind::C, None).starting_early(),
            carousel: Carousel { pass, index, sent: 0, loop_end: None },
        }
    }

    /// Ends the first `groups` groups on one that closes the differential code.
    pub(super) fn close_loop(&mut self, groups: u64) {
        let is_odd = |group| is_odd(rds2::group_bits(group));
        let pass = &self.carousel.pass;
        let parities: Vec<bool> = pass.iter().map(|group| is_odd(*group)).collect();
        let needs_odd =
            (0..groups - 1).filter(|n| parities[self.carousel.place(*n)]).count() % 2 == 1;
        let due = pass[self.carousel.place(groups - 1)];
        let fillers = (0..=u16::MAX).map(|data| [FILLER[0], FILLER[1], FILLER[2], data]);
        let mut candidates = std::iter::once(due).chain(pass.iter().copied()).chain(fillers);
        let last = candidates.find(|group| is_odd(*group) == needs_odd).unwrap_or(due);
        self.carousel.loop_end = Some((groups, last));
        self.shaper = Shaper::new(GroupKind::C, Some(last)).starting_early();
    }

    pub(super) fn fill(&mut self, phase: u64, step: u64, baseband: &mut [f32]) {
        let phase = phase.wrapping_sub(self.delay);
        self.shaper.fill(phase, step, &mut || Some(self.carousel.next_group()), baseband);
    }
}

impl Carousel {
    /// Where in the pass this stream's group of that number lies.
    fn place(&self, number: u64) -> usize {
        ((number * COUNT as u64 + self.index as u64) % self.pass.len() as u64) as usize
    }

    fn next_group(&mut self) -> [u16; 4] {
        let due = self.pass[self.place(self.sent)];
        self.sent += 1;
        match self.loop_end {
            Some((groups, last)) if self.sent == groups => {
                self.sent = 0;
                last
            }
            _ => due,
        }
    }
}
