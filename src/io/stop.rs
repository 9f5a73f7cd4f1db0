//! A request to stop, which ends a pipe's input even while nothing is arriving.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Returns whether it had been requested before.
pub(crate) fn request() -> bool {
    REQUESTED.swap(true, Ordering::Relaxed)
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

pub(super) struct Stoppable(pub(super) File);

impl Stoppable {
    /// Without the standard library's buffer, behind which waiting bytes could hide.
    pub(super) fn stdin() -> io::Result<Self> {
        #[cfg(unix)]
        let own = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()?;
        #[cfg(windows)]
        let own = std::os::windows::io::AsHandle::as_handle(&io::stdin()).try_clone_to_owned()?;
        Ok(Self(own.into()))
    }
}

impl Read for Stoppable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        {
            use rustix::event::{PollFd, PollFlags, Timespec, poll};
            let glance = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
            let wait = || poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&glance));
            while matches!(wait(), Ok(0) | Err(rustix::io::Errno::INTR)) {
                if requested() {
                    return Ok(0);
                }
            }
        }
        self.0.read(buffer)
    }
}
