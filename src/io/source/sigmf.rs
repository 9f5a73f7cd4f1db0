//! Reading a SigMF recording.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::bytes::ByteInput;
use super::error::Error;
use super::pcm::PcmSource;
use super::request::Request;
use super::stream::{Source, StreamInfo};
use crate::io::sigmf::{Metadata, Paths};

const MAX_METADATA_BYTES: u64 = 16 << 20;

/// The metadata file, if `path` is only the name that the two files of a recording share.
pub(crate) fn complete_name(path: &Path) -> PathBuf {
    let meta = Paths::of(path).meta;
    let is_shared_name = path != Path::new("-") && !path.exists() && meta.exists();
    if is_shared_name { meta } else { path.into() }
}

/// `path` names either file.
pub(super) fn open(path: &Path, request: &Request) -> Result<impl Source + use<>, Error> {
    if path == Path::new("-") {
        return Err(bad("a recording is two files: name one, or pipe its samples with -i and -r"));
    }
    let Paths { meta, data } = Paths::of(path);
    if path.extension().is_some_and(|extension| extension == "sigmf") && path.exists() {
        return Err(Error::Unsupported("a SigMF archive (unpack it with tar)".into()));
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
    serde_json::from_slice(&json).map_err(bad)
}

pub(super) fn samples(
    metadata: &Metadata,
    mut data: ByteInput,
    request: &Request,
) -> Result<impl Source + use<>, Error> {
    let (signal, encoding) = metadata.layout().map_err(Error::Unsupported)?;
    let rate_hz = request.rate_hz.or(metadata.global.rate_hz).ok_or(Error::UnknownRate)?;
    let mut info = StreamInfo::new(signal, rate_hz, data.is_live());
    if metadata.global.station_offset_hz.abs() < rate_hz / 2.0 {
        info.station_offset_hz = metadata.global.station_offset_hz;
    }
    let mut frames = u64::MAX;
    if let Some((first, later)) = metadata.captures.split_first() {
        info.center_hz = first.center_hz;
        io::copy(&mut data.by_ref().take(first.header_bytes), &mut io::sink())?;
        let is_retuned =
            |center_hz: Option<f64>| center_hz.is_some() && center_hz != first.center_hz;
        if let Some(retuned) = later.iter().find(|capture| is_retuned(capture.center_hz)) {
            frames = retuned.first_frame;
            (request.notify)(&format!(
                "warning: reading only to sample {frames}, where the frequency changes"
            ));
        }
    }
    let bytes = frames.saturating_mul((info.frame_len() * encoding.bytes()) as u64);
    Ok(PcmSource::new(data.take(bytes), encoding, info))
}

fn bad(reason: impl ToString) -> Error {
    Error::header("SigMF", reason)
}
