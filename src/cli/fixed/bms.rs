//! `bms`: the convolutional code on one line of text.

use std::process::ExitCode;

use crate::cli::conv::CodeArgs;
use crate::cli::exit;
use crate::pipeline::conv;

/// Encode a line of standard input with a rate 1/2 convolutional code, or decode it.
#[derive(clap::Parser)]
#[command(name = "bms", version, max_term_width = 100)]
#[command(group = clap::ArgGroup::new("direction").required(true))]
#[command(after_help = "Examples:
  echo BMS | bms -e
  echo 00100111011011100111011011 | bms -d
  echo Hello | bms -e --params 6 109 79 | bms -d --params 6 109 79")]
struct Args {
    /// Encode text as 0 and 1
    #[arg(short, group = "direction")]
    encode: bool,
    /// Decode 0 and 1 to text, repairing errors
    #[arg(short, group = "direction")]
    decode: bool,
    #[command(flatten)]
    code: CodeArgs,
}

/// Runs `bms` with the arguments of this process.
pub fn bms() -> ExitCode {
    exit::run("bms", |args: Args| {
        let code = args.code.checked(false)?;
        if args.decode { conv::decode_line(code) } else { conv::encode_line(code) }
    })
}
