//! `biphase conv`.

use std::io::{self, ErrorKind, Read, Write};
use std::num::ParseIntError;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::exit::{Outcome, note};
use crate::fec::convolutional::{Code, Decoder, Encoder, Format};
use crate::io::sink::Output;
use crate::io::source::ByteInput;

const DEFAULT_PARAMS: [u32; 3] = [5, 53, 46];
const CANNOT_WRITE: &str = "cannot write the output";
const PIECE_BYTES: usize = 32 * 1024;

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
    let mut prefixes = [("0b", 2), ("0o", 8), ("0x", 16)].into_iter();
    let prefixed = prefixes.find_map(|(prefix, radix)| Some((text.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((text, 10));
    u32::from_str_radix(digits, radix)
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let (Command::Encode { job, .. } | Command::Decode { job, .. }) = &args.command;
    let code = job.code.checked(true)?;
    let (input, mut output) = (open(&job.from)?, create(&job.to)?);
    match args.command {
        Command::Encode { output: format, .. } => encode(code, format, input, &mut output)?,
        Command::Decode { input: format, .. } => decode(code, format, input, &mut output)?,
    }
    output.commit().context(CANNOT_WRITE)?;
    Ok(Outcome::Done)
}

pub(super) fn open(path: &Path) -> Result<ByteInput> {
    ByteInput::open(path).with_context(|| format!("cannot read {}", path.display()))
}

pub(super) fn create(path: &Path) -> Result<Output> {
    Output::create(path).with_context(|| format!("cannot write {}", path.display()))
}

pub(super) fn encode(
    code: Code,
    format: Format,
    input: impl Read,
    output: &mut impl Write,
) -> Result<()> {
    let mut encoder = Encoder::new(code, format);
    let mut rest = stream(input, output, |piece, stored| {
        encoder.process(piece, stored);
        Ok(())
    })?;
    encoder.finish(&mut rest);
    output.write_all(&rest).context(CANNOT_WRITE)
}

pub(super) fn decode(
    code: Code,
    format: Format,
    input: impl Read,
    output: &mut impl Write,
) -> Result<()> {
    let mut decoder = Decoder::new(code, format);
    let mut rest = stream(input, output, |piece, message| Ok(decoder.process(piece, message)?))?;
    decoder.finish(&mut rest)?;
    output.write_all(&rest).context(CANNOT_WRITE)
}

/// Returns the result of the last piece unwritten, so that a short input that proves bad at its
/// end prints nothing.
fn stream(
    mut input: impl Read,
    output: &mut impl Write,
    mut process: impl FnMut(&[u8], &mut Vec<u8>) -> Result<()>,
) -> Result<Vec<u8>> {
    let (mut piece, mut result) = (vec![0; PIECE_BYTES], Vec::new());
    loop {
        match input.read(&mut piece) {
            Ok(0) => return Ok(result),
            Ok(count) => {
                let written: io::Result<()> =
                    output.write_all(&result).and_then(|()| output.flush());
                written.context(CANNOT_WRITE)?;
                result.clear();
                process(&piece[..count], &mut result)?;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error).context("cannot read the input"),
        }
    }
}
