//! UAT as IQ, as packets or as a log.

use std::io::BufReader;
use std::sync::LazyLock;

use anyhow::{Context, Result};
use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::{Defaults, SourceArgs, notify};
use crate::io::format::{Signal, SignalFormat};
use crate::io::source::{ByteInput, Source};
use crate::io::uat::{self, Content, LogReader, PacketReader};
use crate::uat::{Arrival, Packet};

pub(crate) enum UatInput {
    /// With how far above their middle the channel lies.
    Samples {
        source: Box<dyn Source>,
        offset_hz: f64,
    },
    Packets(Box<dyn Iterator<Item = Result<(Arrival, Packet), uat::Error>>>),
    Log(LogReader<BufReader<ByteInput>>),
}

#[derive(Clone, Copy)]
enum Format {
    Signal(SignalFormat),
    Packet,
    Content(Content),
}

/// The signal formats that can hold IQ.
pub(crate) fn iq_formats() -> impl Iterator<Item = SignalFormat> {
    let is_mpx = |format: &SignalFormat| format.raw_layout().is_some_and(|raw| raw.0 != Signal::Iq);
    SignalFormat::value_variants().iter().copied().filter(move |format| !is_mpx(format))
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Format>> = LazyLock::new(|| {
            let contents = [Content::PacketStream, Content::Log].map(Format::Content);
            iq_formats().map(Format::Signal).chain([Format::Packet]).chain(contents).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let (name, help) = match self {
            Self::Signal(format) => return format.to_possible_value(),
            Self::Packet => ("i32", "One packet, as saved by --saveraw"),
            Self::Content(Content::PacketStream) => ("demod", "The output of demod_978"),
            Self::Content(Content::Log) => ("log", "Lines of dump978, dump978-fa or fisb-978"),
        };
        Some(PossibleValue::new(name).help(help))
    }
}

#[derive(clap::Args)]
pub(crate) struct UatInputArgs {
    /// Format of the input [default: from the header, the extension or the content, else cs16 at
    /// 2083334 samples a second]
    #[arg(short = 'i', long = "input", id = "input", value_name = "FORMAT")]
    format: Option<Format>,

    #[command(flatten)]
    source: SourceArgs,
}

impl UatInputArgs {
    pub(crate) fn open(&self) -> Result<UatInput> {
        let (source, path) = (&self.source, self.source.path());
        if source.is_radio() {
            return Ok(self.samples(source.open_radio(self.format.is_some(), &Defaults::UAT)?));
        }
        let mut bytes = source.open_bytes()?;
        let is_packet = path.extension().is_some_and(|extension| extension == "i32");
        let format = match self.format.or(is_packet.then_some(Format::Packet)) {
            None => {
                uat::sniff(&mut bytes).with_context(|| self.cannot_read())?.map(Format::Content)
            }
            named => named,
        };
        let signal_format = match format {
            Some(Format::Packet) => {
                return Ok(UatInput::Packets(Box::new(
                    [uat::read_packet(bytes, path)].into_iter(),
                )));
            }
            Some(Format::Content(Content::PacketStream)) => {
                return Ok(UatInput::Packets(Box::new(PacketReader::new(bytes))));
            }
            Some(Format::Content(Content::Log)) => {
                return Ok(UatInput::Log(LogReader::new(BufReader::new(bytes))));
            }
            Some(Format::Signal(format)) => Some(format),
            None => None,
        };
        let request = source.request(signal_format, &Defaults::UAT);
        Ok(self.samples(source.open_recording(bytes, request)?))
    }

    /// Without `--freq`, the channel is where the centre frequency, if known, puts it.
    fn samples(&self, source: Box<dyn Source>) -> UatInput {
        let (info, mut offset_hz) = (source.info(), source.info().station_offset_hz);
        if let (None, Some(center_hz), Some(channel_hz)) =
            (self.source.radio.freq, info.center_hz, Defaults::UAT.frequency_hz)
        {
            if (channel_hz - center_hz).abs() < info.rate_hz / 2.0 {
                offset_hz = channel_hz - center_hz;
            } else {
                let megahertz = center_hz / 1e6;
                notify(&format!("warning: a signal around {megahertz} MHz does not hold 978 MHz"));
            }
        }
        UatInput::Samples { source, offset_hz }
    }

    pub(crate) fn cannot_read(&self) -> String {
        if self.source.is_radio() { "the radio failed".into() } else { self.source.cannot_read() }
    }
}
