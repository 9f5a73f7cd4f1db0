//! A source of samples, paced if it stands in for a radio, and watched for falling behind.

use std::io;
use std::time::Instant;

use anyhow::{Context, Result};

use super::governor::Governor;
use super::outlet::TICK;
use super::pacer::Pacer;
use crate::fm::front_end::Effort;
use crate::io::note::note;
use crate::io::source::{Source, StreamInfo};

/// A pipe may hold a file, which waits for us, or a radio, which does not. To tell them apart we
/// read this far past the backlog: a radio takes that long to give it.
const PROBE_S: f64 = 0.2;
/// The share of that time within which it must come from a file.
const FILE_SHARE: f64 = 0.7;
/// A pipe that held a file is not probed again for this much of its signal.
const BETWEEN_PROBES_S: f64 = 10.0;

pub(crate) struct Feed {
    source: Box<dyn Source>,
    is_radio: bool,
    pacer: Option<Pacer>,
    governor: Option<Governor>,
    /// Input that has been read, and how much of it has been passed on.
    buffer: Vec<f32>,
    used: usize,
    values: u64,
    /// When the last piece was passed on, and its length in seconds.
    last_piece: Option<(Instant, f64)>,
    next_probe_s: f64,
    has_ended: bool,
    /// Standard error is not free for messages.
    pub(super) is_quiet: bool,
}

impl Feed {
    pub(crate) fn new(source: Box<dyn Source>, is_radio: bool) -> Self {
        Self {
            source,
            is_radio,
            pacer: None,
            governor: None,
            buffer: Vec::new(),
            used: 0,
            values: 0,
            last_piece: None,
            next_probe_s: 0.0,
            has_ended: false,
            is_quiet: false,
        }
    }

    /// With `real_time`, a recording comes no faster than a radio's samples would. With `can_shed`,
    /// [`Self::effort`] follows the load of any input that does not wait.
    pub(crate) fn start(&mut self, real_time: bool, can_shed: bool) {
        let info = self.source.info();
        self.pacer = (real_time && !self.is_radio).then(|| Pacer::new(info.live));
        self.governor = (can_shed && (info.live || real_time)).then(|| Governor::new(info.rate_hz));
    }

    pub(crate) fn info(&self) -> &StreamInfo {
        self.source.info()
    }

    pub(crate) fn is_radio(&self) -> bool {
        self.is_radio
    }

    /// The length of all that has been passed on.
    pub(crate) fn time_s(&self) -> f64 {
        self.seconds_of(self.values)
    }

    pub(crate) fn effort(&self) -> Effort {
        self.governor.as_ref().map_or(Effort::Full, Governor::effort)
    }

    /// Like [`Source::read`].
    pub(crate) fn read(&mut self) -> Result<Option<&[f32]>> {
        self.read_piece().context("cannot read the input")
    }

    /// Moves the middle of a radio's stream.
    pub(crate) fn retune(&mut self, center_hz: f64) -> Result<()> {
        self.last_piece = None;
        if let Some(governor) = &mut self.governor {
            governor.forget_backlog();
        }
        let cannot_tune = || format!("cannot tune to {} MHz", center_hz / 1e6);
        self.source.retune(center_hz).with_context(cannot_tune)
    }

    fn read_piece(&mut self) -> io::Result<Option<&[f32]>> {
        self.govern()?;
        let info = self.source.info();
        let values_per_second = info.rate_hz * info.frame_len() as f64;
        // Ticks and requests are seen to between pieces, so these must be short.
        let longest = (TICK.as_secs_f64() / 2.0 * info.rate_hz).ceil() as usize * info.frame_len();
        if self.pacer.is_some() && self.used == self.buffer.len() {
            self.read_ahead(0)?;
        }
        let piece = if self.used < self.buffer.len() {
            let piece = &self.buffer[self.used..self.buffer.len().min(self.used + longest)];
            self.used += piece.len();
            piece
        } else if self.has_ended {
            return Ok(None);
        } else {
            let Some(piece) = self.source.read()? else { return Ok(None) };
            piece
        };
        let seconds = piece.len() as f64 / values_per_second;
        if let Some(pacer) = &mut self.pacer {
            pacer.wait_for(seconds);
        }
        self.values += piece.len() as u64;
        self.last_piece = Some((Instant::now(), seconds));
        Ok(Some(piece))
    }

    /// Adds at least one read, and at least this many values, to the buffer.
    fn read_ahead(&mut self, values: usize) -> io::Result<()> {
        self.buffer.drain(..self.used);
        self.used = 0;
        let wanted = self.buffer.len() + values;
        while !self.has_ended {
            match self.source.read()? {
                Some(samples) => self.buffer.extend_from_slice(samples),
                None => self.has_ended = true,
            }
            if self.buffer.len() >= wanted {
                break;
            }
        }
        Ok(())
    }

    fn govern(&mut self) -> io::Result<()> {
        let Some((passed_on, seconds)) = self.last_piece else { return Ok(()) };
        let Some(governor) = &mut self.governor else { return Ok(()) };
        let before = governor.effort();
        if governor.account(passed_on.elapsed().as_secs_f64(), seconds) {
            let backlog_s = governor.backlog_s();
            let may_wait = before == Effort::Full && !self.is_radio && self.pacer.is_none();
            let waits = may_wait && self.pipe_waits(backlog_s)?;
            match &mut self.governor {
                Some(governor) if waits => governor.forget_backlog(),
                Some(governor) => governor.shed(),
                None => {}
            }
        }
        if self.effort() != before && !self.is_quiet {
            note!("biphase: {}", describe(before, self.effort()));
        }
        Ok(())
    }

    fn pipe_waits(&mut self, backlog_s: f64) -> io::Result<bool> {
        if self.time_s() < self.next_probe_s {
            return Ok(true);
        }
        let started = Instant::now();
        self.read_ahead(((backlog_s + PROBE_S) / self.seconds_of(1)) as usize)?;
        let waits = self.has_ended || started.elapsed().as_secs_f64() < FILE_SHARE * PROBE_S;
        if waits {
            self.next_probe_s = self.time_s() + BETWEEN_PROBES_S;
        }
        Ok(waits)
    }

    fn seconds_of(&self, values: u64) -> f64 {
        let info = self.source.info();
        values as f64 / (info.rate_hz * info.frame_len() as f64)
    }
}

fn describe(before: Effort, now: Effort) -> String {
    let stages = match now {
        Effort::Full => "runs all its stages again",
        Effort::Reduced => "runs its stages with fewer iterations",
        Effort::Low => "cancels no neighbours or echoes",
        Effort::Minimal => "only filters the channel",
    };
    if now < before {
        format!(
            "warning: this machine is falling behind, so costly stages are shed: the front end {stages}"
        )
    } else {
        format!("there is time to spare: the front end {stages}")
    }
}
