//! Opening a recording: what the user said, else its header, else its name, else a default.

use std::io;
use std::path::Path;

use super::file_name::{self, NameHints};
use super::flac::FlacSource;
use super::{ByteInput, Error, Notify, PcmSource, Source, StreamInfo, sniff, wav};
use crate::io::format::{Signal, SignalFormat};

/// What the user said about a recording, and what the command assumes.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub(crate) format: Option<SignalFormat>,
    pub(crate) rate_hz: Option<f64>,
    pub(crate) center_hz: Option<f64>,
    /// Of raw MPX.
    pub(crate) channels: Option<usize>,
    pub(crate) default_format: Option<SignalFormat>,
    pub(crate) default_mpx_rate_hz: Option<f64>,
    pub(crate) default_iq_rate_hz: Option<f64>,
    /// Two channels can only be I and Q.
    pub(crate) iq_only: bool,
    pub(crate) notify: Notify,
}

/// Opens the recording whose bytes are `input`. `path` is `-` for standard input.
pub(crate) fn open(
    mut input: ByteInput,
    path: &Path,
    request: &Request,
) -> Result<Box<dyn Source>, Error> {
    let name = file_name::parse(&path.file_name().unwrap_or_default().to_string_lossy());
    let head = input.peek(sniff::MAGIC_BYTES)?;
    if let (Some(foreign), None) = (sniff::foreign(head), request.format) {
        return Err(Error::Unsupported(foreign.into()));
    }
    let named = request.format.or(SignalFormat::from_extension(path)).or(name.format);
    let format = sniff::container(head).or(named).or(request.default_format);
    let format = format.ok_or(Error::UnknownFormat)?;
    if let Some((signal, encoding)) = format.raw_layout() {
        let info = raw_info(signal, &name, request, input.is_live())?;
        return Ok(Box::new(PcmSource::new(input, encoding, info)));
    }
    let source: Box<dyn Source> = match format {
        SignalFormat::Flac => Box::new(FlacSource::open(input)?),
        _ => Box::new(wav::open(input)?),
    };
    let mut info = source.info().clone();
    info.rate_hz = request.rate_hz.unwrap_or(info.rate_hz);
    info.center_hz = request.center_hz.or(info.center_hz).or(name.center_hz);
    if request.iq_only || named == Some(SignalFormat::IqWav) || name.iq && info.frame_len() == 2 {
        if info.frame_len() != 2 {
            return Err(Error::NotIq(info.frame_len()));
        }
        info.signal = Signal::Iq;
    }
    Ok(Box::new(Relabelled { source, info }))
}

fn raw_info(
    signal: Signal,
    name: &NameHints,
    request: &Request,
    live: bool,
) -> Result<StreamInfo, Error> {
    let rate_hz = match (request.rate_hz, name.rate_hz, signal) {
        (Some(given), ..) => given,
        (None, Some(named), _) => {
            (request.notify)(&format!("sample rate {named} Hz, from the file name"));
            named
        }
        (None, None, Signal::Iq) => request.default_iq_rate_hz.ok_or(Error::UnknownRate)?,
        (None, None, Signal::Mpx { .. }) => {
            let assumed = request.default_mpx_rate_hz.ok_or(Error::UnknownRate)?;
            (request.notify)(&format!("warning: no sample rate given (-r); assuming {assumed} Hz"));
            assumed
        }
    };
    let signal = match (signal, request.channels) {
        (Signal::Mpx { .. }, Some(channels)) => Signal::Mpx { channels },
        _ => signal,
    };
    let center_hz = request.center_hz.or(name.center_hz);
    Ok(StreamInfo { center_hz, ..StreamInfo::new(signal, rate_hz, live) })
}

struct Relabelled {
    source: Box<dyn Source>,
    info: StreamInfo,
}

impl Source for Relabelled {
    fn info(&self) -> &StreamInfo {
        &self.info
    }

    fn read(&mut self) -> io::Result<Option<&[f32]>> {
        self.source.read()
    }
}
