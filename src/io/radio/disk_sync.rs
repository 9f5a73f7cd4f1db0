//! The thread that forces a recording onto the disk, so that a slow card costs no samples.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use crate::io::sigmf::{Capture, Metadata, Paths};

/// The most that a power cut may cost. Shorter wears a memory card more.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

/// A new capture, and a channel to close once that is on the disk.
type Addition = (Capture, Option<Sender<()>>);

pub(super) struct DiskSync {
    additions: Sender<Addition>,
    thread: JoinHandle<io::Result<()>>,
}

impl DiskSync {
    pub(super) fn start(paths: &Paths, data: &File, metadata: Metadata) -> io::Result<Self> {
        let data = data.try_clone()?;
        let meta = std::path::absolute(&paths.meta)?;
        save(&metadata, &meta)?;
        let (additions, added) = mpsc::channel();
        let thread = std::thread::spawn(move || run(&data, &meta, metadata, &added));
        Ok(Self { additions, thread })
    }

    /// A failure shows as the end of the thread.
    pub(super) fn add(&self, capture: Capture, waits_for_disk: bool) {
        let (saved, wait) = mpsc::channel();
        let _ = self.additions.send((capture, waits_for_disk.then_some(saved)));
        if waits_for_disk {
            let _ = wait.recv();
        }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.thread.is_finished()
    }

    pub(super) fn finish(self) -> io::Result<()> {
        drop(self.additions);
        self.thread.join().unwrap_or_else(|_| Err(io::Error::other("its thread has failed")))
    }
}

fn run(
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
