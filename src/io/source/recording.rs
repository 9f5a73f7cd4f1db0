//! Opening a recording: what the user said, else its header, else its name, else a default.

use std::io;
use std::path::Path;

use super::bytes::ByteInput;
use super::compressed::Compressed;
use super::error::Error;
use super::file_name::{self, NameHints};
use super::pcm::PcmSource;
use super::request::Request;
use super::stream::{MAX_RATE_HZ, Source, StreamInfo};
use super::{mismatch, sdriq, sigmf, sigmf_archive, sniff, two_channels, wav};
use crate::io::format::{Signal, SignalFormat};
use crate::rds::waveform::MPX_RATES_HZ;

/// The rate of `rtl_fm` in the pipelines that people have.
const USUAL_MPX_RATE_HZ: f64 = 171_000.0;

/// Opens the recording whose bytes are `input`. `path` is `-` for standard input.
pub(crate) fn open(
    input: ByteInput,
    path: &Path,
    request: &Request,
) -> Result<Box<dyn Source>, Error> {
    let name = file_name::parse(&path.file_name().unwrap_or_default().to_string_lossy());
    let named = request.format.or(SignalFormat::from_extension(path)).or(name.format);
    let mut source = open_format(input, path, named, &name, request)?;
    let mut info = completed(source.info().clone(), &name, request)?;
    let channels = if info.signal == Signal::Iq { 1 } else { info.frame_len() };
    if let Some(given) = request.channels.filter(|given| *given != channels) {
        return Err(Error::Channels { given, found: channels });
    }
    let may_be_iq = channels == 2 && request.channels.is_none();
    if request.iq_only || named == Some(SignalFormat::IqWav) {
        if info.frame_len() != 2 {
            return Err(Error::NotIq(info.frame_len()));
        }
        info.signal = Signal::Iq;
    } else if may_be_iq && name.iq {
        (request.notify)("the two channels are IQ, as the file's name says");
        info.signal = Signal::Iq;
    } else if may_be_iq && info.rate_hz >= *MPX_RATES_HZ.start() {
        let unresolved = Box::new(Relabelled { source, info });
        source = Box::new(two_channels::resolve(unresolved, request.notify)?);
        info = source.info().clone();
    }
    if let Some(station_hz) = request.station_hz {
        info.select_station(station_hz)?;
    }
    Ok(Box::new(Relabelled { source, info }))
}

/// The samples as their format has them.
fn open_format(
    mut input: ByteInput,
    path: &Path,
    named: Option<SignalFormat>,
    name: &NameHints,
    request: &Request,
) -> Result<Box<dyn Source>, Error> {
    let head = input.peek(sniff::MAGIC_BYTES)?;
    let container = sniff::container(head);
    if let (Some(foreign), None, None) = (sniff::foreign(head), container, request.format) {
        return Err(Error::Unsupported(foreign.into()));
    }
    let format = container.or(named).or(request.default_format).ok_or(Error::UnknownFormat)?;
    Ok(match (format.raw_layout(), format) {
        (Some((signal, encoding)), _) => {
            let info = raw_info(signal, name, request, input.is_live())?;
            let head = input.peek(mismatch::LOOK_BYTES)?;
            if let Some(other) = mismatch::suspect(head, info.signal, encoding) {
                (request.notify)(&format!("warning: the input looks like {other}"));
            }
            Box::new(PcmSource::new(input, encoding, info))
        }
        (None, SignalFormat::Flac) => Box::new(Compressed::open(input, "FLAC")?),
        (None, SignalFormat::Sdriq) => Box::new(sdriq::open(input, request.notify)?),
        (None, SignalFormat::Sigmf) if container.is_some() => {
            sigmf_archive::open(input, path, request)?
        }
        (None, SignalFormat::Sigmf) => sigmf::open(path, request)?,
        (None, _) => Box::new(wav::open(input)?),
    })
}

/// What the header gave, under what the user said and over what the name says.
fn completed(
    mut info: StreamInfo,
    name: &NameHints,
    request: &Request,
) -> Result<StreamInfo, Error> {
    if let Some(given) = request.rate_hz.filter(|given| *given != info.rate_hz) {
        let stated = info.rate_hz;
        (request.notify)(&format!("warning: -r {given} overrides the {stated} Hz of the header"));
        info.rate_hz = given;
    }
    if !(1.0..=MAX_RATE_HZ).contains(&info.rate_hz) {
        return Err(Error::Rate { rate_hz: info.rate_hz, max_mhz: MAX_RATE_HZ / 1e6 });
    }
    info.center_hz = request.center_hz.or(info.center_hz).or(name.center_hz);
    info.start_time = info.start_time.or(name.start_time);
    Ok(info)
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
            let assumed = USUAL_MPX_RATE_HZ;
            (request.notify)(&format!("warning: no sample rate given (-r); assuming {assumed} Hz"));
            assumed
        }
    };
    let signal = match (signal, request.channels) {
        (Signal::Mpx { .. }, Some(channels)) => Signal::Mpx { channels },
        _ => signal,
    };
    Ok(StreamInfo::new(signal, rate_hz, live))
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
