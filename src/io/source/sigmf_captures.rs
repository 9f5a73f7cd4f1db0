//! Which captures of a SigMF recording are read: those of one frequency, as one stream.

use std::collections::VecDeque;
use std::io::{self, Read};

use jiff::Timestamp;

use crate::io::sigmf::Capture;

/// A smaller change is a radio's rounding or a correction for drift, which the receivers follow.
const MIN_RETUNE_HZ: f64 = 1000.0;

#[derive(Default)]
pub(super) struct Selection {
    pub(super) center_hz: Option<f64>,
    /// Frames of the stream whose time is known, rising.
    pub(super) times: Vec<(u64, Timestamp)>,
    /// After how many bytes of the stream something is left out, rising, and how many bytes that is.
    skips: VecDeque<(u64, u64)>,
    stream_bytes: u64,
    is_partial: bool,
}

impl Selection {
    /// Takes the frequency that is nearest to the station, or else the first.
    pub(super) fn new(captures: &[Capture], station_hz: Option<f64>, frame_bytes: u64) -> Self {
        let mut captures: Vec<&Capture> = captures.iter().collect();
        captures.sort_by_key(|capture| capture.first_frame);
        let centers = || captures.iter().filter_map(|capture| capture.center_hz);
        let first_hz = centers().next();
        let distance = |hz: &f64| station_hz.map_or(0.0, |station_hz| (hz - station_hz).abs());
        let center_hz = centers().min_by(|a, b| distance(a).total_cmp(&distance(b)));

        let mut selection = Self { center_hz, stream_bytes: u64::MAX, ..Self::default() };
        let mut tuned_hz = first_hz;
        let mut frames = 0u64;
        for (index, capture) in captures.iter().enumerate() {
            // What stands before the first capture counts as part of it.
            let start = if index == 0 { 0 } else { capture.first_frame };
            let length = captures.get(index + 1).map_or(u64::MAX, |next| next.first_frame) - start;
            let position = frames.saturating_mul(frame_bytes);
            let mut skipped = capture.header_bytes;
            tuned_hz = capture.center_hz.or(tuned_hz);
            if tuned_hz.zip(center_hz).is_none_or(|(a, b)| (a - b).abs() < MIN_RETUNE_HZ) {
                let dated_frame = frames.saturating_add(capture.first_frame - start);
                selection.times.extend(capture.time().map(|time| (dated_frame, time)));
                frames = frames.saturating_add(length);
                selection.stream_bytes = frames.saturating_mul(frame_bytes);
            } else {
                skipped = skipped.saturating_add(length.saturating_mul(frame_bytes));
                selection.is_partial = true;
            }
            selection.skips.push_back((position, skipped));
        }
        selection
    }

    pub(super) fn warning(&self) -> Option<String> {
        let megahertz = self.center_hz.filter(|_| self.is_partial)? / 1e6;
        Some(format!(
            "warning: the frequency changes, so only what was taken at {megahertz} MHz is read; \
             --freq picks the part nearest to a station"
        ))
    }

    pub(super) fn read_from(self, data: impl Read) -> impl Read {
        Skipping { data, skips: self.skips, position: 0 }.take(self.stream_bytes)
    }
}

struct Skipping<R> {
    data: R,
    skips: VecDeque<(u64, u64)>,
    position: u64,
}

impl<R: Read> Read for Skipping<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some((_, length)) = self.skips.pop_front_if(|(at, _)| *at <= self.position) {
            io::copy(&mut self.data.by_ref().take(length), &mut io::sink())?;
        }
        let left = self.skips.front().map_or(u64::MAX, |(at, _)| at - self.position);
        let count = self.data.by_ref().take(left).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}
