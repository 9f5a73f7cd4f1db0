//! The loop of each of the four roles, over connections that are made already.

use std::io::{self, BufReader, Read};
use std::net::TcpListener;
use std::time::{Duration, Instant};

use crate::io::link::{Error, Peer};
use crate::link::{Corrupter, MAX_DATA_BYTES, Packet, Receiver, Role, Sender, Step, Totals};

/// Sends a file, each packet after the reply to the one before. Returns whether it arrived whole.
pub(super) fn send(mut relay: Peer, file: impl Read) -> Result<bool, Error> {
    let mut file = BufReader::new(file);
    let mut sender = Sender::new();
    let mut data = Vec::new();
    loop {
        data.clear();
        let read = file.by_ref().take(MAX_DATA_BYTES as u64).read_to_end(&mut data);
        read.map_err(|error| Error::Local("read the file", error))?;
        let frame = sender.frame(&data);
        loop {
            relay.write(frame.bytes())?;
            match sender.process(relay.read_reply()?) {
                Step::Repeat => {}
                Step::Next => break,
                Step::Finished { whole } => return Ok(whole),
                Step::GiveUp => {
                    let reason = "it asks for one packet without end";
                    return Err(Error::Nonsense(Role::Receiver.name(), reason));
                }
            }
        }
    }
}

/// Waits for the other roles and carries one file. Returns how many packets of data it passed on.
pub(super) fn relay(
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
        let Some(index) = missing.iter().position(|missing| *missing == role) else {
            return Err(Error::Nonsense(role.name(), "it joined, and was not awaited"));
        };
        missing.remove(index);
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
        if frame.is_closing() {
            return Ok(packets);
        }
        packets += 1;
    }
}

/// Hands every packet back to the relay. Returns how many it damaged.
pub(super) fn corrupt(mut relay: Peer, mut corrupter: Corrupter) -> Result<u64, Error> {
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
pub(super) enum Event<'a> {
    /// Whether a packet of data passed its check.
    Verdict(bool),
    /// The closing marker has come, and passed its check.
    Closed,
    Data(&'a [u8]),
    /// The data so far is the file. The sender hears so once this has been handled.
    Whole,
}

pub(super) fn receive(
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
        match packet {
            Some(Packet { data, last: false }) => {
                handle(Event::Verdict(true))?;
                handle(Event::Data(data))?;
            }
            Some(_) => {
                handle(Event::Closed)?;
                if receiver.totals.whole {
                    handle(Event::Whole)?;
                }
                // The outcome stands, whether or not anyone is left to hear it.
                let _ = relay.write(&[reply as u8]);
                return Ok(receiver.totals);
            }
            None => handle(Event::Verdict(false))?,
        }
        relay.write(&[reply as u8])?;
    }
}
