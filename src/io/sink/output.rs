//! A file that appears only when it is finished, or a stream.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::io::stop;

/// Whether an output of this name is a pipe or a device, and so no file on a disk.
pub(crate) fn is_stream(path: &Path) -> bool {
    if path == Path::new("-") {
        return !stop::stdout().is_ok_and(|stdout| stop::is_file(&stdout));
    }
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
}

/// Unbuffered. Dropped without [`Output::commit`], it leaves a file of that name as it was.
pub(crate) enum Output {
    /// Standard output, a FIFO or a device.
    Stream(Box<dyn Write + Send>),
    File {
        draft: NamedTempFile,
        path: PathBuf,
    },
}

impl Output {
    /// Opens a file, or standard output for `-`.
    pub(crate) fn create(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Stream(Box::new(io::stdout())));
        }
        let existing = fs::metadata(path).ok();
        if let Some(existing) = &existing {
            // Also proves that a regular file may be replaced.
            let open = || File::options().append(existing.is_file()).write(true).open(path);
            let file = stop::may_block(open)?;
            if !existing.is_file() || path.starts_with("/dev/stdout") {
                return Ok(Self::Stream(Box::new(file)));
            }
        }
        // A symbolic link keeps pointing at the result.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().ok_or(ErrorKind::IsADirectory)?;
        let draft = tempfile::Builder::new()
            .prefix(".biphase-")
            .make_in(folder, |at| File::create_new(at))?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        Ok(Self::File { draft, path })
    }

    /// Writes a whole file in one step.
    pub(crate) fn save(path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut output = Self::create(path)?;
        output.write_all(bytes)?;
        output.commit()
    }

    pub(crate) fn is_stream(&self) -> bool {
        matches!(self, Self::Stream(_))
    }

    /// Writes over the start of a file; a stream stays as it was sent.
    pub(super) fn rewrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Stream(_) => Ok(()),
            Self::File { draft, .. } => draft.rewind().and_then(|()| draft.write_all(bytes)),
        }
    }

    pub(crate) fn commit(self) -> io::Result<()> {
        match self {
            Self::Stream(mut stream) => stop::may_block(|| stream.flush()),
            Self::File { draft, path } => draft.persist(path).map(drop).map_err(|e| e.error),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(stream) => stop::may_block(|| stream.write(bytes)),
            Self::File { draft, .. } => draft.as_file_mut().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stream(stream) => stop::may_block(|| stream.flush()),
            Self::File { .. } => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_file_replaces_nothing_and_leaves_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        Output::save(&path, b"old").unwrap();
        Output::create(&path).unwrap().write_all(b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
