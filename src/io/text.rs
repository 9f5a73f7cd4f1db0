//! Text as people save it: any line ending, a byte-order mark, UTF-16.

use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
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
    let bytes = read_small(decoded(File::open(path)?))?;
    let text = str::from_utf8(&bytes).map_err(|error| error.valid_up_to());
    let text = text.and_then(|text| text.find('\0').map_or(Ok(text), Err)).map_err(|at| {
        let line = 1 + bytes[..at].iter().filter(|byte| **byte == b'\n').count();
        invalid(format!("line {line} is not UTF-8: save the file as UTF-8"))
    })?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn read_small(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let reason = format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20);
        return Err(io::Error::new(ErrorKind::InvalidData, reason));
    }
    Ok(bytes)
}

/// A small file that a program has written, where a guess is better than no text.
pub(crate) fn read_any_encoding(path: &Path) -> io::Result<String> {
    Ok(guess(&read_small(File::open(path)?)?))
}

/// UTF-8, UTF-16 with or without its mark, or else Windows-1252. A NUL ends the text.
pub(crate) fn guess(bytes: &[u8]) -> String {
    let encoding = Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(unmarked_utf16(bytes));
    let until_nul = |text: &str| text.split('\0').next().unwrap_or_default().to_owned();
    match encoding {
        Some(encoding) => until_nul(&encoding.decode(bytes).0).replace('\u{FFFD}', ""),
        None => guess_line(bytes.split(|byte| *byte == 0).next().unwrap_or_default()),
    }
}

/// UTF-8, or else Windows-1252.
pub(crate) fn guess_line(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        // UTF-8 that a fixed buffer has cut within its last character.
        Err(error) if error.error_len().is_none() && !bytes[..error.valid_up_to()].is_ascii() => {
            String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into()
        }
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0.into(),
    }
}

/// In UTF-16 the high byte of a space, or of a European letter, is one that no other text has.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let end = bytes.iter().rposition(|byte| *byte != 0).map_or(0, |last| last + 1);
    let [even, odd] = [0, 1].map(|first| {
        bytes[..end].iter().skip(first).step_by(2).filter(|byte| **byte < b'\t').count()
    });
    let is_high = |count: usize, other: usize| count >= 2.min(end / 2).max(1) && count > 3 * other;
    if is_high(odd, even) {
        Some(UTF_16LE)
    } else if is_high(even, odd) {
        Some(UTF_16BE)
    } else {
        None
    }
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
    fn guesses_what_programs_write() {
        for text in ["Renée - Don’t", "Кино - Группа крови", "宇多田 - 光", "Hi"]
        {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(guess(bytes), text);
                assert_eq!(guess(&[bytes, b"\0\0"].concat()), text);
            }
        }
        assert_eq!(guess(b"Don\x92t Caf\xE9"), "Don’t Café");
        assert_eq!(guess(b"New\0ger old text"), "New");
        assert_eq!(guess(&"Ää".as_bytes()[..3]), "Ä");
    }

    #[test]
    fn cuts_an_endless_line() {
        let lengths: Vec<usize> =
            lines(&[&[b'x'; 99_999][..], b"\nok"].concat()).iter().map(Vec::len).collect();
        assert_eq!(lengths, [MAX_LINE_BYTES + 1, 2]);
    }
}
