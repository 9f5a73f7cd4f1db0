//! `biphase serve`, and the ports that other commands serve lines on.

use std::io::{self, ErrorKind, Read};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, ToSocketAddrs};

use anyhow::{Context, Result};

use super::exit::{Outcome, note};
use crate::io::line_server::LineServer;

/// A longer line is passed on in pieces.
const BUFFER_BYTES: usize = 64 * 1024;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat decode -o fisb-978 capture.cs16 | biphase serve
  biphase decode -o json station.wav | biphase serve --port 0.0.0.0:8750

A client gets the lines that arrive while it is connected, unless it falls 8 MiB behind.")]
pub(super) struct Args {
    /// Where to listen; on this machine only, unless a host such as 0.0.0.0 is given
    #[arg(short, long, default_value = "3333", value_name = "[HOST:]PORT", value_parser = port)]
    port: SocketAddr,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let server = listen(args.port, "lines")?;
    let (mut stdin, mut buffer, mut held) = (io::stdin().lock(), vec![0; BUFFER_BYTES], 0);
    loop {
        match stdin.read(&mut buffer[held..]) {
            Ok(0) => break,
            Ok(count) => held += count,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => return Err(error).context("cannot read standard input"),
        }
        // Only whole lines, so that a new client starts at the start of one.
        let last_end = buffer[..held].iter().rposition(|byte| *byte == b'\n');
        if let Some(whole) = last_end.map(|end| end + 1).or((held == BUFFER_BYTES).then_some(held))
        {
            server.send(&buffer[..whole]);
            buffer.copy_within(whole..held, 0);
            held -= whole;
        }
    }
    if held > 0 {
        server.send(&[&buffer[..held], b"\n"].concat());
    }
    Ok(Outcome::Done)
}

/// `[HOST:]PORT`, where no host means loopback.
pub(super) fn port(text: &str) -> Result<SocketAddr, String> {
    if let Ok(port) = text.parse() {
        return Ok(SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), port));
    }
    let address = text.to_socket_addrs().ok().and_then(|mut found| found.next());
    address.ok_or("expected a port up to 65535, or a host and a port such as 0.0.0.0:3333".into())
}

/// Says where it listens, which is how port 0 becomes known.
pub(super) fn listen(address: SocketAddr, what: &str) -> Result<LineServer> {
    let server = LineServer::listen(address, |event| note!("biphase: {event}"))
        .with_context(|| format!("cannot listen on {address}"))?;
    note!("biphase: serving {what} on {}", server.address());
    Ok(server)
}
