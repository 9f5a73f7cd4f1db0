//! Ctrl-C, for commands that have something to finish: a header, a summary, a terminal.

use std::time::Duration;
use std::{process, thread};

use crate::io::stop;
pub(crate) use crate::io::stop::{request, requested};

/// What a shell reports for a program that Ctrl-C killed.
const KILLED_STATUS: i32 = 130;
/// A pipe that takes or gives nothing for this long after a stop is given up.
const PIPE_TIMEOUT: Duration = Duration::from_millis(400);

/// From now on the first Ctrl-C or SIGTERM sets [`requested`], and ends the process only if that is
/// stuck on a pipe. A second one ends it at once.
pub(crate) fn catch() {
    // This fails only when the handler is in place already.
    let _ = ctrlc::set_handler(|| {
        if request() {
            process::exit(KILLED_STATUS);
        }
        thread::spawn(exit_when_stuck);
    });
}

fn exit_when_stuck() {
    loop {
        let call = stop::blocked_call();
        thread::sleep(PIPE_TIMEOUT);
        if call.is_some() && call == stop::blocked_call() {
            process::exit(0);
        }
    }
}
