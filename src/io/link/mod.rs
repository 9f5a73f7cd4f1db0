//! The four roles of the CRC-12 link over TCP. The relay listens, and the others join it.

mod peer;

use std::io::{self, BufReader, Read};
use std::net::TcpListener;
use std::time::{Duration, Instant};

pub(crate) use peer::Peer;

use crate::link::{
    Corrupter, Digest, Frame, MAX_DATA_BYTES, MAX_TRIES, Packet, Receiver, Reply, Role, Totals,
};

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

/// Sends a file, each packet after the reply to the one before. Returns whether it arrived whole.
pub(crate) fn send(mut relay: Peer, file: impl Read) -> Result<bool, Error> {
    let mut deliver = |packet: Packet| {
        let frame = Frame::new(packet);
        for _ in 0..MAX_TRIES {
            relay.write(frame.bytes())?;
            match relay.read_reply()? {
                Reply::Again => {}
                reply => return Ok(reply == Reply::Accepted),
            }
        }
        Err(Error::Nonsense(Role::Receiver.name(), "it asks for one packet without end"))
    };
    let (mut file, mut digest, mut data) = (BufReader::new(file), Digest::EMPTY, Vec::new());
    loop {
        data.clear();
        let read = file.by_ref().take(MAX_DATA_BYTES as u64).read_to_end(&mut data);
        if read.map_err(|error| Error::Local("read the file", error))? == 0 {
            return deliver(Packet { data: &digest.bytes(), last: true });
        }
        digest.add(&data);
        deliver(Packet { data: &data, last: false })?;
    }
}

/// Waits for the other roles and carries one file. Returns how many packets it passed on.
pub(crate) fn relay(
    listener: TcpListener,
    corrupted: bool,
    timeout: Duration,
) -> Result<u64, Error> {
    let deadline = Instant::now() + timeout;
    let mut missing: Vec<Role> =
        Role::ALL.into_iter().filter(|role| corrupted || *role != Role::Corrupter).collect();
    let mut peers = [None, None, None];
    while let Some(awaited) = missing.first() {
        let joined = Peer::accept(&listener, deadline, timeout)?;
        let (role, peer) = joined.ok_or(Error::Absent(awaited.name(), timeout))?;
        let index = missing.iter().position(|missing| *missing == role);
        missing
            .remove(index.ok_or(Error::Nonsense(role.name(), "it joined, and was not awaited"))?);
        peers[role as usize] = Some(peer);
    }
    drop(listener);
    let [Some(mut sender), mut corrupter, Some(mut receiver)] = peers else {
        unreachable!("both ends have joined");
    };
    let mut packets = 0;
    loop {
        let mut frame = sender.read_frame()?;
        if let Some(corrupter) = &mut corrupter {
            corrupter.write(frame.bytes())?;
            frame = corrupter.read_frame()?;
        }
        receiver.write(frame.bytes())?;
        sender.write(&[receiver.read_reply()? as u8])?;
        packets += 1;
        if frame.is_closing() {
            return Ok(packets);
        }
    }
}

/// Hands every packet back to the relay. Returns how many it damaged.
pub(crate) fn corrupt(mut relay: Peer, mut corrupter: Corrupter) -> Result<u64, Error> {
    let mut damaged = 0;
    loop {
        let mut frame = relay.read_frame()?;
        damaged += u64::from(corrupter.process(&mut frame));
        relay.write(frame.bytes())?;
        if frame.is_closing() {
            return Ok(damaged);
        }
    }
}

/// What the receiver passes on.
pub(crate) enum Event<'a> {
    /// Whether a packet passed its check.
    Verdict(bool),
    Data(&'a [u8]),
    /// The data so far is the file. The sender hears so once this has been handled.
    Whole,
}

pub(crate) fn receive(
    mut relay: Peer,
    retry: bool,
    mut handle: impl FnMut(Event) -> io::Result<()>,
) -> Result<Totals, Error> {
    let mut handle =
        |event: Event| handle(event).map_err(|error| Error::Local("write the output", error));
    let mut receiver = Receiver::new(retry);
    loop {
        let frame = relay.read_frame()?;
        let (reply, packet) = receiver.process(&frame);
        handle(Event::Verdict(packet.is_some()))?;
        match packet {
            Some(Packet { data, last: false }) => handle(Event::Data(data))?,
            Some(_) => {
                if receiver.totals.whole {
                    handle(Event::Whole)?;
                }
                // The outcome stands, whether or not anyone is left to hear it.
                let _ = relay.write(&[reply as u8]);
                return Ok(receiver.totals);
            }
            None => {}
        }
        relay.write(&[reply as u8])?;
    }
}
