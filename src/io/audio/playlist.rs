//! The tracks that a folder, an M3U list or a PLS list stands for.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::tags::legacy_text;

/// In a folder, only these count. Some cannot be played, and are here so that they draw a warning.
const AUDIO_EXTENSIONS: [&str; 26] = [
    "aac", "ac3", "aif", "aifc", "aiff", "ape", "au", "caf", "flac", "m4a", "m4b", "mka", "mp2",
    "mp3", "mp4", "mpa", "oga", "ogg", "opus", "pcm", "raw", "s16", "wav", "webm", "wma", "wv",
];
const LIST_EXTENSIONS: [&str; 3] = ["m3u", "m3u8", "pls"];
const MAX_LIST_BYTES: u64 = 16 << 20;
const MAX_TRACKS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    /// What the list calls it.
    pub(crate) label: Option<String>,
}

#[derive(Default)]
pub(crate) struct Playlist {
    pub(crate) tracks: Vec<Entry>,
    /// The lists that were read.
    pub(crate) lists: Vec<PathBuf>,
    /// What was left out, and why.
    pub(crate) problems: Vec<(PathBuf, String)>,
}

impl Playlist {
    pub(crate) fn of(paths: &[PathBuf]) -> Self {
        let mut playlist = Self::default();
        for path in paths {
            playlist.add(Entry { path: path.clone(), label: None }, &mut Vec::new());
        }
        playlist
    }

    /// `within` holds the folders and lists that led here.
    fn add(&mut self, entry: Entry, within: &mut Vec<PathBuf>) {
        let path = &entry.path;
        if self.tracks.len() >= MAX_TRACKS {
            return;
        }
        if path.to_string_lossy().contains("://") && !path.exists() {
            let reason = "it is an address: pipe it in, as with curl or ffmpeg";
            return self.problems.push((entry.path, reason.into()));
        }
        let is_list = has_extension(path, &LIST_EXTENSIONS);
        if !is_list && !path.is_dir() {
            self.tracks.push(entry);
            if self.tracks.len() == MAX_TRACKS {
                self.problems
                    .push(("the rest".into(), format!("the limit is {MAX_TRACKS} tracks")));
            }
            return;
        }
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if within.contains(&identity) {
            return self.problems.push((entry.path, "it holds itself".into()));
        }
        let entries = if path.is_dir() { read_folder(path) } else { self.read_list(path) };
        within.push(identity);
        match entries {
            Ok(entries) => {
                for entry in entries {
                    self.add(entry, within);
                }
            }
            Err(error) => self.problems.push((entry.path, error.to_string())),
        }
        within.pop();
    }

    fn read_list(&mut self, path: &Path) -> io::Result<Vec<Entry>> {
        let mut bytes = Vec::new();
        self.lists.push(path.into());
        fs::File::open(path)?.take(MAX_LIST_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_LIST_BYTES {
            return Err(io::Error::other(format!(
                "it is longer than {} MiB",
                MAX_LIST_BYTES >> 20
            )));
        }
        Ok(parse(&bytes, path))
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default().to_ascii_lowercase();
    extensions.iter().any(|extension| own == *extension)
}

/// Its audio files and folders by name, with 2 before 10. Hidden ones are left out.
fn read_folder(folder: &Path) -> io::Result<Vec<Entry>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && (path.is_dir() || has_extension(&path, &AUDIO_EXTENSIONS)) {
            paths.push(path);
        }
    }
    paths.sort_by_cached_key(|path| (sort_key(path), path.clone()));
    Ok(paths.into_iter().map(|path| Entry { path, label: None }).collect())
}

/// The name in lower case, with each number padded to one width.
fn sort_key(path: &Path) -> Vec<u8> {
    const NUMBER_WIDTH: usize = 20;
    let name = path.file_name().unwrap_or_default().as_encoded_bytes().to_ascii_lowercase();
    let mut key = Vec::new();
    for run in name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.resize(key.len() + NUMBER_WIDTH.saturating_sub(run.len()), b'0');
        }
        key.extend(run);
    }
    key
}

/// The entries of the list at `path`, which has these bytes.
pub(super) fn parse(bytes: &[u8], path: &Path) -> Vec<Entry> {
    let text = legacy_text(bytes);
    let lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
    let folder = path.parent().unwrap_or(Path::new(""));
    let named = if has_extension(path, &["pls"]) { pls(lines) } else { m3u(lines) };
    let entry = |(name, label): (&str, Option<&str>)| Entry {
        path: locate(name, folder),
        label: label.map(String::from),
    };
    named.into_iter().map(entry).collect()
}

fn m3u<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<(&'a str, Option<&'a str>)> {
    let mut entries = Vec::new();
    let mut label = None;
    for line in lines {
        if let Some(info) = line.strip_prefix("#EXTINF:") {
            label = info.split_once(',').map(|(_, label)| label);
        } else if !line.starts_with('#') {
            entries.push((line, label.take()));
        }
    }
    entries
}

fn pls<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<(&'a str, Option<&'a str>)> {
    let (mut files, mut titles) = (BTreeMap::new(), BTreeMap::new());
    for (key, value) in lines.filter_map(|line| line.split_once('=')) {
        let key = key.trim().to_ascii_lowercase();
        let number_after = |word: &str| key.strip_prefix(word)?.parse::<u32>().ok();
        if let Some(number) = number_after("file") {
            files.insert(number, value.trim());
        } else if let Some(number) = number_after("title") {
            titles.insert(number, value.trim());
        }
    }
    files.into_iter().map(|(number, file)| (file, titles.remove(&number))).collect()
}

/// Players write paths, `file:` addresses, and relative addresses with their escapes.
fn locate(name: &str, folder: &Path) -> PathBuf {
    let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
    if let Some(address) = name.strip_prefix("file://") {
        let path = unescape(address.strip_prefix("localhost").unwrap_or(address));
        let has_drive = cfg!(windows) && path.get(2..3) == Some(":");
        return path[usize::from(has_drive)..].into();
    }
    if name.contains("://") {
        return name.into();
    }
    // A bare `-` would be standard input.
    let folder = if folder == Path::new("") && name == "-" { Path::new(".") } else { folder };
    let spellings = [name.to_owned(), name.replace('\\', "/"), unescape(name)];
    let found = spellings.iter().map(|it| folder.join(it)).find(|path| path.exists());
    found.unwrap_or_else(|| folder.join(name))
}

/// Undoes the `%20` of an address.
fn unescape(address: &str) -> String {
    let mut bytes = Vec::new();
    let mut rest = address.as_bytes();
    while let Some((first, after)) = rest.split_first() {
        let escaped = after.get(..2).filter(|_| *first == b'%').and_then(|it| hex::decode(it).ok());
        bytes.push(escaped.as_ref().map_or(*first, |byte| byte[0]));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    legacy_text(&bytes)
}
