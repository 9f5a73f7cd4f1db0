//! `biphase serve`.

use std::net::SocketAddr;

use anyhow::{Context, Result};

use super::exit::Outcome;
use crate::io::{line_server, tcp};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat decode -o fisb-978 capture.cs16 | biphase serve
  biphase decode -o json station.wav | biphase serve --port 0.0.0.0:8750

A client gets the lines that arrive while it is connected, unless it falls 8 MiB behind.")]
pub(super) struct Args {
    /// Where to listen; on this machine only, unless a host such as 0.0.0.0 is given
    #[arg(short, long, default_value = "3333", value_name = "[HOST:]PORT", value_parser = tcp::address)]
    port: SocketAddr,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let server = line_server::serve(args.port, "lines")?;
    server.relay(std::io::stdin().lock()).context("cannot read standard input")?;
    Ok(Outcome::Done)
}
