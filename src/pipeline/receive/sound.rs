//! The outlet that saves or plays the sound. It writes on a thread of its own, so that a slow
//! player loses sound and never groups.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender, TrySendError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use biphase_dsp::pcm::Encoding;

use super::outlet::{Outlet, Wants};
use crate::fm::stereo_decoder::SOUND_RATE_HZ;
use crate::io::note::note;
use crate::io::sink::{self, SampleFile, Sink};
use crate::io::{interrupt, sound_card};

/// Sound is queued in pieces of this length.
const PIECE: Duration = Duration::from_millis(50);
const PIECE_VALUES: usize = 2 * PIECE.as_millis() as usize * SOUND_RATE_HZ as usize / 1000;
/// The queue of a sound card bounds its delay, and that of a pipe rides out a pause.
const CARD_QUEUE_PIECES: usize = 20;
const FILE_QUEUE_PIECES: usize = 100;
/// Silence that a card plays first, so that it does not run dry between bursts.
const CARD_LEAD_PIECES: usize = 4;
const POLL: Duration = Duration::from_millis(2);
/// At the end, a player that takes nothing for this long is left.
const DRAIN_TIMEOUT: Duration = Duration::from_secs(2);

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum SoundTarget {
    /// A WAV file, a FIFO, or standard output for `-`.
    File(PathBuf),
    Card,
}

pub(crate) struct SoundOutlet {
    target: SoundTarget,
    /// Otherwise the input waits for the writer.
    may_drop: bool,
    piece: Vec<f32>,
    queue: SyncSender<Vec<f32>>,
    writer: Option<JoinHandle<io::Result<()>>>,
    pieces_written: Arc<AtomicU64>,
    /// When a radio would have given the sound so far.
    due: Option<Instant>,
    pieces_dropped: u64,
}

impl SoundOutlet {
    /// An input that `can_wait` loses no sound, however slowly that is taken.
    pub(crate) fn open(target: SoundTarget, can_wait: bool) -> Result<Self> {
        let is_stream = matches!(&target, SoundTarget::File(path) if sink::is_stream(path));
        let is_card = target == SoundTarget::Card;
        let (queue, pieces) =
            mpsc::sync_channel(if is_card { CARD_QUEUE_PIECES } else { FILE_QUEUE_PIECES });
        let (opened, has_opened) = mpsc::channel();
        let pieces_written = Arc::new(AtomicU64::new(0));
        let writer = std::thread::spawn({
            let target = target.clone();
            let count = Arc::clone(&pieces_written);
            move || {
                let sink = target.open()?;
                let _ = opened.send(());
                write(sink, &pieces, if is_card { CARD_LEAD_PIECES } else { 0 }, &count)
            }
        });
        let mut outlet = Self {
            target,
            may_drop: is_card || (is_stream && !can_wait),
            piece: Vec::new(),
            queue,
            writer: Some(writer),
            pieces_written,
            due: None,
            pieces_dropped: 0,
        };
        // A FIFO opens only when its reader comes.
        if !is_stream && has_opened.recv().is_err() {
            outlet.join()?;
        }
        Ok(outlet)
    }

    /// An input that is ahead of the clock is no radio, and can wait until it is due.
    fn send(&mut self) {
        let due = self.due.get_or_insert_with(Instant::now);
        *due += PIECE;
        let mut piece = std::mem::take(&mut self.piece);
        while let Err(TrySendError::Full(unsent)) = self.queue.try_send(piece) {
            let is_file = matches!(&self.target, SoundTarget::File(path) if !sink::is_stream(path));
            if (self.may_drop && Instant::now() >= *due) || (!is_file && interrupt::requested()) {
                self.pieces_dropped += 1;
                return;
            }
            piece = unsent;
            std::thread::sleep(POLL);
        }
    }

    fn join(&mut self) -> Result<()> {
        let Some(writer) = self.writer.take() else { return Ok(()) };
        match writer.join().map_err(|_| anyhow!("the sound's writer failed"))? {
            Err(error) if error.kind() == ErrorKind::BrokenPipe && !self.target.is_stdout() => {
                note!("biphase: warning: the player has gone; going on without sound");
                Ok(())
            }
            result => result.with_context(|| self.target.cannot_write()),
        }
    }
}

impl Outlet for SoundOutlet {
    fn wants(&self) -> Wants {
        let real_time = self.target == SoundTarget::Card;
        Wants { sound: self.writer.is_some(), real_time, band: false }
    }

    fn sound(&mut self, mut frames: &[f32]) {
        while !frames.is_empty() {
            let (part, rest) = frames.split_at(frames.len().min(PIECE_VALUES - self.piece.len()));
            self.piece.extend_from_slice(part);
            frames = rest;
            if self.piece.len() == PIECE_VALUES {
                self.send();
            }
        }
    }

    fn check(&mut self) -> Result<()> {
        if self.writer.as_ref().is_some_and(JoinHandle::is_finished) { self.join() } else { Ok(()) }
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.send();
        // Closing the queue ends the writer.
        self.queue = mpsc::sync_channel(0).0;
        if self.pieces_dropped > 0 {
            let seconds = self.pieces_dropped as f64 * PIECE.as_secs_f64();
            note!("biphase: warning: the player was too slow, and missed {seconds:.1} s of sound");
        }
        let is_fifo = matches!(&self.target, SoundTarget::File(path) if sink::is_stream(path))
            && !self.target.is_stdout();
        let mut written = 0;
        let mut last_progress = Instant::now();
        while is_fifo && self.writer.as_ref().is_some_and(|writer| !writer.is_finished()) {
            let now_written = self.pieces_written.load(Ordering::Relaxed);
            if now_written != written {
                written = now_written;
                last_progress = Instant::now();
            }
            let may_leave = self.may_drop || interrupt::requested();
            if may_leave && last_progress.elapsed() > DRAIN_TIMEOUT {
                note!("biphase: warning: the player has stopped, and misses the end of the sound");
                return Ok(());
            }
            std::thread::sleep(POLL);
        }
        self.join()
    }
}

impl SoundTarget {
    pub(crate) fn is_stdout(&self) -> bool {
        matches!(self, Self::File(path) if path == Path::new("-"))
    }

    fn open(&self) -> io::Result<Box<dyn Sink>> {
        match self {
            Self::File(path) => {
                Ok(Box::new(SampleFile::wav(path, 2, SOUND_RATE_HZ, Encoding::S16)?))
            }
            Self::Card => sound_card::open(&sound_card::Request {
                name: None,
                rate_hz: SOUND_RATE_HZ as u32,
                channels: 2,
                may_resample: true,
            }),
        }
    }

    fn cannot_write(&self) -> String {
        match self {
            Self::File(path) => format!("cannot write the sound to {}", path.display()),
            Self::Card => "cannot play the sound".into(),
        }
    }
}

fn write(
    mut sink: Box<dyn Sink>,
    pieces: &Receiver<Vec<f32>>,
    lead_pieces: usize,
    count: &AtomicU64,
) -> io::Result<()> {
    for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
        if count.fetch_add(1, Ordering::Relaxed) == 0 {
            sink.write(&vec![0.0; lead_pieces * PIECE_VALUES])?;
        }
        sink.write(&piece)?;
    }
    // With no sound at all, a file of that name is left as it was.
    if count.load(Ordering::Relaxed) > 0 { sink.finish() } else { Ok(()) }
}
