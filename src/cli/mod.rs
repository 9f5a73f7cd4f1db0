//! The programs. Each subcommand has a module: flags, then checked settings, then the run.

mod conv;
mod decode;
mod encode;
mod exit;
pub mod fixed;
mod input;
mod inspect;
mod interrupt;
mod link;
mod listen;
mod scan;
mod serve;
mod uat;
mod units;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// RDS for FM radio in both directions, a 978 MHz UAT receiver, and two small codecs.
#[derive(Parser)]
#[command(name = "biphase", version, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Make an RDS signal: MPX for an FM transmitter, IQ, bits or hex
    Encode(Box<encode::Args>),
    /// Decode RDS from a file, standard input or a radio
    Decode(Box<decode::Args>),
    /// List every station in a wideband capture, or sweep the band with a radio
    Scan(Box<scan::Args>),
    /// Measure a signal against the standard, and plot it
    Inspect(Box<inspect::Args>),
    /// Receive UAT on 978 MHz: ADS-B and FIS-B
    Uat(Box<uat::Args>),
    /// Send the lines of standard input to every TCP client
    Serve(serve::Args),
    /// Encode and decode a rate 1/2 convolutional code
    Conv(conv::Args),
    /// Send a file over TCP in packets checked by a CRC-12
    Link(link::Args),
}

/// Runs `biphase` with the arguments of this process.
pub fn main() -> ExitCode {
    exit::run("biphase", |cli: Cli| match cli.command {
        Command::Encode(args) => encode::run(*args),
        Command::Decode(args) => decode::run(*args),
        Command::Scan(args) => scan::run(*args),
        Command::Inspect(args) => inspect::run(*args),
        Command::Uat(args) => uat::run(*args),
        Command::Serve(args) => serve::run(args),
        Command::Conv(args) => conv::run(args),
        Command::Link(args) => link::run(args),
    })
}
