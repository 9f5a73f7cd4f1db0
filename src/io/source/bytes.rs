//! A file or a pipe, with a look ahead that works on both.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use crate::io::stop::Stoppable;

pub(crate) struct ByteInput {
    reader: Box<dyn Read + Send + Sync>,
    /// Taken from `reader` by a look ahead, and not yet read.
    ahead: VecDeque<u8>,
    live: bool,
}

impl ByteInput {
    pub(crate) fn new(reader: impl Read + Send + Sync + 'static, live: bool) -> Self {
        Self { reader: Box::new(reader), ahead: VecDeque::new(), live }
    }

    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            let stdin = Stoppable::stdin()?;
            let live = !is_stored(&stdin.0);
            return Ok(Self::new(stdin, live));
        }
        if path.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        let file = File::open(path)?;
        let live = !is_stored(&file);
        Ok(Self::new(Stoppable(file), live))
    }

    /// Copies every byte to standard output as it arrives. Call it before anything is read.
    pub(crate) fn feeding_through(self) -> Self {
        Self::new(FeedThrough(self.reader), self.live)
    }

    /// Whether the bytes arrive as they are made.
    pub(crate) fn is_live(&self) -> bool {
        self.live
    }

    /// What comes next, without using it up: at least `least` bytes, unless the input ends first.
    pub(crate) fn peek(&mut self, least: usize) -> io::Result<&[u8]> {
        let mut piece = [0; 4096];
        while self.ahead.len() < least {
            match self.reader.read(&mut piece) {
                Ok(0) => break,
                Ok(count) => self.ahead.extend(&piece[..count]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.ahead.make_contiguous())
    }
}

fn is_stored(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

impl Read for ByteInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ahead.is_empty() { self.reader.read(buffer) } else { self.ahead.read(buffer) }
    }
}

struct FeedThrough<R>(R);

impl<R: Read> Read for FeedThrough<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let mut stdout = io::stdout().lock();
        let copied = stdout.write_all(&buffer[..count]).and_then(|()| stdout.flush());
        copied.map_err(|error| {
            io::Error::new(error.kind(), format!("its copy cannot be written: {error}"))
        })?;
        Ok(count)
    }
}
