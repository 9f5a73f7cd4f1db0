//! The bytes of a file or a pipe, read one contained file at a time.

use std::io::{self, ErrorKind, Read};

use super::signature;

/// What a pipe holds, on Linux.
const READ_BYTES: usize = 64 * 1024;

pub(super) struct Bytes<'a> {
    reader: &'a mut (dyn Read + Send + Sync),
    buffer: Vec<u8>,
    /// Of the next byte, in `buffer`.
    start: usize,
    /// So many of the next bytes are known to hold no start of a file.
    clear: u64,
    has_ended: bool,
    consumed: u64,
}

impl<'a> Bytes<'a> {
    pub(super) fn new(reader: &'a mut (dyn Read + Send + Sync)) -> Self {
        Self { reader, buffer: Vec::new(), start: 0, clear: 0, has_ended: false, consumed: 0 }
    }

    /// What comes next, of any file: at least `count` bytes, unless the input ends first.
    pub(super) fn peek(&mut self, count: usize) -> io::Result<&[u8]> {
        while self.waiting().len() < count && !self.has_ended {
            self.read_more()?;
        }
        Ok(self.waiting())
    }

    /// Whether a file starts at the next byte.
    pub(super) fn is_at_file(&mut self) -> io::Result<bool> {
        loop {
            match signature::starts_file(self.waiting()) {
                None if !self.has_ended => self.read_more()?,
                answer => return Ok(answer.unwrap_or(false)),
            }
        }
    }

    /// Uses up bytes that a peek has shown.
    pub(super) fn consume(&mut self, count: usize) {
        self.start += count;
        self.consumed += count as u64;
        self.clear = self.clear.saturating_sub(count as u64);
    }

    pub(super) fn position(&self) -> u64 {
        self.consumed
    }

    /// Declares the next `count` bytes part of the current file, whatever they look like.
    pub(super) fn claim(&mut self, count: u64) {
        self.clear = count;
    }

    /// The next bytes of the current file. Empty where another starts, and at the end.
    pub(super) fn within_file(&mut self) -> io::Result<&[u8]> {
        while self.clear == 0 && !self.peek(1)?.is_empty() && !self.is_at_file()? {
            let waiting = self.waiting();
            let may_start = |at: &usize| signature::starts_file(&waiting[*at..]) != Some(false);
            self.clear = (1..waiting.len()).find(may_start).unwrap_or(waiting.len()) as u64;
        }
        let clear = self.clear;
        if clear == 0 {
            return Ok(&[]);
        }
        let waiting = self.peek(1)?;
        Ok(&waiting[..clear.min(waiting.len() as u64) as usize])
    }

    /// Passes over the rest of the current file, and returns its length.
    pub(super) fn skip_file(&mut self) -> io::Result<u64> {
        io::copy(self, &mut io::sink())
    }

    /// Passes over `count` bytes, whatever they look like.
    pub(super) fn skip(&mut self, count: u64) -> io::Result<()> {
        self.claim(count);
        io::copy(&mut self.take(count), &mut io::sink()).map(drop)
    }

    fn waiting(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    fn read_more(&mut self) -> io::Result<()> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let held = self.buffer.len();
        self.buffer.resize(held + READ_BYTES, 0);
        let result = self.reader.read(&mut self.buffer[held..]);
        self.buffer.truncate(held + *result.as_ref().unwrap_or(&0));
        match result {
            Ok(count) => self.has_ended = count == 0,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// Reads to the end of the current file.
impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.within_file()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
