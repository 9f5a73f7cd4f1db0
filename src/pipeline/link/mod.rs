//! The runs of `biphase link`. No role waits for another for longer than `timeout`.

mod inbox;
mod roles;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use inbox::Inbox;

use crate::io::link::{Error, Peer};
use crate::io::note::note;
use crate::io::sink::refuse_overwrite;
use crate::io::source::ByteInput;
use crate::link::{Corrupter, Role};
use crate::pipeline::Outcome;

pub(crate) fn send(file: &Path, relay: SocketAddr, timeout: Duration) -> Result<Outcome> {
    let file = open(file)?;
    if roles::send(Peer::join(relay, Role::Sender, timeout)?, file)? {
        note!("the file arrived whole");
        Ok(Outcome::Done)
    } else {
        note!("the file did not arrive whole");
        Ok(Outcome::Invalid)
    }
}

pub(crate) fn relay(address: SocketAddr, corrupted: bool, timeout: Duration) -> Result<Outcome> {
    let listener =
        TcpListener::bind(address).with_context(|| format!("cannot listen on {address}"))?;
    note!("listening on {}", listener.local_addr()?);
    let packets = roles::relay(listener, corrupted, timeout)?;
    note!("packets relayed: {packets}");
    Ok(Outcome::Done)
}

pub(crate) fn corrupt(
    corrupter: Corrupter,
    relay: SocketAddr,
    timeout: Duration,
) -> Result<Outcome> {
    let damaged = roles::corrupt(Peer::join(relay, Role::Corrupter, timeout)?, corrupter)?;
    note!("packets damaged: {damaged}");
    Ok(Outcome::Done)
}

pub(crate) fn receive(
    output: Option<&Path>,
    retry: bool,
    relay: SocketAddr,
    timeout: Duration,
) -> Result<Outcome> {
    let mut inbox = Inbox::new(output)?;
    let relay = Peer::join(relay, Role::Receiver, timeout)?;
    let totals = roles::receive(relay, retry, |event| inbox.handle(event))?;
    inbox.conclude(totals)
}

/// All four roles, on a free port of this machine.
pub(crate) fn demo(
    file: &Path,
    output: Option<&Path>,
    retry: bool,
    corrupter: Corrupter,
    timeout: Duration,
) -> Result<Outcome> {
    refuse_overwrite(output, [file])?;
    let file = open(file)?;
    let mut inbox = Inbox::new(output)?;
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).context("cannot listen")?;
    let address = listener.local_addr()?;
    let for_sender = Peer::join(address, Role::Sender, timeout)?;
    let for_corrupter = Peer::join(address, Role::Corrupter, timeout)?;
    let sender = thread::spawn(|| roles::send(for_sender, file));
    thread::spawn(|| roles::corrupt(for_corrupter, corrupter));
    thread::spawn(move || roles::relay(listener, true, 2 * timeout));
    let for_receiver = Peer::join(address, Role::Receiver, timeout)?;
    match roles::receive(for_receiver, retry, |event| inbox.handle(event)) {
        Ok(totals) => inbox.conclude(totals),
        // The relay leaves only after the sender has, which knows why.
        Err(gone @ Error::Gone(_)) => match sender.join() {
            Ok(Err(cause)) => Err(cause.into()),
            _ => Err(gone.into()),
        },
        Err(error) => Err(error.into()),
    }
}

fn open(path: &Path) -> Result<ByteInput> {
    ByteInput::open(path).with_context(|| format!("cannot read {}", path.display()))
}
