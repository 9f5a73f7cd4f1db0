//! `bms`: the convolutional code on one line of text.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use crate::cli::conv::{self, CodeArgs};
use crate::cli::exit::{self, Outcome};
use crate::fec::convolutional::Format;
use crate::io::source::ByteInput;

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
        let (code, mut output) = (args.code.checked(false)?, io::stdout().lock());
        if args.decode {
            conv::decode(code, Format::Bits, io::stdin(), &mut output)?;
            writeln!(output)?;
        } else {
            let message = WithoutLineEnding(ByteInput::new(io::stdin(), true));
            conv::encode(code, Format::Bits, message, &mut output)?;
        }
        Ok(Outcome::Done)
    })
}

/// All of the input but one final LF or CR LF.
struct WithoutLineEnding(ByteInput);

impl Read for WithoutLineEnding {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let ahead = self.0.peek(b"\r\n".len() + 1)?;
        let certain = match ahead {
            [] | b"\n" | b"\r\n" => 0,
            _ => ahead.len().saturating_sub(b"\r\n".len()).max(1),
        };
        self.0.by_ref().take(certain as u64).read(buffer)
    }
}
