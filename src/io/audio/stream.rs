//! Plays the files in a file or a pipe, one after another.

use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::bytes::Bytes;
use super::frame::{self, Frame};
use super::listener::{Failure, Listener, Tags};
use super::pcm::{Header, RawAudio};
use super::signature::{self, FOREIGN_BYTES, Kind, SIGNATURE_BYTES};
use super::{container, mpeg, tags};
use crate::io::stop;

const RAW_EXTENSIONS: [&str; 3] = ["raw", "pcm", "s16"];
/// A stream of frames that was joined in the middle shows a chain within this many bytes.
const JOIN_BYTES: usize = 2048;
/// More unknown bytes than this are a track, and no tag or padding.
const MAX_JUNK_BYTES: u64 = 32 * 1024;
const ID3V1_BYTES: u64 = 128;
/// How often a FIFO with no writer is looked at.
const WRITER_POLL: Duration = Duration::from_millis(20);
const UNKNOWN: &str = "it is none of WAV, FLAC, MP3, MP2, AAC, M4A, Ogg Vorbis, AIFF and AU";

/// Whether its bytes come as they are made, and only once.
pub(crate) fn is_pipe(path: &Path) -> bool {
    if path == Path::new("-") {
        return !stop::stdin().is_ok_and(|stdin| stop::is_file(&stdin));
    }
    path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// An open file, FIFO or standard input.
pub(crate) struct Input {
    path: PathBuf,
    file: File,
    reading: Reading,
}

#[derive(Clone, Copy)]
struct Reading {
    /// The layout of samples with no header, where such may come.
    raw: Option<RawAudio>,
    is_pipe: bool,
}

impl Input {
    /// Waits for the first writer of a FIFO.
    pub(crate) fn open(path: &Path, raw: RawAudio) -> io::Result<Self> {
        let is_stdin = path == Path::new("-");
        let file = if is_stdin { stop::stdin()? } else { File::open(path)? };
        let is_pipe = !stop::is_file(&file);
        let raw = (is_pipe || is_stdin || is_named_raw(path)).then_some(raw);
        Ok(Self { path: path.into(), file, reading: Reading { raw, is_pipe } })
    }

    /// Plays to the end of the file, or until a FIFO has no writer.
    pub(crate) fn play(&mut self, listener: &mut dyn Listener) -> Result<(), Failure> {
        let mut bytes = Bytes::new(&mut self.file);
        if let Some(raw) = self.reading.raw.filter(|_| is_named_raw(&self.path))
            && !self.reading.is_pipe
            && signature::strong(bytes.peek(SIGNATURE_BYTES)?).is_none()
        {
            listener.start_track(Tags::default());
            bytes.claim(u64::MAX);
            return Header::raw(raw).play_bytes(&mut bytes, u64::MAX, listener);
        }
        self.reading.play(&mut bytes, listener)
    }

    /// Lets a little time pass before a FIFO is read again. It stays open, since what a quick
    /// writer has left in it would be lost with it.
    pub(crate) fn await_writer(&mut self) -> io::Result<()> {
        std::thread::sleep(WRITER_POLL);
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let own = self.file.metadata()?;
            let is_other =
                |named: std::fs::Metadata| (named.dev(), named.ino()) != (own.dev(), own.ino());
            if is_pipe(&self.path) && self.path.metadata().is_ok_and(is_other) {
                self.file = File::open(&self.path)?;
            }
        }
        Ok(())
    }
}

fn is_named_raw(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    RAW_EXTENSIONS.iter().any(|raw| extension == *raw)
}

/// What the files so far mean for the next.
struct Context {
    /// From an ID3 tag in front of it.
    tags: Option<Tags>,
    /// `None` at the start.
    last: Option<Kind>,
}

impl Reading {
    fn play(self, bytes: &mut Bytes, listener: &mut dyn Listener) -> Result<(), Failure> {
        let mut context = Context { tags: None, last: None };
        while !bytes.peek(1)?.is_empty() {
            let start = bytes.position();
            // A decoder that trips over a damaged file must not take the station off the air.
            let played =
                catch_unwind(AssertUnwindSafe(|| self.play_one(bytes, &mut context, listener)));
            match played.unwrap_or_else(|_| Err(Failure::unplayable("its decoder failed"))) {
                Ok(()) => {}
                Err(Failure::Unplayable(reason)) => {
                    listener.skip(reason);
                    if bytes.position() == start {
                        bytes.consume(1);
                    }
                    bytes.skip_file()?;
                }
                Err(failure) => return Err(failure),
            }
        }
        Ok(())
    }

    fn play_one(
        self,
        bytes: &mut Bytes,
        context: &mut Context,
        listener: &mut dyn Listener,
    ) -> Result<(), Failure> {
        bytes.claim(0);
        let is_at_file = bytes.is_at_file()?;
        let head = bytes.peek(SIGNATURE_BYTES)?;
        let expects_frames =
            context.tags.is_some() || (context.last.is_none() && self.raw.is_none());
        let is_frames = is_at_file || (expects_frames && Frame::parse(head).is_some());
        let Some(kind) = signature::strong(head).or(is_frames.then_some(Kind::Frames)) else {
            return self.play_unknown(bytes, context, listener);
        };
        let last = context.last.replace(kind);
        let tags = context.tags.take();
        let read_header = match kind {
            Kind::Id3 => {
                context.tags = Some(tags::read_id3(bytes)?);
                return Ok(());
            }
            Kind::Frames => {
                // After a glitch in a stream, the same track goes on.
                if last != Some(Kind::Frames) || mpeg::starts_track(bytes)? {
                    listener.start_track(tags.unwrap_or_default());
                }
                return mpeg::play(bytes, listener);
            }
            Kind::Foreign(name) => return Err(cannot_play(name)),
            Kind::Flac | Kind::Ogg | Kind::Mp4 | Kind::Matroska => {
                container::play(bytes, kind, tags.unwrap_or_default(), listener)?;
                bytes.skip_file()?;
                return Ok(());
            }
            Kind::Wav => Header::wav,
            Kind::Aiff => Header::aiff,
            Kind::Au => Header::au,
        };
        let header = read_header(bytes);
        bytes.claim(0);
        let header = header?;
        listener.start_track(tags.unwrap_or_else(|| header.tags.clone()));
        header.play(bytes, self.is_pipe, listener)
    }

    /// Bytes with no signature are raw samples only at the start of a pipe.
    fn play_unknown(
        self,
        bytes: &mut Bytes,
        context: &mut Context,
        listener: &mut dyn Listener,
    ) -> Result<(), Failure> {
        let is_start = context.last.is_none();
        if !is_start && bytes.peek(3)?.starts_with(b"TAG") {
            context.last = Some(Kind::Id3);
            return Ok(bytes.skip(ID3V1_BYTES)?);
        }
        if let Some(name) = signature::foreign(bytes.peek(FOREIGN_BYTES)?) {
            context.last = Some(Kind::Foreign(name));
            return Err(cannot_play(name));
        }
        if let Some(raw) = self.raw.filter(|_| is_start)
            && !is_joined_late(bytes)?
        {
            context.last = Some(Kind::Wav);
            listener.start_track(Tags::default());
            return Header::raw(raw).play(bytes, self.is_pipe, listener);
        }
        let junk = bytes.skip_file()?;
        if junk > MAX_JUNK_BYTES || (is_start && bytes.peek(1)?.is_empty()) {
            listener.skip(UNKNOWN.into());
        }
        context.last.get_or_insert(Kind::Id3);
        Ok(())
    }
}

/// Whether frames start soon, after a part of one.
fn is_joined_late(bytes: &mut Bytes) -> io::Result<bool> {
    for at in 1..JOIN_BYTES {
        let mut wanted = at + frame::HEADER_BYTES;
        loop {
            let next = bytes.peek(wanted)?;
            match next.get(at..).and_then(frame::starts_chain) {
                Some(true) => return Ok(true),
                None if next.len() >= wanted => wanted = next.len() + 1,
                _ => break,
            }
        }
    }
    Ok(false)
}

fn cannot_play(name: &str) -> Failure {
    Failure::Unplayable(format!("it is {name}, which biphase cannot play"))
}

#[cfg(any(test, fuzzing))]
pub(super) fn play_bytes(
    mut reader: impl io::Read + Send + Sync,
    raw: Option<RawAudio>,
    listener: &mut dyn Listener,
) -> Result<(), Failure> {
    Reading { raw, is_pipe: true }.play(&mut Bytes::new(&mut reader), listener)
}

/// Reads any bytes to their end as a pipe of audio, and as a playlist.
#[cfg(any(test, fuzzing))]
pub(crate) fn exercise_parsers(bytes: &[u8]) {
    struct Check;
    impl Listener for Check {
        fn start_track(&mut self, _: Tags) {}

        fn play(&mut self, samples: &[f32], channels: usize, _: f64) -> Result<(), Failure> {
            assert!(channels > 0 && samples.len().is_multiple_of(channels));
            Ok(())
        }

        fn skip(&mut self, reason: String) {
            assert_ne!(reason, "its decoder failed");
        }
    }
    let _ = play_bytes(bytes, Some(RawAudio { rate_hz: 44_100.0, channels: 2 }), &mut Check);
    super::playlist::parse(bytes, Path::new("list.m3u"));
    super::playlist::parse(bytes, Path::new("list.pls"));
}
