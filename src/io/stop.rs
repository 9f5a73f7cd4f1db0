//! A request to stop, which ends a pipe's input even while nothing is arriving.

use std::fs::File;
use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Returns whether it had been requested before.
pub(crate) fn request() -> bool {
    REQUESTED.swap(true, Ordering::Relaxed)
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// Calls of [`may_block`] that have begun, and that have returned.
static BEGUN: AtomicUsize = AtomicUsize::new(0);
static RETURNED: AtomicUsize = AtomicUsize::new(0);

/// Marks a call that waits for the other end of a pipe, perhaps for ever, and cannot look whether a
/// stop was requested. If one is, and the call does not return, the program ends without it.
pub(crate) fn may_block<T>(call: impl FnOnce() -> T) -> T {
    BEGUN.fetch_add(1, Ordering::SeqCst);
    let result = call();
    RETURNED.fetch_add(1, Ordering::SeqCst);
    result
}

/// While a marked call is under way, a number that stays the same until one returns.
pub(super) fn blocked_call() -> Option<usize> {
    let returned = RETURNED.load(Ordering::SeqCst);
    (BEGUN.load(Ordering::SeqCst) != returned).then_some(returned)
}

/// Standard input, without the standard library's buffer, behind which waiting bytes could hide.
pub(crate) fn stdin() -> io::Result<File> {
    duplicate(&io::stdin())
}

pub(crate) fn stdout() -> io::Result<File> {
    duplicate(&io::stdout())
}

#[cfg(unix)]
fn duplicate(stream: &impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
fn duplicate(stream: &impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Whether it is a file on a disk, and so no pipe, terminal or device.
pub(crate) fn is_file(file: &File) -> bool {
    // On Windows the metadata of a pipe can pass for a file's.
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

pub(super) struct Stoppable(pub(super) File);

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
