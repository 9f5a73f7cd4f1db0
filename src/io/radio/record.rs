//! Saving what a radio receives as SigMF, in a way that survives a kill or a power cut.
//!
//! Both files have their own names from the start. The samples are appended, and the metadata is
//! replaced in one step. A thread forces both onto the disk, so that a slow card costs no samples.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use biphase_dsp::pcm::Encoding;
use jiff::Timestamp;

use super::queue::Block;
use crate::io::sigmf::{Capture, Metadata, Paths};
use crate::io::source::{Notify, StreamInfo};

/// The most that a power cut may cost. Shorter wears a memory card more.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// Refuses to replace a file, since what was on the air cannot be made again.
pub(super) fn check_name(name: &Path) -> io::Result<()> {
    let paths = Paths::of(name);
    for path in [paths.meta, paths.data] {
        if path.symlink_metadata().is_ok() {
            let reason = format!("{} exists already: record under another name", path.display());
            return Err(io::Error::new(ErrorKind::AlreadyExists, reason));
        }
    }
    Ok(())
}

pub(super) struct Recorder {
    paths: Paths,
    data: File,
    encoding: Encoding,
    rate_hz: f64,
    bytes: Vec<u8>,
    frames: u64,
    /// The one that is being written, with its time.
    capture: Option<(Capture, Timestamp)>,
    keeper: Option<Keeper>,
    notify: Notify,
}

impl Recorder {
    pub(super) fn create(
        name: &Path,
        encoding: Encoding,
        info: &StreamInfo,
        notify: Notify,
    ) -> io::Result<Self> {
        let paths = Paths::of(name);
        let data = File::create_new(&paths.data).map_err(|error| cannot_write(name, error))?;
        let mut recorder = Self {
            paths,
            data,
            encoding,
            rate_hz: info.rate_hz,
            bytes: Vec::new(),
            frames: 0,
            capture: None,
            keeper: None,
            notify,
        };
        let keeper = Keeper::start(&recorder.paths, &recorder.data, Metadata::new(encoding, info));
        recorder.keeper = Some(keeper.map_err(|error| cannot_write(name, error))?);
        Ok(recorder)
    }

    pub(super) fn write(&mut self, block: &Block, center_hz: Option<f64>) -> io::Result<()> {
        self.append(block, center_hz).map_err(|error| cannot_write(&self.paths.data, error))
    }

    fn append(&mut self, block: &Block, center_hz: Option<f64>) -> io::Result<()> {
        if let Some(time) = block.resumed {
            self.start_capture(time, center_hz);
        }
        if let Some(keeper) = self.keeper.take_if(|keeper| keeper.thread.is_finished()) {
            keeper.finish()?;
        }
        self.bytes.clear();
        self.encoding.encode(&block.samples, &mut self.bytes);
        self.frames += block.samples.len() as u64 / 2;
        self.data.write_all(&self.bytes)
    }

    fn start_capture(&mut self, time: Timestamp, center_hz: Option<f64>) {
        let mut capture = Capture::new(self.frames, center_hz, Some(time));
        capture.global_index = Some(0);
        let mut is_retuned = false;
        if let Some((last, last_time)) = &self.capture {
            // No radio counts what it loses, so the clock has to.
            let by_clock = (time.duration_since(*last_time).as_secs_f64() * self.rate_hz) as u64;
            let passed = by_clock.max(self.frames - last.first_frame + 1);
            capture.global_index = last.global_index.map(|index| index + passed);
            is_retuned = last.center_hz != center_hz;
        }
        if let Some(keeper) = &self.keeper {
            // No sample may reach the disk under the frequency before.
            keeper.add(capture.clone(), is_retuned || self.capture.is_none());
        }
        self.capture = Some((capture, time));
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        let keeper = self.keeper.take();
        let has_metadata = keeper.is_some();
        if let Some(Err(error)) = keeper.map(Keeper::finish) {
            (self.notify)(&cannot_write(&self.paths.meta, error).to_string());
        }
        if self.frames == 0 {
            let _ = fs::remove_file(&self.paths.data);
            if has_metadata {
                let _ = fs::remove_file(&self.paths.meta);
            }
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the recording {}: {error}", path.display()))
}

/// A new capture, and a channel to close once that is on the disk.
type Addition = (Capture, Option<Sender<()>>);

/// The thread that keeps the disk up to date.
struct Keeper {
    additions: Sender<Addition>,
    thread: JoinHandle<io::Result<()>>,
}

impl Keeper {
    fn start(paths: &Paths, data: &File, metadata: Metadata) -> io::Result<Self> {
        let data = data.try_clone()?;
        let meta = std::path::absolute(&paths.meta)?;
        save(&metadata, &meta)?;
        let (additions, added) = mpsc::channel();
        let thread = std::thread::spawn(move || keep(&data, &meta, metadata, &added));
        Ok(Self { additions, thread })
    }

    /// A failure shows as the end of the thread.
    fn add(&self, capture: Capture, waits_for_disk: bool) {
        let (saved, wait) = mpsc::channel();
        let _ = self.additions.send((capture, waits_for_disk.then_some(saved)));
        if waits_for_disk {
            let _ = wait.recv();
        }
    }

    fn finish(self) -> io::Result<()> {
        drop(self.additions);
        self.thread.join().unwrap_or_else(|_| Err(io::Error::other("its thread has failed")))
    }
}

fn keep(
    data: &File,
    meta: &Path,
    mut metadata: Metadata,
    added: &Receiver<Addition>,
) -> io::Result<()> {
    let mut next_sync = Instant::now() + SYNC_INTERVAL;
    let mut has_changed = false;
    loop {
        let event = added.recv_timeout(next_sync.saturating_duration_since(Instant::now()));
        let is_last = matches!(event, Err(RecvTimeoutError::Disconnected));
        let mut waiter = None;
        if let Ok((capture, saved)) = event {
            metadata.add_capture(capture);
            has_changed = true;
            waiter = saved;
        }
        let is_due = is_last || Instant::now() >= next_sync;
        if has_changed && (is_due || waiter.is_some()) {
            save(&metadata, meta)?;
            has_changed = false;
        }
        drop(waiter);
        if is_due {
            data.sync_data()?;
            next_sync = Instant::now() + SYNC_INTERVAL;
        }
        if is_last {
            return Ok(());
        }
    }
}

/// At every moment the file is whole: the old one, or the new.
fn save(metadata: &Metadata, path: &Path) -> io::Result<()> {
    let folder = path.parent().ok_or(ErrorKind::InvalidInput)?;
    let mut draft =
        tempfile::Builder::new().prefix(".biphase-").make_in(folder, |at| File::create_new(at))?;
    draft.write_all(metadata.to_json()?.as_bytes())?;
    draft.as_file().sync_data()?;
    draft.persist(path).map_err(|error| error.error)?;
    // The names are part of the folder. Not every system can open or sync one.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}
