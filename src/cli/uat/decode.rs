//! `biphase uat decode`.

use std::path::PathBuf;

use anyhow::Result;

use super::bursts::BurstArgs;
use super::outlets::{FISB_978, OutletArgs};
use crate::cli::exit::Outcome;
use crate::cli::input::uat::UatInputArgs;
use crate::pipeline::uat::{Outlets, UatInput, decode};
use crate::uat::Aids;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  biphase uat decode capture.cs16
  rtl_sdr -f 978M -s 2083334 - | biphase uat decode -i cu8 --raw-port 30978 --json-port 30979
  biphase uat decode --rtl-tcp localhost
  biphase uat decode wide.cf32 -r 10M --center 976M -o json
  biphase uat decode capture.cs16 --ff --se failed/ --f6b 3514c952d65c
  biphase uat decode messages.txt -o text
  biphase uat decode capture.cs16 -o products

Exit status 2 means that the input held no message. Not for use in flight.")]
pub(super) struct Args {
    #[command(flatten)]
    input: UatInputArgs,

    #[command(flatten)]
    outlets: OutletArgs,

    #[command(flatten)]
    bursts: BurstArgs,

    /// Do not assume the usual header bits in an uplink that fails
    #[arg(help_heading = FISB_978, long)]
    nobzfb: bool,

    /// Do not look for trailing zeros in an uplink that fails
    #[arg(help_heading = FISB_978, long)]
    noftz: bool,

    /// The first six bytes from stations nearby, to try in an uplink that fails; several may be
    /// given with spaces or commas between
    #[arg(help_heading = FISB_978, long, value_name = "HEX", value_parser = stations)]
    f6b: Vec<Stations>,

    /// Decode the .i32 packets of this folder instead of IN; implies --ff and --fa
    #[arg(help_heading = FISB_978, long, value_name = "DIR")]
    #[arg(conflicts_with_all = ["path", "input", "device", "rtl_tcp", "freq"])]
    re: Option<PathBuf>,
}

#[derive(Clone)]
struct Stations(Vec<[u8; 6]>);

fn stations(text: &str) -> Result<Stations, &'static str> {
    let words = text.split([' ', ',']).filter(|word| !word.is_empty());
    let stations: Result<_, _> = words.map(hex::FromHex::from_hex).collect();
    stations.map(Stations).map_err(|_| "a station is 12 hex digits, such as 3514c952d65c")
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    // Before the input, which may keep us waiting while clients want to connect.
    let outlets = Outlets::open(args.outlets.settings(args.re.is_some())?)?;
    let stations = args.f6b.into_iter().flat_map(|stations| stations.0).collect();
    let aids = Aids { fixed_bits: !args.nobzfb, trailing_zeros: !args.noftz, stations };
    let input = match args.re {
        Some(folder) => UatInput::Folder(folder),
        None => args.input.settings()?,
    };
    input.refuse_overwrite("-".as_ref())?;
    let feed = args.bursts.open(&input, aids, outlets.saves_packets())?;
    decode::run(feed, outlets)
}
