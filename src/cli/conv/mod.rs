//! `biphase conv`.

use std::num::ParseIntError;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValue;

use super::exit::{Outcome, note};
use crate::fec::convolutional::{Code, Format};
use crate::pipeline::conv::{self, Direction};

const DEFAULT_PARAMS: [u32; 3] = [5, 53, 46];

impl clap::ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Bits, Self::Packed, Self::Soft]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Bits => ("bits", "The characters 0 and 1; white space is ignored"),
            Self::Packed => ("packed", "Eight symbols a byte, the first in the top bit"),
            Self::Soft => (
                "soft",
                "One byte a symbol, from 0 (surely 0) through 128 (unknown) to 255 (surely 1)",
            ),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  printf Hello | biphase conv encode | biphase conv decode
  biphase conv encode -o packed photo.jpg photo.coded")]
pub(super) struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Turn any bytes into channel symbols
    #[command(after_help = "Examples:
  printf Hello | biphase conv encode
  biphase conv encode --params 6 109 79 -o packed photo.jpg photo.coded")]
    Encode {
        /// Format of the symbols
        #[arg(short, long, value_name = "FORMAT", default_value = "bits")]
        output: Format,
        #[command(flatten)]
        job: Job,
    },
    /// Find the most likely bytes behind channel symbols
    #[command(after_help = "Examples:
  echo 00100111011011100111011011 | biphase conv decode
  biphase conv decode --params 6 109 79 -i soft received.u8 photo.jpg")]
    Decode {
        /// Format of the symbols
        #[arg(short, long, value_name = "FORMAT", default_value = "bits")]
        input: Format,
        #[command(flatten)]
        job: Job,
    },
}

#[derive(clap::Args)]
struct Job {
    /// The file to read, or - for standard input
    #[arg(value_name = "IN", default_value = "-")]
    from: PathBuf,
    /// The file to write, or - for standard output
    #[arg(value_name = "OUT", default_value = "-")]
    to: PathBuf,
    #[command(flatten)]
    code: CodeArgs,
}

#[derive(clap::Args)]
pub(super) struct CodeArgs {
    /// The code: its memory (1 to 12) and its two sets of taps, in decimal or after 0b, 0o or 0x
    /// [default: 5 53 46]
    #[arg(long, num_args = 3, action = clap::ArgAction::Set, value_parser = number)]
    #[arg(value_names = ["MEMORY", "UPPER", "LOWER"])]
    params: Option<Vec<u32>>,
}

impl CodeArgs {
    /// The default code is itself catastrophic, which only matters to long messages.
    pub(super) fn checked(&self, warn_of_default: bool) -> Result<Code> {
        let params = self.params.as_deref().unwrap_or(&DEFAULT_PARAMS);
        let code = Code::new(params[0], params[1], params[2])?;
        if code.is_catastrophic() && (warn_of_default || self.params.is_some()) {
            note!(
                "warning: the code {params:?} is catastrophic: a few channel errors can ruin all \
                 that follows (--params 6 109 79 is a sound code)"
            );
        }
        Ok(code)
    }
}

fn number(text: &str) -> Result<u32, ParseIntError> {
    for (prefix, radix) in [("0b", 2), ("0o", 8), ("0x", 16)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            return u32::from_str_radix(digits, radix);
        }
    }
    text.parse()
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let (direction, format, job) = match args.command {
        Command::Encode { output, job } => (Direction::Encode, output, job),
        Command::Decode { input, job } => (Direction::Decode, input, job),
    };
    conv::convert_file(job.code.checked(true)?, direction, format, &job.from, &job.to)
}
