//! The audio that waits for the transmitter, and what to do when there is none.

use std::collections::VecDeque;

use anyhow::Result;

use super::drift::{DriftFollower, MARGIN_S};
use super::piece::{Message, Piece, Supply};
use crate::io::audio::Tags;
use crate::io::stop;

/// Audio is handed out in slices of this length.
const SLICE_S: f64 = 0.01;
/// How far files are read ahead, to hide the opening of the next.
const FILE_QUEUE_S: f64 = 2.0;
/// Time for the program at the other end of a pipe to start.
const START_TIMEOUT_S: f64 = 0.5;
/// Audio that is this late has stalled. A sound card's pipe holds about 0.17 s.
const STALL_TIMEOUT_S: f64 = 0.1;
/// An output that has just taken a burst can wait that much longer. A lead is forgotten over this
/// time, since the output's clock is not ours.
const LEAD_MEMORY_S: f64 = 10.0;
const MAX_LEAD_S: f64 = 1.0;
/// In a stall, a block waits for audio for this share of its length: so the silence comes a little
/// faster than it plays, and no faster.
const STALL_PACE: f64 = 0.8;
/// How often a long wait looks whether the program is to stop.
const STOP_POLL_S: f64 = 0.1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Playing,
    Stalled,
    Ended,
}

pub(super) struct Queue<S> {
    supply: S,
    is_on_air: bool,
    pieces: VecDeque<Piece>,
    /// Values of the first piece that are gone.
    used: usize,
    /// The start of a track that was cut out.
    cut_track: Option<Tags>,
    received_s: f64,
    waiting_s: f64,
    may_stall: bool,
    /// The reader's result, once it has ended.
    end: Option<Result<()>>,
    is_stalled: bool,
    /// In a stall, when to go on with the audio that has come.
    resume_s: Option<f64>,
    /// When the current block began, and its length.
    block_start_s: f64,
    block_s: f64,
    /// How far the output has lately run ahead of the clock.
    lead_s: f64,
    drift: DriftFollower,
}

impl<S: Supply> Queue<S> {
    /// Waits for the first audio. On the air a pipe is waited for only briefly.
    pub(super) fn start(supply: S, is_on_air: bool) -> Self {
        let mut queue = Self {
            supply,
            is_on_air,
            pieces: VecDeque::new(),
            used: 0,
            cut_track: None,
            received_s: 0.0,
            waiting_s: 0.0,
            may_stall: false,
            end: None,
            is_stalled: false,
            resume_s: None,
            block_start_s: 0.0,
            block_s: 0.0,
            lead_s: 0.0,
            drift: DriftFollower::default(),
        };
        queue.allow_reading();
        queue.await_audio(START_TIMEOUT_S);
        if queue.may_stall && !queue.is_stalled {
            queue.allow_reading();
            queue.receive_until(queue.supply.now_s() + MARGIN_S);
        }
        queue.block_start_s = queue.supply.now_s();
        queue
    }

    /// Why there was nothing to play.
    pub(super) fn take_error(&mut self) -> Result<()> {
        self.end.as_mut().map_or(Ok(()), |end| std::mem::replace(end, Ok(())))
    }

    pub(super) fn speed(&self) -> f64 {
        self.drift.speed()
    }

    /// Begins a block of output. `held_s` of audio wait in the transmitter. Returns the seconds
    /// that were dropped to catch up.
    pub(super) fn begin_block(&mut self, block_s: f64, held_s: f64) -> f64 {
        let now_s = self.supply.now_s();
        self.receive_until(now_s);
        let gained_s = self.block_s - (now_s - self.block_start_s);
        self.lead_s =
            (self.lead_s * (1.0 - block_s / LEAD_MEMORY_S) + gained_s).clamp(0.0, MAX_LEAD_S);
        self.block_start_s = now_s;
        self.block_s = block_s;
        if self.resume_s.take_if(|resume_s| now_s >= *resume_s || self.end.is_some()).is_some() {
            self.is_stalled = false;
        }
        let mut dropped_s = 0.0;
        if self.is_stalled {
            self.drift.note_stall(block_s);
        } else if self.may_stall && self.end.is_none() {
            dropped_s = self.drift.observe(now_s, self.waiting_s + held_s, block_s);
            self.drop_audio(dropped_s);
        } else {
            self.drift = DriftFollower::default();
        }
        self.allow_reading();
        dropped_s
    }

    /// Puts the next slice into `slice`, if it is playing.
    pub(super) fn take(&mut self, slice: &mut Piece) -> State {
        if self.pieces.is_empty() && !self.is_stalled {
            self.allow_reading();
            self.await_audio(self.lead_s + STALL_TIMEOUT_S);
        }
        if self.pieces.is_empty() && self.end.is_some() {
            return State::Ended;
        }
        if self.is_stalled {
            self.receive_until(self.block_start_s + STALL_PACE * self.block_s);
            return State::Stalled;
        }
        self.cut(SLICE_S, slice);
        State::Playing
    }

    fn drop_audio(&mut self, mut seconds: f64) {
        let mut dropped = Piece::default();
        while seconds > 0.0 && !self.pieces.is_empty() {
            self.cut(seconds, &mut dropped);
            self.cut_track = dropped.new_track.take();
            seconds -= dropped.seconds();
        }
    }

    /// Moves up to `seconds` from the first piece into `slice`.
    fn cut(&mut self, seconds: f64, slice: &mut Piece) {
        let Some(first) = self.pieces.front_mut() else { return };
        let rest = &first.samples[self.used..];
        let count = rest.len().min((seconds * first.rate_hz).ceil() as usize * first.channels);
        rest[..count].clone_into(&mut slice.samples);
        slice.channels = first.channels;
        slice.rate_hz = first.rate_hz;
        slice.new_track = first.new_track.take().or(self.cut_track.take());
        self.used += count;
        self.waiting_s -= slice.seconds();
        if self.used == first.samples.len() {
            self.pieces.pop_front();
            self.used = 0;
        }
    }

    fn allow_reading(&mut self) {
        let capacity_s = if self.may_stall { self.drift.capacity_s() } else { FILE_QUEUE_S };
        self.supply.allow(self.received_s - self.waiting_s + capacity_s);
    }

    /// Waits until there is audio or an end. After `timeout_s` of a pipe on the air it is a stall.
    fn await_audio(&mut self, timeout_s: f64) {
        let deadline_s = self.supply.now_s() + timeout_s;
        while self.pieces.is_empty() && self.end.is_none() {
            let now_s = self.supply.now_s();
            let until_s = if self.may_stall { deadline_s } else { now_s + STOP_POLL_S };
            if self.receive(until_s) {
                continue;
            }
            if stop::requested() {
                self.end = Some(Ok(()));
            } else if self.may_stall {
                self.is_stalled = true;
                return;
            }
        }
    }

    fn receive_until(&mut self, deadline_s: f64) {
        while self.end.is_none() && self.receive(deadline_s) {}
    }

    /// False if nothing came.
    fn receive(&mut self, deadline_s: f64) -> bool {
        match self.supply.receive(deadline_s) {
            None => return false,
            Some(Message::MayStall(may_stall)) => self.may_stall = may_stall && self.is_on_air,
            Some(Message::End(result)) => self.end = Some(result),
            Some(Message::Piece(piece)) => {
                let now_s = self.supply.now_s();
                self.drift.note_arrival(now_s);
                if self.is_stalled && self.resume_s.is_none() {
                    self.resume_s = Some(now_s + MARGIN_S);
                    if piece.new_track.is_some() {
                        self.drift.forget_source();
                    }
                }
                self.received_s += piece.seconds();
                self.waiting_s += piece.seconds();
                self.pieces.push_back(piece);
            }
        }
        true
    }
}
