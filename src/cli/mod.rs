//! The programs. Each subcommand has a module: flags, then checked settings, then the run.

mod conv;
mod decode;
mod default_format;
mod demo;
mod encode;
mod exit;
pub mod fixed;
mod input;
mod inspect;
mod link;
mod manual;
mod reception;
mod scan;
mod serve;
mod uat;
mod units;
mod web;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::io::interrupt;
use default_format::by_reader;

/// RDS for FM radio in both directions, a 978 MHz UAT receiver, and two small codecs.
#[derive(Parser)]
#[command(name = "biphase", version, max_term_width = 100)]
#[command(after_help = "\
Examples:
  biphase encode rds.wav --pi 6204 --ps \"MY RADIO\" --rt \"Hello from biphase\"
  biphase decode rds.wav
  biphase help decode

Exit status: 0 done; 1 bad arguments or unusable input; 2 the input held nothing valid.")]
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
    /// Try the live page with no radio, on a small band of made-up stations
    Demo(demo::Args),
    /// Receive UAT on 978 MHz: ADS-B and FIS-B
    Uat(Box<uat::Args>),
    /// Send the lines of standard input to every TCP client
    Serve(serve::Args),
    /// Encode and decode a rate 1/2 convolutional code
    Conv(conv::Args),
    /// Send a file over TCP in packets checked by a CRC-12
    Link(link::Args),
    /// Print a completion script for a shell
    Completions(manual::CompletionArgs),
    /// Print the man page, or write one for every command
    Man(manual::ManArgs),
}

/// Runs `biphase` with the arguments of this process.
pub fn main() -> ExitCode {
    exit::run("biphase", |cli: Cli| match cli.command {
        Command::Encode(args) => encode::run(*args),
        Command::Decode(args) => decode::run(*args),
        Command::Scan(args) => scan::run(*args),
        Command::Inspect(args) => inspect::run(*args),
        Command::Demo(args) => demo::run(args),
        Command::Uat(args) => uat::run(*args),
        Command::Serve(args) => serve::run(args),
        Command::Conv(args) => conv::run(args),
        Command::Link(args) => link::run(args),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_command_is_sound_and_has_examples() {
        fn check(command: &clap::Command) {
            let examples = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(
                examples.contains("Example") || command.has_subcommands(),
                "{}",
                command.get_name()
            );
            command.get_subcommands().for_each(check);
        }
        Cli::command().debug_assert();
        check(&Cli::command());
    }
}
