//! Why a transfer ended early.

use std::io;
use std::time::Duration;

/// No variant has an `io::Error` as its source, which would let a peer's broken pipe pass for a
/// closed standard output.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
    #[error("cannot {0}: {1}")]
    Local(&'static str, io::Error),
    #[error("no relay answered at {address} within {timeout:?}: {cause}")]
    NoRelay { address: String, timeout: Duration, cause: io::Error },
    #[error("{0} did not join within {1:?}")]
    Absent(&'static str, Duration),
    #[error("{0} did not answer within {1:?}")]
    Silent(&'static str, Duration),
    #[error("{0} went away before the transfer ended")]
    Gone(&'static str),
    #[error("{0} sent nonsense: {1}")]
    Nonsense(&'static str, &'static str),
}
