//! A source of samples, paced if it stands in for a radio, and watched for falling behind.

use std::io;
use std::sync::Arc;
use std::time::Instant;

use anyhow::{Context, Result};

use super::governor::Governor;
use super::outlet::TICK;
use super::pacer::Pacer;
use super::read_ahead::{PipeState, ReadAhead};
use crate::fm::front_end::Effort;
use crate::io::note::note;
use crate::io::source::{Source, StreamInfo};

pub(crate) struct Feed {
    source: Box<dyn Source>,
    is_radio: bool,
    can_shed: bool,
    pacer: Option<Pacer>,
    governor: Option<Governor>,
    /// Paced input that has been read, and how much of it has been passed on.
    buffer: Vec<f32>,
    used: usize,
    values: u64,
    /// When the last piece was passed on, and its length in seconds.
    last_piece: Option<(Instant, f64)>,
    /// Of a pipe that is read ahead.
    pipe: Option<Arc<PipeState>>,
    /// Standard error is not free for messages.
    pub(super) is_quiet: bool,
}

impl Feed {
    /// With `can_shed`, [`Self::effort`] follows the load of any input that does not wait.
    pub(crate) fn new(mut source: Box<dyn Source>, is_radio: bool, can_shed: bool) -> Self {
        let mut pipe = None;
        if can_shed && source.info().live && !is_radio {
            let reader = ReadAhead::new(source);
            pipe = Some(reader.state());
            source = Box::new(reader);
        }
        Self {
            source,
            is_radio,
            can_shed,
            pacer: None,
            governor: None,
            buffer: Vec::new(),
            used: 0,
            values: 0,
            last_piece: None,
            pipe,
            is_quiet: false,
        }
    }

    /// With `real_time`, a recording comes no faster than a radio's samples would.
    pub(crate) fn start(&mut self, real_time: bool) {
        let info = self.source.info();
        self.pacer = (real_time && !self.is_radio).then(|| Pacer::new(info.live));
        self.governor = (self.can_shed && info.live).then(|| Governor::new(info.rate_hz));
    }

    pub(crate) fn info(&self) -> &StreamInfo {
        self.source.info()
    }

    pub(crate) fn is_radio(&self) -> bool {
        self.is_radio
    }

    /// The length of all that has been passed on.
    pub(crate) fn time_s(&self) -> f64 {
        let info = self.source.info();
        self.values as f64 / (info.rate_hz * info.frame_len() as f64)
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
        self.govern();
        let info = self.source.info();
        let values_per_second = info.rate_hz * info.frame_len() as f64;
        // Ticks and requests are seen to between pieces, so these must be short.
        let longest = (TICK.as_secs_f64() / 2.0 * info.rate_hz).ceil() as usize * info.frame_len();
        let piece = if self.pacer.is_some() {
            if self.used == self.buffer.len() {
                let Some(samples) = self.source.read()? else { return Ok(None) };
                samples.clone_into(&mut self.buffer);
                self.used = 0;
            }
            let piece = &self.buffer[self.used..self.buffer.len().min(self.used + longest)];
            self.used += piece.len();
            piece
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

    fn govern(&mut self) {
        let Some((passed_on, seconds)) = self.last_piece else { return };
        let Some(governor) = &mut self.governor else { return };
        if self.pipe.as_ref().is_some_and(|pipe| pipe.can_wait()) {
            self.governor = None;
            return;
        }
        let before = governor.effort();
        governor.account(passed_on.elapsed().as_secs_f64(), seconds);
        if governor.effort() != before && !self.is_quiet {
            note!("biphase: {}", describe(before, governor.effort()));
        }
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
