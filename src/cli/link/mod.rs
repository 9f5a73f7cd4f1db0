//! `biphase link`.

mod args;
mod inbox;

use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result};
pub(super) use args::Args;
use args::{Command, DamageArgs, ReceiveArgs};
use inbox::Inbox;

use super::conv::open;
use super::exit::{Outcome, note};
use crate::io::link::{self, Error, Peer};
use crate::link::{Corrupter, Role};

/// No repeat gets through a corrupter that hits every packet.
const RETRY_DEMO_RATE: f64 = 0.25;

pub(super) fn run(Args { command, timeout }: Args) -> Result<Outcome> {
    match command {
        Command::Send { file, join } => {
            let file = open(&file)?;
            if !link::send(Peer::join(join.relay, Role::Sender, timeout)?, file)? {
                note!("the file did not arrive whole");
                return Ok(Outcome::Invalid);
            }
            note!("the file arrived whole");
        }
        Command::Relay { listen, no_corrupter } => {
            let listener =
                TcpListener::bind(listen).with_context(|| format!("cannot listen on {listen}"))?;
            note!("listening on {}", listener.local_addr()?);
            note!("packets relayed: {}", link::relay(listener, !no_corrupter, timeout)?);
        }
        Command::Corrupt { damage, join } => {
            let relay = Peer::join(join.relay, Role::Corrupter, timeout)?;
            note!("packets damaged: {}", link::corrupt(relay, corrupter(&damage, 1.0))?);
        }
        Command::Receive { receive, join } => {
            let mut inbox = Inbox::new(receive.out.as_deref())?;
            let relay = Peer::join(join.relay, Role::Receiver, timeout)?;
            let totals = link::receive(relay, receive.retry, |event| inbox.handle(event))?;
            return inbox.conclude(totals);
        }
        Command::Demo { file, receive, damage } => return demo(&file, &receive, &damage, timeout),
    }
    Ok(Outcome::Done)
}

fn corrupter(damage: &DamageArgs, usual_rate: f64) -> Corrupter {
    Corrupter::new(damage.seed, damage.rate.unwrap_or(usual_rate), damage.burst.into())
}

fn demo(
    file: &Path,
    receive: &ReceiveArgs,
    damage: &DamageArgs,
    timeout: Duration,
) -> Result<Outcome> {
    let (file, mut inbox) = (open(file)?, Inbox::new(receive.out.as_deref())?);
    let corrupter = corrupter(damage, if receive.retry { RETRY_DEMO_RATE } else { 1.0 });
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).context("cannot listen")?;
    let address = listener.local_addr()?;
    let join = |role| Peer::join(address, role, timeout);
    let (for_sender, for_corrupter) = (join(Role::Sender)?, join(Role::Corrupter)?);
    let sender = std::thread::spawn(|| link::send(for_sender, file));
    std::thread::spawn(|| link::corrupt(for_corrupter, corrupter));
    std::thread::spawn(move || link::relay(listener, true, 2 * timeout));
    match link::receive(join(Role::Receiver)?, receive.retry, |event| inbox.handle(event)) {
        Ok(totals) => inbox.conclude(totals),
        // The relay leaves only after the sender has, which knows why.
        Err(gone @ Error::Gone(_)) => {
            Err(sender.join().ok().and_then(Result::err).unwrap_or(gone).into())
        }
        Err(error) => Err(error.into()),
    }
}
