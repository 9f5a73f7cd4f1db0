//! Ctrl-C, for commands that have something to finish: a header, a summary, a terminal.

pub(crate) use crate::io::stop::{request, requested};

/// What a shell reports for a program that Ctrl-C killed.
const KILLED_STATUS: i32 = 130;

/// From now on the first Ctrl-C or SIGTERM only sets [`requested`]. A second one ends the process,
/// in case it is waiting for a reader that never reads.
pub(crate) fn catch() {
    // This fails only when the handler is in place already.
    let _ = ctrlc::set_handler(|| {
        if request() {
            std::process::exit(KILLED_STATUS);
        }
    });
}
