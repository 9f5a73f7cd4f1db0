//! Reading a SigMF recording.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::bytes::ByteInput;
use super::error::Error;
use super::pcm::PcmSource;
use super::request::Request;
use super::stream::{Source, StreamInfo};
use crate::io::sigmf::{Capture, Metadata, Paths};

const MAX_METADATA_BYTES: u64 = 16 << 20;
/// A smaller change is a radio's rounding or a correction for drift, which the receivers follow.
const MIN_RETUNE_HZ: f64 = 1000.0;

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
    let mut captures: Vec<&Capture> = metadata.captures.iter().collect();
    captures.sort_by_key(|capture| capture.first_frame);
    info.center_hz = captures.iter().find_map(|capture| capture.center_hz);
    let is_retuned = |capture: &&Capture| {
        let both = capture.center_hz.zip(info.center_hz);
        both.is_some_and(|(hz, first_hz)| (hz - first_hz).abs() >= MIN_RETUNE_HZ)
    };
    let mut frames = u64::MAX;
    if let Some(at) = captures.iter().position(is_retuned) {
        frames = captures[at].first_frame;
        captures.truncate(at);
        (request.notify)(&format!(
            "warning: reading only to sample {frames}, where the frequency changes"
        ));
    }
    let dated = |capture: &&Capture| Some((capture.first_frame as f64 / rate_hz, capture.time()?));
    info.resumptions = captures.iter().filter_map(dated).collect();
    info.start_time = info.resumptions.first().and_then(|&(seconds, time)| {
        time.checked_sub(jiff::SignedDuration::try_from_secs_f64(seconds).ok()?).ok()
    });
    let frame_bytes = (info.frame_len() * storage.encoding.bytes()) as u64;
    let header = |it: &&Capture| (it.first_frame.saturating_mul(frame_bytes), it.header_bytes);
    let headers = captures.iter().map(header).filter(|(_, length)| *length > 0).collect();
    let samples = WithoutHeaders { data, headers, position: 0 };
    Ok(Box::new(PcmSource::new(samples.take(frames.saturating_mul(frame_bytes)), storage, info)))
}

/// The bytes of the samples, without those that stand before each capture.
struct WithoutHeaders {
    data: ByteInput,
    /// After how many bytes of samples each comes, rising, and its length.
    headers: VecDeque<(u64, u64)>,
    position: u64,
}

impl Read for WithoutHeaders {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some((_, length)) = self.headers.pop_front_if(|(at, _)| *at <= self.position) {
            io::copy(&mut self.data.by_ref().take(length), &mut io::sink())?;
        }
        let left = self.headers.front().map_or(u64::MAX, |(at, _)| at - self.position);
        let count = self.data.by_ref().take(left).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

pub(super) fn bad(reason: impl ToString) -> Error {
    Error::header("SigMF", reason)
}
