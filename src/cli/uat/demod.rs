//! `biphase uat demod`.

use std::io::{self, IsTerminal, Write};

use anyhow::{Result, ensure};

use super::feed::BurstArgs;
use crate::cli::exit::Outcome;
use crate::cli::input::uat::UatInputArgs;
use crate::io::uat::write_packet;
use crate::uat::Aids;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat demod capture.cs16 | ec_978.py
  biphase uat demod -f capture.cu8 > uplinks.demod

The stream has no carrier phase, so `biphase uat decode` hears more in the IQ itself.")]
pub(super) struct Args {
    #[command(flatten)]
    input: UatInputArgs,

    #[command(flatten)]
    bursts: BurstArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let mut stdout = io::stdout().lock();
    ensure!(!stdout.is_terminal(), "the output is binary: send it to a pipe or a file");
    let mut feed = args.bursts.open(&args.input, args.bursts.settings(Aids::default(), true))?;
    ensure!(!feed.is_log(), "this is a log of messages, which holds no signal");
    let mut found = false;
    while let Some(receptions) = feed.read()? {
        for reception in &receptions {
            if let Some(packet) = &reception.packet {
                write_packet(&mut stdout, reception.arrival, packet)?;
                stdout.flush()?;
                found = true;
            }
        }
    }
    Ok(if found { Outcome::Done } else { feed.nothing_found("burst") })
}
