//! Ctrl-C, for commands that have something to finish: a header, a summary, a terminal.

use std::sync::atomic::{AtomicBool, Ordering};

/// What a shell reports for a program that Ctrl-C killed.
const KILLED_STATUS: i32 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);

/// From now on the first Ctrl-C or SIGTERM only sets [`requested`]. A second one ends the process,
/// in case it is waiting for input that never comes.
pub(super) fn catch() {
    // This fails only when the handler is in place already.
    let _ = ctrlc::set_handler(|| {
        if REQUESTED.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED_STATUS);
        }
    });
}

pub(super) fn requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}

/// As if Ctrl-C had come, for a terminal in raw mode, where it is only a key.
pub(super) fn request() {
    REQUESTED.store(true, Ordering::Relaxed);
}
