//! The files of a table, whatever the case of their names.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// Ten times the largest file of a national table.
const MAX_FILE_BYTES: u64 = 64 << 20;
/// An unpacked archive may have its files this many folders down.
const MAX_DEPTH: usize = 3;

pub(super) struct Folder(PathBuf);

impl Folder {
    /// `path`, or else the one folder under it that has the file `name`.
    pub(super) fn holding(path: &Path, name: &str) -> Result<Self> {
        ensure!(
            fs::metadata(path)?.is_dir(),
            "this is a file: unpack the table, and name its folder"
        );
        let mut level = vec![path.to_owned()];
        for _ in 0..=MAX_DEPTH {
            let holders: Vec<_> = level.iter().filter(|at| find(at, name).is_some()).collect();
            match holders[..] {
                [] => {}
                [holder] => return Ok(Self(holder.clone())),
                [first, ..] => {
                    bail!("it holds several tables: name each, such as {}", first.display())
                }
            }
            level = level.iter().flat_map(|at| entries(at)).filter(|at| at.is_dir()).collect();
        }
        bail!("it has no {name}, so it is not in the exchange format")
    }

    /// `None` if there is no such file.
    pub(super) fn read(&self, name: &str) -> Result<Option<Vec<u8>>> {
        find(&self.0, name).map(|path| read_file(&path).context(name.to_owned())).transpose()
    }
}

/// The file `name` in the folder of `path`.
pub(super) fn beside(path: &Path, name: &str) -> Option<PathBuf> {
    find(&Path::new(".").join(path.parent()?), name)
}

pub(super) fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_FILE_BYTES, "it is larger than {} MiB", MAX_FILE_BYTES >> 20);
    ensure!(
        !bytes.starts_with(b"PK\x03\x04"),
        "it is an archive or a spreadsheet: unpack it, or save it as CSV"
    );
    Ok(bytes)
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    entries(folder).find(|path| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name)))
}
