//! `biphase link`.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;

use super::exit::Outcome;
use crate::io::tcp;
use crate::link::Corrupter;
use crate::pipeline::link;

const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";
/// No repeat gets through a corrupter that hits every packet.
const RETRY_DEMO_RATE: f64 = 0.25;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  biphase link demo notes.txt
  biphase link relay & biphase link corrupt & biphase link send notes.txt & biphase link receive")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,

    /// How long to wait for another role to start, or to answer
    #[arg(long, global = true, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Send a file to the relay
    #[command(after_help = "Examples:
  biphase link send notes.txt
  tar c docs | biphase link send - --relay 127.0.0.1:9000")]
    Send {
        /// The file to send, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        join: JoinArgs,
    },
    /// Pass packets from the sender through the corrupter to the receiver
    #[command(after_help = "Examples:
  biphase link relay
  biphase link relay --no-corrupter --listen 127.0.0.1:9000")]
    Relay {
        /// Where the other roles join; port 0 picks a free one
        #[arg(long, value_name = "[HOST:]PORT", default_value = DEFAULT_ADDRESS, value_parser = address)]
        listen: SocketAddr,
        /// Pass packets straight to the receiver
        #[arg(long)]
        no_corrupter: bool,
    },
    /// Flip bits in the packets that the relay passes on, but for the closing one
    #[command(after_help = "Examples:
  biphase link corrupt
  biphase link corrupt --rate 0.2 --burst 12 --seed 7")]
    Corrupt {
        #[command(flatten)]
        damage: DamageArgs,
        #[command(flatten)]
        join: JoinArgs,
    },
    /// Check each packet, and write the file if it is whole
    #[command(after_help = "Examples:
  biphase link receive
  biphase link receive copy.txt --retry")]
    Receive {
        #[command(flatten)]
        receive: ReceiveArgs,
        #[command(flatten)]
        join: JoinArgs,
    },
    /// Run all four roles, on a free port of this machine
    #[command(after_help = "Examples:
  biphase link demo notes.txt
  biphase link demo notes.txt copy.txt --retry --rate 0.5 --burst 12")]
    Demo {
        /// The file to send, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        receive: ReceiveArgs,
        #[command(flatten)]
        damage: DamageArgs,
    },
}

#[derive(clap::Args)]
struct JoinArgs {
    /// Where the relay listens
    #[arg(long, value_name = "[HOST:]PORT", default_value = DEFAULT_ADDRESS, value_parser = address)]
    relay: SocketAddr,
}

#[derive(clap::Args)]
struct DamageArgs {
    /// The share of packets to damage, from 0 to 1 [default: 1, and 0.25 in a demo with --retry]
    #[arg(long, value_name = "SHARE", value_parser = share)]
    rate: Option<f64>,
    /// Length of the damage, 1 to 32 bits: both ends flip, and those between by chance
    #[arg(long, value_name = "BITS", default_value_t = 1)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=32))]
    burst: u8,
    /// The same seed does the same damage
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

#[derive(clap::Args)]
struct ReceiveArgs {
    /// Where to write the file; with - the verdicts go to standard error [default: nowhere]
    out: Option<PathBuf>,
    /// Ask for damaged packets again
    #[arg(long)]
    retry: bool,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    if !text.contains(':') {
        return tcp::address(text);
    }
    let found = text.to_socket_addrs().map_err(|error| format!("expected HOST:PORT ({error})"))?;
    // `localhost` means the same as the default address, whichever the resolver lists first.
    found.min_by_key(SocketAddr::is_ipv6).ok_or("this host has no address".into())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected 0.001 to 86400 seconds")
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("expected 0 to 1")
}

impl DamageArgs {
    fn corrupter(&self, default_rate: f64) -> Corrupter {
        Corrupter::new(self.seed, self.rate.unwrap_or(default_rate), self.burst.into())
    }
}

pub(super) fn run(Args { command, timeout }: Args) -> Result<Outcome> {
    match command {
        Command::Send { file, join } => link::send(&file, join.relay, timeout),
        Command::Relay { listen, no_corrupter } => link::relay(listen, !no_corrupter, timeout),
        Command::Corrupt { damage, join } => {
            link::corrupt(damage.corrupter(1.0), join.relay, timeout)
        }
        Command::Receive { receive, join } => {
            link::receive(receive.out.as_deref(), receive.retry, join.relay, timeout)
        }
        Command::Demo { file, receive, damage } => {
            let corrupter = damage.corrupter(if receive.retry { RETRY_DEMO_RATE } else { 1.0 });
            link::demo(&file, receive.out.as_deref(), receive.retry, corrupter, timeout)
        }
    }
}
