//! One connection of the link, on which nothing waits for longer than a time-out.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use super::error::Error;
use crate::link::{Frame, Reply, Role};

const POLL_INTERVAL: Duration = Duration::from_millis(10);

pub(crate) struct Peer {
    name: &'static str,
    stream: BufReader<TcpStream>,
    timeout: Duration,
}

impl Peer {
    fn new(name: &'static str, stream: TcpStream, timeout: Duration) -> Result<Self, Error> {
        stream
            .set_nonblocking(false)
            .and_then(|()| stream.set_nodelay(true))
            .and_then(|()| stream.set_write_timeout(Some(timeout)))
            .map_err(|_| Error::Gone(name))?;
        Ok(Self { name, stream: BufReader::new(stream), timeout })
    }

    /// Joins a relay, which need not be there yet.
    pub(crate) fn join(address: SocketAddr, role: Role, timeout: Duration) -> Result<Self, Error> {
        let deadline = Instant::now() + timeout;
        loop {
            match TcpStream::connect_timeout(&address, time_left(deadline)) {
                // TCP may connect a socket to itself while nothing listens on a local port.
                Ok(stream) if stream.local_addr().is_ok_and(|local| local == address) => {}
                Ok(stream) => {
                    let mut relay = Self::new("the relay", stream, timeout)?;
                    relay.write(&role.greeting())?;
                    return Ok(relay);
                }
                Err(cause) if Instant::now() >= deadline => {
                    return Err(Error::NoRelay { address: address.to_string(), timeout, cause });
                }
                Err(_) => std::thread::sleep(POLL_INTERVAL),
            }
        }
    }

    /// The next to join, unless the deadline comes first.
    pub(crate) fn accept(
        listener: &TcpListener,
        deadline: Instant,
        timeout: Duration,
    ) -> Result<Option<(Role, Self)>, Error> {
        let mut peer = loop {
            match listener.set_nonblocking(true).and_then(|()| listener.accept()) {
                Ok((stream, _)) => break Self::new("a peer", stream, timeout)?,
                Err(error) if error.kind() != ErrorKind::WouldBlock => {
                    return Err(Error::Local("accept a connection", error));
                }
                Err(_) if Instant::now() >= deadline => return Ok(None),
                Err(_) => std::thread::sleep(POLL_INTERVAL),
            }
        };
        let mut greeting = [0; _];
        peer.fill(&mut greeting, Instant::now() + timeout)?;
        let role = Role::ALL.into_iter().find(|role| role.greeting() == greeting);
        let role = role.ok_or(Error::Nonsense(peer.name, "its greeting names no role"))?;
        Ok(Some((role, Self { name: role.name(), ..peer })))
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.stream.get_mut().write_all(bytes).map_err(|error| self.failure(&error))
    }

    pub(crate) fn read_frame(&mut self) -> Result<Frame, Error> {
        let deadline = Instant::now() + self.timeout;
        let frame = Frame::read(|buffer| self.fill(buffer, deadline))?;
        frame.ok_or(Error::Nonsense(self.name, "a frame has a bad header"))
    }

    pub(crate) fn read_reply(&mut self) -> Result<Reply, Error> {
        let mut byte = [0];
        self.fill(&mut byte, Instant::now() + self.timeout)?;
        Reply::parse(byte[0]).ok_or(Error::Nonsense(self.name, "a reply is not ACK, NAK or CAN"))
    }

    /// One deadline covers every read, so that a trickle of bytes cannot put it off.
    fn fill(&mut self, mut buffer: &mut [u8], deadline: Instant) -> Result<(), Error> {
        while !buffer.is_empty() {
            let limited = self.stream.get_ref().set_read_timeout(Some(time_left(deadline)));
            match limited.and_then(|()| self.stream.read(buffer)) {
                Ok(0) => return Err(Error::Gone(self.name)),
                Ok(count) => buffer = &mut buffer[count..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(self.failure(&error)),
            }
        }
        Ok(())
    }

    fn failure(&self, error: &io::Error) -> Error {
        match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::TimedOut => Error::Silent(self.name, self.timeout),
            _ => Error::Gone(self.name),
        }
    }
}

/// Never zero, which a socket refuses.
fn time_left(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now()).max(Duration::from_millis(1))
}
