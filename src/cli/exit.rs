//! The exit status that every program shares.

use std::io::{self, Write};
use std::process::ExitCode;

pub(crate) use crate::io::note::note;
pub(crate) use crate::pipeline::Outcome;

/// Ends a run early and well, after a flag such as `--list-devices` has had its answer.
#[derive(Debug, thiserror::Error)]
#[error("answered")]
pub(crate) struct Answered;

/// Parses the arguments of this process and runs `body` on them.
pub(crate) fn run<A: clap::Parser>(
    program: &str,
    body: impl FnOnce(A) -> anyhow::Result<Outcome>,
) -> ExitCode {
    match A::try_parse() {
        Ok(arguments) => status(program, body(arguments)),
        Err(error) => {
            let _ = error.print();
            ExitCode::from(u8::from(error.use_stderr()))
        }
    }
}

/// 0 for done, and for a reader that went away; 1 for an error; 2 for invalid input.
pub(crate) fn status(program: &str, result: anyhow::Result<Outcome>) -> ExitCode {
    let flushed = result.and_then(|outcome| Ok(io::stdout().flush().map(|()| outcome)?));
    match flushed {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Invalid) => ExitCode::from(2),
        Err(error) if is_closed_pipe(&error) || error.is::<Answered>() => ExitCode::SUCCESS,
        Err(error) => {
            note!("{program}: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
