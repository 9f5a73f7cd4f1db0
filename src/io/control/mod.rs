//! Where commands come from: a TCP or UDP port, a FIFO, and a file that is watched for changes.

#[cfg(unix)]
mod fifo;
mod place;
mod session;
mod tcp;
mod udp;
mod watch;

#[cfg(unix)]
pub(crate) use fifo::serve_fifo;
pub(crate) use place::Place;
pub(crate) use session::Session;
pub(crate) use tcp::serve_tcp;
pub(crate) use udp::serve_udp;
pub(crate) use watch::watch;

#[cfg(not(unix))]
pub(crate) fn serve_fifo(_: &std::path::Path, _: impl Session) -> std::io::Result<()> {
    Err(std::io::Error::other("this system has no FIFOs: give a port"))
}
