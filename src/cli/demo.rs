//! `biphase demo`.

use std::net::SocketAddr;

use anyhow::Result;

use crate::io::{interrupt, tcp};
use crate::pipeline::{Outcome, demo};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase demo
  biphase demo --web 9000

Six stations are made as you listen. The one on 98.1 MHz lies under a much stronger neighbour.")]
pub(super) struct Args {
    /// Where to serve the page
    #[arg(long, value_name = "[HOST:]PORT", default_value = "8080", value_parser = tcp::address)]
    web: SocketAddr,

    /// The password for tuning from the page; without one, only this machine can tune
    #[arg(long, value_name = "TEXT")]
    web_password: Option<String>,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    interrupt::catch();
    demo::run(args.web, args.web_password)
}
