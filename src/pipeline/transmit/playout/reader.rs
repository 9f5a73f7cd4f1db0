//! Goes through a playlist, and turns its tracks into pieces of audio.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};

use super::piece::{Message, Piece};
use crate::fm::audio_processor::check_layout;
use crate::io::audio::playlist::{Entry, Playlist};
use crate::io::audio::{self, Failure, Input, Listener, RawAudio, Tags};
use crate::io::note::note;
use crate::io::stop;

/// On the air, a playlist that has lost all of its tracks is tried again this often.
const RETRY_INTERVAL: Duration = Duration::from_secs(5);

/// What to play, and how.
#[derive(Clone)]
pub(crate) struct Programme {
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) raw: RawAudio,
    pub(crate) shuffles: bool,
    pub(crate) repeats: bool,
    /// Puts each track's artist and title on the air.
    pub(crate) sends_tags: bool,
}

impl Programme {
    /// Every file that it would read.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let playlist = Playlist::of(&self.paths);
        playlist.tracks.into_iter().map(|track| track.path).chain(playlist.lists).collect()
    }

    /// The length, by reading it all: headers are often wrong or silent about it. A pipe has none.
    pub(crate) fn seconds(&self) -> Option<f64> {
        if self.files().iter().any(|path| audio::is_pipe(path) || path == Path::new("-")) {
            return None;
        }
        let once = Self { repeats: false, sends_tags: false, ..self.clone() };
        let mut seconds = 0.0;
        let mut count = |message| {
            if let Message::Piece(piece) = message {
                seconds += piece.seconds();
            }
            !stop::requested()
        };
        let read = Reader { is_quiet: true, ..Reader::new(&once, false, &mut count) }.run();
        read.ok().map(|()| seconds)
    }
}

pub(super) struct Reader<'a> {
    programme: &'a Programme,
    /// Waits for a FIFO's next writer, and for tracks to come back.
    is_endless: bool,
    /// False when no more is wanted.
    send: &'a mut dyn FnMut(Message) -> bool,
    is_quiet: bool,
    entry: Entry,
    is_pipe: bool,
    /// Of a track whose first samples are still to come.
    new_track: Option<Tags>,
    pieces: u64,
    /// Why the only track could not be played. That is an error, and no warning.
    refusal: Option<String>,
    is_only_track: bool,
    /// So that a playlist in a loop warns of each bad file once.
    warned: HashSet<String>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        programme: &'a Programme,
        is_endless: bool,
        send: &'a mut dyn FnMut(Message) -> bool,
    ) -> Self {
        Self {
            programme,
            is_endless,
            send,
            is_quiet: false,
            entry: Entry { path: PathBuf::new(), label: None },
            is_pipe: false,
            new_track: None,
            pieces: 0,
            refusal: None,
            is_only_track: false,
            warned: HashSet::new(),
        }
    }

    /// Fails if there was nothing at all to play.
    pub(super) fn run(mut self) -> Result<()> {
        loop {
            let pieces_before = self.pieces;
            if self.play_list().is_err() {
                return Ok(());
            }
            if self.pieces == 0 {
                match &self.refusal {
                    Some(reason) => bail!("cannot read the audio {}: {reason}", self.name()),
                    None => bail!("the audio holds no samples that can be played"),
                }
            }
            let is_lost = self.pieces == pieces_before;
            if !self.programme.repeats || (is_lost && !self.is_endless) {
                return Ok(());
            }
            if is_lost {
                if !(self.send)(Message::MayStall(true)) {
                    return Ok(());
                }
                std::thread::sleep(RETRY_INTERVAL);
            }
        }
    }

    /// Folders and lists are read anew each time round. Fails only when no more is wanted.
    fn play_list(&mut self) -> Result<(), Failure> {
        let Playlist { mut tracks, problems, .. } = Playlist::of(&self.programme.paths);
        if self.programme.shuffles {
            fastrand::shuffle(&mut tracks);
            if tracks.first() == Some(&self.entry) {
                tracks.rotate_left(1);
            }
        }
        self.is_only_track = tracks.len() + problems.len() == 1;
        let follows_writers = self.is_endless && tracks.len() == 1;
        self.is_pipe = false;
        for (path, reason) in problems {
            self.entry = Entry { path, label: None };
            self.skip(reason);
        }
        for entry in tracks {
            self.is_pipe = audio::is_pipe(&entry.path);
            self.entry = entry;
            match self.play_entry(follows_writers) {
                Err(Failure::Closed) => return Err(Failure::Closed),
                Err(failure) => self.skip(failure.to_string()),
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn play_entry(&mut self, follows_writers: bool) -> Result<(), Failure> {
        if !(self.send)(Message::MayStall(self.is_pipe)) {
            return Err(Failure::Closed);
        }
        let mut input = Input::open(&self.entry.path, self.programme.raw)?;
        let pieces_before = self.pieces;
        input.play(self)?;
        while follows_writers && self.is_pipe && self.entry.path != Path::new("-") {
            input.await_writer()?;
            input.play(self)?;
        }
        if self.pieces == pieces_before && !self.is_pipe {
            return Err(Failure::Unplayable("it holds no samples".into()));
        }
        Ok(())
    }

    fn name(&self) -> String {
        self.entry.path.display().to_string().replace(char::is_control, "?")
    }

    /// For a file with no tags at its start: those at its end, its name in the list, or its own.
    fn other_tags(&self) -> Tags {
        let path = &self.entry.path;
        if self.is_pipe || path == Path::new("-") {
            return Tags::default();
        }
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let label = self.entry.label.as_deref().filter(|label| !label.trim().is_empty());
        audio::tags_of_file(path).unwrap_or_else(|| Tags::from_label(label.unwrap_or(&stem)))
    }
}

impl Listener for Reader<'_> {
    fn start_track(&mut self, tags: Tags) {
        let is_wanting = self.programme.sends_tags && tags.is_empty();
        self.new_track = Some(if is_wanting { self.other_tags() } else { tags });
    }

    fn play(&mut self, samples: &[f32], channels: usize, rate_hz: f64) -> Result<(), Failure> {
        check_layout(channels, rate_hz).map_err(|error| Failure::Unplayable(error.to_string()))?;
        if samples.is_empty() {
            return Ok(());
        }
        self.pieces += 1;
        let new_track = self.new_track.take();
        let piece = Piece { samples: samples.to_vec(), channels, rate_hz, new_track };
        if (self.send)(Message::Piece(piece)) { Ok(()) } else { Err(Failure::Closed) }
    }

    fn skip(&mut self, reason: String) {
        if self.is_pipe {
            note!("biphase: warning: skipping a track of {}: {reason}", self.name());
        } else if self.is_only_track && self.pieces == 0 {
            self.refusal.get_or_insert(reason);
        } else if self.warned.insert(self.name()) && !self.is_quiet {
            note!("biphase: warning: skipping {}: {reason}", self.name());
        }
    }
}
