//! Commands from a FIFO: from one writer after another, and from whichever FIFO has the name.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};

use super::session::{PAUSE, Session};
use crate::io::note::note;

/// How often the name is looked at.
const LOOK_INTERVAL: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
/// A FIFO that has gone is made again after this long. Sooner could spoil the `mkfifo` of whoever
/// removed it.
const REMAKE_TIMEOUT: Duration = Duration::from_secs(5);
/// For systems on which a FIFO with no writer is always ready.
const IDLE_INTERVAL: Duration = Duration::from_millis(10);

struct Fifo<S> {
    path: PathBuf,
    file: File,
    unused: S,
    /// Of the writer that is being read.
    session: Option<S>,
    last_heard: Instant,
    gone_since: Option<Instant>,
}

/// The FIFO is made if it is not there. Replies have no way back, and are dropped.
pub(crate) fn serve_fifo(path: &Path, session: impl Session) -> io::Result<()> {
    if !path.exists() {
        make_fifo(path)?;
    }
    let mut fifo = Fifo {
        path: path.into(),
        file: open(path)?,
        unused: session,
        session: None,
        last_heard: Instant::now(),
        gone_since: None,
    };
    thread::Builder::new().spawn(move || {
        loop {
            fifo.read();
            fifo.follow_name();
        }
    })?;
    Ok(())
}

impl<S: Session> Fifo<S> {
    /// Returns when the writer has closed or has nothing more for now.
    fn read(&mut self) {
        let ready = poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&LOOK_INTERVAL));
        let mut buffer = [0; 4096];
        loop {
            match self.file.read(&mut buffer) {
                Ok(count @ 1..) => {
                    self.last_heard = Instant::now();
                    let session = self.session.get_or_insert_with(|| self.unused.clone());
                    let _ = session.receive(&buffer[..count], &mut Vec::new());
                }
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    if let Some(session) = &mut self.session
                        && self.last_heard.elapsed() > PAUSE
                    {
                        session.pause(&mut Vec::new());
                    }
                    return;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => break,
            }
        }
        let had_writer = self.end_session();
        if ready == Ok(0) {
            return;
        }
        // Only a new handle waits for the next writer. It is open before this one closes, so that
        // a writer always finds a reader.
        if let Ok(next) = open(&self.path) {
            self.file = next;
        }
        if !had_writer {
            thread::sleep(IDLE_INTERVAL);
        }
    }

    fn end_session(&mut self) -> bool {
        let Some(session) = self.session.take() else { return false };
        session.finish(&mut Vec::new());
        true
    }

    fn follow_name(&mut self) {
        let identity = |it: io::Result<std::fs::Metadata>| it.ok().map(|it| (it.dev(), it.ino()));
        let name = self.path.display().to_string();
        if identity(self.path.metadata()) != identity(self.file.metadata()) {
            if self.gone_since.is_some_and(|since| since.elapsed() > REMAKE_TIMEOUT)
                && !self.path.exists()
            {
                let _ = make_fifo(&self.path);
            }
            match open(&self.path) {
                Ok(next) => {
                    self.end_session();
                    self.file = next;
                }
                Err(error) => {
                    if self.gone_since.is_none() {
                        note!("biphase: cannot take commands from {name} for now: {error}");
                        self.gone_since = Some(Instant::now());
                    }
                    return;
                }
            }
        }
        if self.gone_since.take().is_some() {
            note!("biphase: taking commands from {name} again");
        }
    }
}

fn open(path: &Path) -> io::Result<File> {
    if !path.metadata()?.file_type().is_fifo() {
        return Err(io::Error::other("it is not a FIFO"));
    }
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    Ok(rustix::fs::open(path, flags, Mode::empty())?.into())
}

#[cfg(target_os = "linux")]
fn make_fifo(path: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, mkfifoat};
    Ok(mkfifoat(CWD, path, Mode::RUSR | Mode::WUSR)?)
}

/// macOS has no `mkfifoat` that safe code can call, and every Unix has the program.
#[cfg(not(target_os = "linux"))]
fn make_fifo(path: &Path) -> io::Result<()> {
    let run = std::process::Command::new("mkfifo").args(["-m", "600", "--"]).arg(path).output()?;
    if !run.status.success() {
        return Err(io::Error::other(String::from_utf8_lossy(&run.stderr).trim().to_owned()));
    }
    Ok(())
}
