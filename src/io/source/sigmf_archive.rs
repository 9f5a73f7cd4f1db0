//! A SigMF archive: the files of a recording in a tar file. Nothing is unpacked.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use tar::{Archive, Entries};

use super::bytes::ByteInput;
use super::error::Error;
use super::request::Request;
use super::sigmf::{self, bad};
use super::stream::Source;
use crate::io::sigmf::Metadata;

/// Where a tar header has its magic.
pub(super) const MAGIC_END: usize = 262;
/// Past this many files, an archive is of something else.
const MAX_ENTRIES: usize = 10_000;

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(..MAGIC_END).is_some_and(|header| header.ends_with(b"ustar"))
}

/// Reads the first recording of the archive whose bytes are `input`.
pub(super) fn open(
    mut input: ByteInput,
    path: &Path,
    request: &Request,
) -> Result<Box<dyn Source>, Error> {
    let live = input.is_live();
    if path != Path::new("-") && !live && !input.is_fed_through() {
        let mut file = File::open(path)?;
        let found = find(Archive::new(&mut file).entries_with_seek()?, true)?;
        file.seek(SeekFrom::Start(found.data.start))?;
        let data = ByteInput::new(file.take(found.data.bytes), false);
        return sigmf::samples(&found.metadata, data, request);
    }
    // The search stops behind the header of the samples.
    let found = find(Archive::new(&mut input).entries()?, false)?;
    sigmf::samples(&found.metadata, ByteInput::new(input.take(found.data.bytes), live), request)
}

struct Found {
    metadata: Metadata,
    data: Member,
}

struct Member {
    path: PathBuf,
    start: u64,
    bytes: u64,
}

fn find<R: Read>(entries: Entries<'_, R>, can_go_back: bool) -> Result<Found, Error> {
    let damaged =
        |error: io::Error| bad(format!("its archive is damaged: {:?}", error.to_string()));
    let mut passed: Vec<Member> = Vec::new();
    let mut described: Option<(Metadata, PathBuf)> = None;
    for entry in entries.take(MAX_ENTRIES) {
        let entry = entry.map_err(damaged)?;
        let path = entry.path().map_err(damaged)?.into_owned();
        // macOS puts a file of attributes beside each file.
        let is_attributes =
            path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"._"));
        if is_attributes || !entry.header().entry_type().is_file() {
            continue;
        }
        let extension = path.extension().unwrap_or_default();
        if described.is_none() && extension == "sigmf-meta" {
            let metadata = sigmf::parse(entry)?;
            let data_path = match metadata.global.dataset.as_deref().and_then(Path::file_name) {
                Some(name) => path.with_file_name(name),
                None => path.with_extension("sigmf-data"),
            };
            described = Some((metadata, data_path));
        } else if can_go_back || described.is_some() {
            passed.push(Member { path, start: entry.raw_file_position(), bytes: entry.size() });
        } else if extension == "sigmf-data" {
            return Err(bad(
                "its samples come before their metadata: name the file, do not pipe it",
            ));
        }
        let Some((metadata, data_path)) = described.take() else { continue };
        match passed.iter().position(|member| member.path == data_path) {
            Some(at) => return Ok(Found { metadata, data: passed.swap_remove(at) }),
            None => described = Some((metadata, data_path)),
        }
    }
    Err(bad("this tar archive holds no .sigmf-meta file with its .sigmf-data"))
}
