//! The protocol of `rtl_tcp`: a greeting of 12 bytes and then `cu8` samples come down, and commands
//! of five bytes go up. No command is ever answered.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use biphase_dsp::pcm::Encoding;

use super::backlog::Backlog;
use crate::io::format::Signal;
use crate::io::radio::device::{Error, READ_TIMEOUT};
use crate::io::source::{PcmSource, Source, StreamInfo};

const USUAL_PORT: u16 = 1234;
const ANSWER_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
pub(super) enum Command {
    FrequencyHz = 0x01,
    RateHz = 0x02,
    ManualGain = 0x03,
    GainTenthsDb = 0x04,
    Ppm = 0x05,
    BiasTee = 0x0E,
}

pub(super) struct Connection {
    commands: TcpStream,
    samples: PcmSource<TcpStream>,
    /// librtlsdr's number for the tuner.
    pub(super) tuner_kind: u32,
    /// From the call to the greeting.
    pub(super) greeting_delay: Duration,
    pub(super) backlog: Backlog,
    pub(super) last_heard: Instant,
}

impl Connection {
    pub(super) fn open(address: &str, rate_hz: f64) -> Result<Self, Error> {
        Self::greet(address, rate_hz)
            .map_err(|error| Error::Failed(format!("cannot reach rtl_tcp at {address}: {error}")))
    }

    fn greet(address: &str, rate_hz: f64) -> io::Result<Self> {
        let (mut stream, called) = connect(address)?;
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(ANSWER_TIMEOUT))?;
        stream.set_read_timeout(Some(ANSWER_TIMEOUT))?;
        let mut greeting = [[0; 4]; 3];
        if stream.read_exact(greeting.as_flattened_mut()).is_err() {
            return Err(io::Error::other("no greeting came; it serves one client at a time"));
        }
        let [magic, tuner_kind, _gain_count] = greeting;
        if magic != *b"RTL0" {
            return Err(io::Error::other("another kind of server answered"));
        }
        stream.set_read_timeout(Some(READ_TIMEOUT))?;
        let greeted = Instant::now();
        Ok(Self {
            commands: stream.try_clone()?,
            samples: PcmSource::new(
                stream,
                Encoding::U8,
                StreamInfo::new(Signal::Iq, rate_hz, true),
            ),
            tuner_kind: u32::from_be_bytes(tuner_kind),
            greeting_delay: greeted - called,
            backlog: Backlog::new(rate_hz, greeted),
            last_heard: greeted,
        })
    }

    pub(super) fn send(&mut self, command: Command, value: f64) -> Result<(), Error> {
        // Negative values travel in two's complement.
        let [a, b, c, d] = (value.round() as i64 as u32).to_be_bytes();
        let sent = self.commands.write_all(&[command as u8, a, b, c, d]);
        sent.map_err(|error| Error::Failed(format!("rtl_tcp takes no commands: {error}")))
    }

    /// Appends what comes within [`READ_TIMEOUT`].
    pub(super) fn read(&mut self, samples: &mut Vec<f32>) -> Result<(), Error> {
        match self.samples.read() {
            Ok(Some(received)) => {
                self.last_heard = Instant::now();
                self.backlog.receive(received.len() / 2, self.last_heard);
                samples.extend(received);
            }
            Ok(None) => return Err(Error::Failed("rtl_tcp closed the connection".into())),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            Err(error) => return Err(Error::Failed(error.to_string())),
        }
        Ok(())
    }
}

/// With the time at which the address that answered was called.
fn connect(address: &str) -> io::Result<(TcpStream, Instant)> {
    let mut failure = ErrorKind::NotFound.into();
    for candidate in resolve(address)? {
        let called = Instant::now();
        match TcpStream::connect_timeout(&candidate, ANSWER_TIMEOUT) {
            Ok(stream) => return Ok((stream, called)),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

fn resolve(address: &str) -> io::Result<Vec<SocketAddr>> {
    let host = address.trim_matches(['[', ']']);
    let has_port = address.contains(':') && host.parse::<std::net::IpAddr>().is_err();
    Ok(if has_port {
        address.to_socket_addrs()?.collect()
    } else {
        (host, USUAL_PORT).to_socket_addrs()?.collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_port_may_be_left_out() {
        for (address, meant) in [
            ("127.0.0.1", "127.0.0.1:1234"),
            ("127.0.0.1:7", "127.0.0.1:7"),
            ("::1", "[::1]:1234"),
            ("[::1]", "[::1]:1234"),
            ("[::1]:7", "[::1]:7"),
        ] {
            assert_eq!(resolve(address).unwrap(), [meant.parse().unwrap()]);
        }
    }
}
