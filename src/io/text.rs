//! Text as people save it: any line ending, a byte-order mark, UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

/// The longest line that is read. The rest of a longer one is skipped.
pub(crate) const MAX_LINE_BYTES: usize = 4096;
/// The largest station file or now-playing file.
const MAX_FILE_BYTES: u64 = 1 << 20;

/// UTF-16 becomes UTF-8, and a byte-order mark is dropped. All else passes unchanged.
pub(crate) fn decoded<R: Read>(reader: R) -> impl BufRead {
    BufReader::new(
        DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(reader),
    )
}

/// Reads lines in bounded memory.
pub(crate) struct Lines<R> {
    reader: R,
    line: Vec<u8>,
    after_return: bool,
}

impl<R: BufRead> Lines<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, line: Vec::new(), after_return: false }
    }

    /// The next line without its ending. One that is too long comes as `MAX_LINE_BYTES + 1` bytes.
    pub(crate) fn next(&mut self) -> io::Result<Option<&[u8]>> {
        self.line.clear();
        loop {
            let bytes = match self.reader.fill_buf() {
                Ok([]) => return Ok(Some(&self.line[..]).filter(|line| !line.is_empty())),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                other => other?,
            };
            if std::mem::take(&mut self.after_return) && bytes[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = bytes.iter().position(|byte| matches!(byte, b'\r' | b'\n'));
            let length = end.unwrap_or(bytes.len());
            self.line.extend(&bytes[..length.min(MAX_LINE_BYTES + 1 - self.line.len())]);
            self.after_return = bytes.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(&self.line));
            }
        }
    }
}

/// A small file with Unix line endings. A legacy code page is refused, since its letters can only
/// be guessed.
pub(crate) fn read_small_file(path: &Path) -> io::Result<String> {
    let invalid = |reason: String| io::Error::new(ErrorKind::InvalidData, reason);
    let mut bytes = Vec::new();
    decoded(File::open(path)?).take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(invalid(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20)));
    }
    let text = str::from_utf8(&bytes).map_err(|error| error.valid_up_to());
    let text = text.and_then(|text| text.find('\0').map_or(Ok(text), Err)).map_err(|at| {
        let line = 1 + bytes[..at].iter().filter(|byte| **byte == b'\n').count();
        invalid(format!("line {line} is not UTF-8: save the file as UTF-8"))
    })?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> Vec<Vec<u8>> {
        let mut lines = Lines::new(BufReader::with_capacity(3, decoded(bytes)));
        std::iter::from_fn(|| lines.next().unwrap().map(<[u8]>::to_vec)).collect()
    }

    #[test]
    fn takes_any_line_ending_and_utf16() {
        assert_eq!(lines(b"\xEF\xBB\xBFab\r\n\rc\nd"), [&b"ab"[..], b"", b"c", b"d"]);
        assert_eq!(lines(b"\xFF\xFEa\0\r\0\n\0b\0"), [b"a", b"b"]);
    }

    #[test]
    fn cuts_an_endless_line() {
        let lengths: Vec<usize> =
            lines(&[&[b'x'; 99_999][..], b"\nok"].concat()).iter().map(Vec::len).collect();
        assert_eq!(lengths, [MAX_LINE_BYTES + 1, 2]);
    }
}
