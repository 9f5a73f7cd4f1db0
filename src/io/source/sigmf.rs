//! Reading a SigMF recording.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use jiff::SignedDuration;

use super::bytes::ByteInput;
use super::error::Error;
use super::pcm::PcmSource;
use super::request::Request;
use super::sigmf_captures::Selection;
use super::stream::{Source, StreamInfo};
use crate::io::sigmf::{Metadata, Paths};

const MAX_METADATA_BYTES: u64 = 16 << 20;

/// The metadata file or the archive, if `path` is only the name of a recording.
pub(crate) fn complete_name(path: &Path) -> PathBuf {
    if path == Path::new("-") || path.exists() {
        return path.into();
    }
    let candidates = [Paths::of(path).meta, path.with_added_extension("sigmf")];
    candidates.into_iter().find(|candidate| candidate.exists()).unwrap_or(path.into())
}

/// `path` names either file.
pub(super) fn open(path: &Path, request: &Request) -> Result<Box<dyn Source>, Error> {
    if path == Path::new("-") {
        return Err(bad("a recording is two files: name one, or pipe its samples with -i and -r"));
    }
    let Paths { meta, data } = Paths::of(path);
    if path.extension().is_some_and(|extension| extension == "sigmf") && !meta.exists() {
        return Err(bad("a .sigmf file is a tar archive, and this is none"));
    }
    let metadata = parse(open_file(&meta)?)?;
    // A name alone, so that metadata from elsewhere cannot point into other folders.
    let dataset = metadata.global.dataset.as_deref().and_then(Path::file_name);
    let data = open_file(&dataset.map_or(data, |name| meta.with_file_name(name)))?;
    samples(&metadata, data, request)
}

fn open_file(path: &Path) -> io::Result<ByteInput> {
    ByteInput::open(path)
        .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", path.display())))
}

pub(super) fn parse(reader: impl Read) -> Result<Metadata, Error> {
    let mut json = Vec::new();
    if reader.take(MAX_METADATA_BYTES + 1).read_to_end(&mut json)? as u64 > MAX_METADATA_BYTES {
        return Err(bad(format!("it is longer than {} MiB", MAX_METADATA_BYTES >> 20)));
    }
    // Editors on Windows save with a byte-order mark, and some as UTF-16.
    serde_json::from_str(&encoding_rs::UTF_8.decode(&json).0).map_err(bad)
}

pub(super) fn samples(
    metadata: &Metadata,
    data: ByteInput,
    request: &Request,
) -> Result<Box<dyn Source>, Error> {
    let (signal, storage) = metadata.layout().map_err(Error::Unsupported)?;
    let rate_hz = request.rate_hz.or(metadata.global.rate_hz).ok_or(Error::UnknownRate)?;
    let mut info = StreamInfo::new(signal, rate_hz, data.is_live());
    if metadata.global.station_offset_hz.abs() < rate_hz / 2.0 {
        info.station_offset_hz = metadata.global.station_offset_hz;
    }
    // A centre from the user says that the recording's own are not to be believed.
    let station_hz = request.station_hz.filter(|_| request.center_hz.is_none());
    let frame_bytes = (info.frame_len() * storage.encoding.bytes()) as u64;
    let selection = Selection::new(&metadata.captures, station_hz, frame_bytes);
    if let Some(warning) = selection.warning() {
        (request.notify)(&warning);
    }
    info.center_hz = selection.center_hz;
    info.resumptions =
        selection.times.iter().map(|&(frame, time)| (frame as f64 / rate_hz, time)).collect();
    info.start_time = info.resumptions.first().and_then(|&(seconds, time)| {
        time.checked_sub(SignedDuration::try_from_secs_f64(seconds).ok()?).ok()
    });
    Ok(Box::new(PcmSource::new(selection.read_from(data), storage, info)))
}

pub(super) fn bad(reason: impl ToString) -> Error {
    Error::header("SigMF", reason)
}
