//! A file or a pipe, with a look ahead that works on both.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;

use crate::io::stop::{self, Stoppable};

pub(crate) struct ByteInput {
    reader: Box<dyn Read + Send + Sync>,
    /// Taken from `reader` by a look ahead, and not yet read.
    ahead: VecDeque<u8>,
    live: bool,
    is_fed_through: bool,
}

impl ByteInput {
    pub(crate) fn new(reader: impl Read + Send + Sync + 'static, live: bool) -> Self {
        Self { reader: Box::new(reader), ahead: VecDeque::new(), live, is_fed_through: false }
    }

    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return stop::stdin().map(Self::from_file);
        }
        if path.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        // A FIFO opens only when its writer does.
        stop::may_block(|| File::open(path)).map(Self::from_file)
    }

    fn from_file(file: File) -> Self {
        let live = !stop::is_file(&file);
        // A file on a disk never makes a read wait, so it is spared the polling.
        if live { Self::new(Stoppable(file), live) } else { Self::new(file, live) }
    }

    /// Copies every byte to standard output as it arrives. Call it before anything is read.
    pub(crate) fn feeding_through(self) -> Self {
        Self { is_fed_through: true, ..Self::new(FeedThrough(self.reader), self.live) }
    }

    pub(super) fn is_fed_through(&self) -> bool {
        self.is_fed_through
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

impl Read for ByteInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ahead.is_empty() { self.reader.read(buffer) } else { self.ahead.read(buffer) }
    }
}

/// Whether standard input is a terminal, or the null device that a service is given.
pub(crate) fn stdin_is_unused() -> bool {
    #[cfg(unix)]
    {
        use same_file::Handle;
        if Handle::stdin()
            .is_ok_and(|stdin| Handle::from_path("/dev/null").is_ok_and(|null| null == stdin))
        {
            return true;
        }
    }
    io::stdin().is_terminal()
}

/// The number of `size` bytes at `at` in a header.
pub(super) fn little_endian(bytes: &[u8], at: usize, size: usize) -> Option<u64> {
    Some(bytes.get(at..at + size)?.iter().rfold(0, |value, byte| value << 8 | u64::from(*byte)))
}

struct FeedThrough<R>(R);

impl<R: Read> Read for FeedThrough<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        let mut stdout = io::stdout().lock();
        let copied =
            stop::may_block(|| stdout.write_all(&buffer[..count]).and_then(|()| stdout.flush()));
        copied.map_err(|error| {
            io::Error::new(error.kind(), format!("its copy cannot be written: {error}"))
        })?;
        Ok(count)
    }
}
