//! `biphase uat`.

mod bursts;
mod decode;
mod demod;
mod encode;
mod eye;
mod outlets;

use super::exit::Outcome;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  rtl_sdr -f 978M -s 2083334 - | biphase uat decode -i cu8
  biphase uat encode test.cs16 --messages log.txt --ebn0 6 && biphase uat decode test.cs16

None of this is for use in flight, or for planning one.")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Print and serve the messages in IQ, packets or a log
    Decode(decode::Args),
    /// Write the bursts in IQ as the stream of demod_978, for ec_978.py
    Demod(demod::Args),
    /// Make an IQ file from message lines, to test receivers with
    Encode(encode::Args),
    /// Draw the eye diagrams of one burst
    Eye(eye::Args),
}

pub(super) fn run(args: Args) -> anyhow::Result<Outcome> {
    match args.command {
        Command::Decode(args) => decode::run(args),
        Command::Demod(args) => demod::run(args),
        Command::Encode(args) => encode::run(args),
        Command::Eye(args) => eye::run(args),
    }
}
