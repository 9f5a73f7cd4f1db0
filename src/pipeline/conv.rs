//! The runs of `biphase conv` and `bms`: a stream through the convolutional code.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};

use crate::fec::convolutional::{Code, Decoder, Encoder, Format, MAX_TEXT_BYTES, decode_text};
use crate::io::sink::{Output, refuse_overwrite};
use crate::io::source::ByteInput;
use crate::io::text;
use crate::pipeline::Outcome;

const CANNOT_READ: &str = "cannot read the input";
const CANNOT_WRITE: &str = "cannot write the output";
const PIECE_BYTES: usize = 32 * 1024;
/// Holds the symbols of the longest text that is decoded as one, with room for spaces among them.
const MAX_LINE_BYTES: usize = 4 * 16 * MAX_TEXT_BYTES;

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Encode,
    Decode,
}

/// `format` is that of the channel symbols.
pub(crate) fn convert_file(
    code: Code,
    direction: Direction,
    format: Format,
    from: &Path,
    to: &Path,
) -> Result<Outcome> {
    refuse_overwrite([to], [from])?;
    let input = ByteInput::open(from).with_context(|| format!("cannot read {}", from.display()))?;
    let mut output =
        Output::create(to).with_context(|| format!("cannot write {}", to.display()))?;
    match direction {
        Direction::Encode => encode(code, format, input, &mut output)?,
        Direction::Decode if format == Format::Bits => {
            decode(code, format, text::decoded(input), &mut output)?
        }
        Direction::Decode => decode(code, format, input, &mut output)?,
    }
    output.commit().context(CANNOT_WRITE)?;
    Ok(Outcome::Done)
}

/// A line of text on standard input, to a line of 0 and 1.
pub(crate) fn encode_line(code: Code) -> Result<Outcome> {
    let message = WithoutLineEnding(ByteInput::new(io::stdin(), true));
    encode(code, Format::Bits, message, &mut io::stdout().lock())?;
    Ok(Outcome::Done)
}

/// The reverse of [`encode_line`].
pub(crate) fn decode_line(code: Code) -> Result<Outcome> {
    let mut output = io::stdout().lock();
    let mut input = text::decoded(io::stdin());
    let mut start = Vec::new();
    input.by_ref().take(MAX_LINE_BYTES as u64).read_to_end(&mut start).context(CANNOT_READ)?;
    if start.len() < MAX_LINE_BYTES {
        output.write_all(&decode_text(code, &start)?).context(CANNOT_WRITE)?;
    } else {
        decode(code, Format::Bits, start.chain(input), &mut output)?;
    }
    writeln!(output)?;
    Ok(Outcome::Done)
}

fn encode(code: Code, format: Format, input: impl Read, output: &mut impl Write) -> Result<()> {
    let mut encoder = Encoder::new(code, format);
    let mut rest = stream(input, output, |piece, stored| {
        encoder.process(piece, stored);
        Ok(())
    })?;
    encoder.finish(&mut rest);
    output.write_all(&rest).context(CANNOT_WRITE)
}

fn decode(code: Code, format: Format, input: impl Read, output: &mut impl Write) -> Result<()> {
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
    let mut piece = vec![0; PIECE_BYTES];
    let mut result = Vec::new();
    loop {
        match input.read(&mut piece) {
            Ok(0) => return Ok(result),
            Ok(count) => {
                output.write_all(&result).context(CANNOT_WRITE)?;
                output.flush().context(CANNOT_WRITE)?;
                result.clear();
                process(&piece[..count], &mut result)?;
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error).context(CANNOT_READ),
        }
    }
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
