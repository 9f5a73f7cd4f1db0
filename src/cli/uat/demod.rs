//! `biphase uat demod`.

use std::io::{self, IsTerminal};

use anyhow::{Result, ensure};

use super::bursts::BurstArgs;
use crate::cli::exit::Outcome;
use crate::cli::input::uat::UatInputArgs;
use crate::pipeline::uat::packets;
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
    ensure!(!io::stdout().is_terminal(), "the output is binary: send it to a pipe or a file");
    let input = args.input.settings()?;
    input.refuse_overwrite("-".as_ref())?;
    packets::demodulate(args.bursts.open(&input, Aids::default(), true)?)
}
