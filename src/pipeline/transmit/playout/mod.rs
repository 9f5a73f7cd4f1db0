//! Keeps the transmitter supplied with audio: the programme, or a fallback in dead air.
//!
//! ```text
//! playlist -> reader (its own thread) -> queue (stalls, drift) -> playout -> transmitter
//! ```

mod drift;
mod piece;
mod queue;
mod reader;
#[cfg(test)]
mod tests;
mod thread;

use anyhow::{Context, Result};
use piece::{Piece, Supply};
use queue::{Queue, State};
pub(crate) use reader::Programme;
use thread::ReaderThread;

use crate::io::audio::Tags;
use crate::io::note::note;
use crate::io::stop;

/// A stall of this length is dead air. Shorter brings the fallback in between two tracks.
const DEAD_STALL_S: f64 = 2.0;
/// So is a silence of this length, below -54 dBFS. Shorter cuts into the pauses of a concert.
const DEAD_SILENCE_S: f64 = 10.0;
const SILENCE_PEAK: f32 = 0.002;
/// A catching up is reported once it comes to this much.
const MIN_REPORTED_DROP_S: f64 = 0.1;

pub(crate) struct AudioSettings {
    pub(crate) programme: Programme,
    pub(crate) fallback: Option<Programme>,
    /// The signal stops with the programme.
    pub(crate) ends_signal: bool,
}

/// What the playout plays into.
pub(super) trait Player {
    /// The seconds of audio that it holds.
    fn held_s(&self) -> f64;

    fn push(&mut self, samples: &[f32], channels: usize, rate_hz: f64) -> Result<()>;

    /// Fades out what it holds, since the next audio does not follow on from it.
    fn interrupt(&mut self);

    fn set_speed(&mut self, speed: f64);

    /// A track has come on the air. Empty tags mean that none is.
    fn announce(&mut self, tags: &Tags);

    /// Says in a word what the audio is doing, when that changes.
    fn report(&mut self, _state: &'static str) {}
}

pub(super) struct Playout<S = ReaderThread> {
    programme: Queue<S>,
    fallback: Option<Queue<S>>,
    is_on_air: bool,
    ends_signal: bool,
    state: State,
    /// For how long the programme has been stalled, and for how long silent.
    stalled_s: f64,
    silent_s: f64,
    /// While the fallback plays: how far it is ahead of the programme's silence, which runs on unheard.
    fallback_lead_s: Option<f64>,
    /// Of the programme and of the fallback, and as last announced.
    programme_tags: Tags,
    fallback_tags: Tags,
    announced: Tags,
    reported: &'static str,
    dropped_s: f64,
    slice: Piece,
}

impl Playout {
    pub(super) fn start(
        settings: &AudioSettings,
        is_on_air: bool,
        ends_signal: bool,
    ) -> Result<Self> {
        let start = |programme: &Programme, is_endless| {
            Queue::start(ReaderThread::start(programme.clone(), is_endless), is_on_air)
        };
        let mut fallback = settings.fallback.as_ref().map(|fallback| start(fallback, is_on_air));
        if let Some(fallback) = &mut fallback {
            fallback.take_error().context("--fallback")?;
        }
        let mut programme = start(&settings.programme, is_on_air && !ends_signal);
        if fallback.is_none() || ends_signal {
            programme.take_error()?;
        }
        Ok(Self::new(programme, fallback, is_on_air, ends_signal))
    }
}

impl<S: Supply> Playout<S> {
    fn new(
        programme: Queue<S>,
        fallback: Option<Queue<S>>,
        is_on_air: bool,
        ends_signal: bool,
    ) -> Self {
        Self {
            programme,
            fallback,
            is_on_air,
            ends_signal,
            state: State::Playing,
            stalled_s: 0.0,
            silent_s: 0.0,
            fallback_lead_s: None,
            programme_tags: Tags::default(),
            fallback_tags: Tags::default(),
            announced: Tags::default(),
            reported: "",
            dropped_s: 0.0,
            slice: Piece::default(),
        }
    }

    /// Whether the programme has ended, and the signal is to end with it.
    pub(super) fn has_ended_signal(&self) -> bool {
        self.ends_signal && self.state == State::Ended
    }

    /// Gives the player the audio for its next `block_s`, or what there is of it.
    pub(super) fn supply(&mut self, player: &mut impl Player, block_s: f64) -> Result<()> {
        self.catch_up(player, block_s);
        while player.held_s() < block_s && self.next_slice(player)? {
            player.push(&self.slice.samples, self.slice.channels, self.slice.rate_hz)?;
        }
        if self.state == State::Stalled {
            self.stalled_s += block_s;
        }
        self.tell(player);
        Ok(())
    }

    /// Tells the player what it is playing.
    fn tell(&mut self, player: &mut impl Player) {
        let state = match self.state {
            _ if self.fallback_lead_s.is_some() => "fallback",
            State::Playing => "playing",
            State::Stalled => "stalled",
            State::Ended => "ended",
        };
        if std::mem::replace(&mut self.reported, state) != state {
            player.report(state);
        }
        let is_dead = self.state == State::Ended || self.stalled_s >= DEAD_STALL_S;
        let tags = match self.fallback_lead_s {
            Some(_) => &self.fallback_tags,
            None if is_dead && self.fallback.is_none() => &Tags::default(),
            None => &self.programme_tags,
        };
        if *tags != self.announced {
            self.announced.clone_from(tags);
            player.announce(tags);
        }
    }

    fn catch_up(&mut self, player: &mut impl Player, block_s: f64) {
        let dropped_s = self.programme.begin_block(block_s, player.held_s());
        if dropped_s > 0.0 && self.fallback_lead_s.is_none() {
            player.interrupt();
        }
        self.dropped_s += dropped_s;
        if dropped_s == 0.0 && self.dropped_s >= MIN_REPORTED_DROP_S {
            let seconds = std::mem::take(&mut self.dropped_s);
            note!("biphase: left out {seconds:.1} s of late audio, to catch up");
        }
        player.set_speed(self.programme.speed());
        if let Some(fallback) = &mut self.fallback {
            fallback.begin_block(block_s, 0.0);
        }
    }

    /// False if there is nothing to play just now.
    fn next_slice(&mut self, player: &mut impl Player) -> Result<bool> {
        while self.fallback_lead_s.is_none_or(|lead_s| lead_s > 0.0) {
            let has_audio = self.take_programme()?;
            let is_dead = match self.state {
                State::Playing => self.silent_s >= DEAD_SILENCE_S,
                State::Stalled => self.stalled_s >= DEAD_STALL_S,
                State::Ended => !self.ends_signal,
            };
            let is_back = (has_audio && self.silent_s == 0.0) || self.has_ended_signal();
            match &mut self.fallback_lead_s {
                None if is_dead && self.fallback.is_some() => {
                    note!("biphase: dead air; playing the fallback");
                    player.interrupt();
                    self.fallback_lead_s = Some(0.0);
                }
                None => {
                    if !has_audio {
                        player.interrupt();
                    }
                    return Ok(has_audio);
                }
                Some(_) if is_back => {
                    if has_audio {
                        note!("biphase: the programme is back");
                    }
                    player.interrupt();
                    self.fallback_lead_s = None;
                    return Ok(has_audio);
                }
                Some(lead_s) if has_audio => *lead_s -= self.slice.seconds(),
                Some(lead_s) => *lead_s = 0.0,
            }
        }
        Ok(self.take_fallback())
    }

    fn take_programme(&mut self) -> Result<bool> {
        let state = self.programme.take(&mut self.slice);
        if state != self.state {
            self.state = state;
            self.report_state()?;
        }
        if state != State::Playing {
            return Ok(false);
        }
        self.stalled_s = 0.0;
        if let Some(tags) = self.slice.new_track.take() {
            self.programme_tags = tags;
        }
        let is_silent = self.slice.samples.iter().all(|sample| sample.abs() < SILENCE_PEAK);
        self.silent_s = if is_silent { self.silent_s + self.slice.seconds() } else { 0.0 };
        Ok(true)
    }

    fn take_fallback(&mut self) -> bool {
        let state = self.fallback.as_mut().map(|fallback| fallback.take(&mut self.slice));
        let has_audio = state == Some(State::Playing);
        if let Some(tags) = self.slice.new_track.take() {
            self.fallback_tags = tags;
        }
        // With nothing to play, the programme must still be looked at next time.
        let played_s = if has_audio { self.slice.seconds() } else { f64::MIN_POSITIVE };
        self.fallback_lead_s =
            self.fallback_lead_s.map(|lead_s| (lead_s + played_s).max(f64::MIN_POSITIVE));
        has_audio
    }

    fn report_state(&mut self) -> Result<()> {
        let goes_on = (self.is_on_air || self.fallback.is_some()) && !self.ends_signal;
        match (self.state, self.programme.take_error()) {
            (_, Err(error)) if goes_on => note!("biphase: {error:#}; pilot and RDS go on"),
            (_, Err(error)) => return Err(error),
            (State::Stalled, _) => note!("biphase: the audio has stalled; pilot and RDS go on"),
            (State::Ended, _) if goes_on && !stop::requested() => {
                note!("biphase: the audio has ended; pilot and RDS go on");
            }
            _ => {}
        }
        Ok(())
    }
}
