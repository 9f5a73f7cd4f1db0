//! Replaces the end of a file so that no kill or power cut leaves it half done.
//!
//! The new end is first saved beside the file, as a line with three lengths and then its bytes. If
//! that journal is found whole later, the replacement is made again.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub(super) fn path_beside(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".journal");
    name.into()
}

/// Makes `tail` all that follows the first `offset` bytes.
pub(super) fn replace_tail(
    file: &mut File,
    path: &Path,
    offset: u64,
    tail: &[u8],
) -> io::Result<()> {
    save(path, offset, file.metadata()?.len(), tail)?;
    apply(file, offset, tail)?;
    fs::remove_file(path_beside(path))
}

pub(super) fn save(path: &Path, offset: u64, old_length: u64, tail: &[u8]) -> io::Result<()> {
    let mut journal = File::create(path_beside(path))?;
    let heading = format!("{offset} {old_length} {}\n", tail.len());
    journal.write_all(&[heading.as_bytes(), tail].concat())?;
    journal.sync_data()
}

/// Finishes a replacement that was cut short, if there is one.
pub(super) fn recover(file: &mut File, path: &Path) -> io::Result<()> {
    let journal = match fs::read(path_beside(path)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        other => other?,
    };
    if let Some((offset, old_length, tail)) = parse(&journal) {
        let new_length = offset.saturating_add(tail.len() as u64);
        // Any other length means that the user has changed the file since.
        let expected = old_length.min(new_length)..=old_length.max(new_length);
        if expected.contains(&file.metadata()?.len()) {
            apply(file, offset, tail)?;
        }
    }
    fs::remove_file(path_beside(path))
}

/// The offset, the file's old length and the tail, unless the journal itself was cut short.
pub(super) fn parse(journal: &[u8]) -> Option<(u64, u64, &[u8])> {
    let (heading, tail) = journal.split_at(journal.iter().position(|byte| *byte == b'\n')? + 1);
    let mut numbers = str::from_utf8(heading).ok()?.split_whitespace().map(str::parse::<u64>);
    let offset = numbers.next()?.ok()?;
    let old_length = numbers.next()?.ok()?;
    // A power cut can leave a file at its full length, but with zeros for its last bytes.
    let is_whole = numbers.next()?.ok()? == tail.len() as u64 && tail.last() != Some(&0);
    (is_whole && offset <= old_length).then_some((offset, old_length, tail))
}

fn apply(file: &mut File, offset: u64, tail: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(tail)?;
    file.set_len(offset + tail.len() as u64)?;
    file.sync_data()
}
