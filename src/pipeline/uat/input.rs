//! UAT as IQ, as packets or as a log.

use std::fs::File;
use std::io::{self};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::io::format::SignalFormat;
use crate::io::input::SignalInput;
use crate::io::note::note;
use crate::io::sink::refuse_overwrite;
use crate::io::source::{ByteInput, Source};
use crate::io::uat::{self, Content, PacketReader};
use crate::uat::{Arrival, CHANNEL_HZ, Packet, Reception};

#[derive(Clone, Copy)]
pub(crate) enum InputFormat {
    Signal(SignalFormat),
    /// One saved packet.
    Packet,
    PacketStream,
    Log,
}

impl InputFormat {
    /// By the name or the first bytes. `None` leaves it to the readers of recordings.
    fn detect(bytes: &mut ByteInput, path: &Path) -> io::Result<Option<Self>> {
        if path.extension().is_some_and(|extension| extension == "i32") {
            return Ok(Some(Self::Packet));
        }
        Ok(uat::sniff(bytes)?.map(|content| match content {
            Content::Log => Self::Log,
            Content::PacketStream => Self::PacketStream,
        }))
    }
}

pub(crate) enum UatInput {
    Signal {
        input: Box<SignalInput>,
        /// As the user named it.
        format: Option<InputFormat>,
        /// If not, the channel is where the centre frequency of the samples puts it.
        frequency_is_chosen: bool,
    },
    /// Saved packets, which are read oldest first.
    Folder(PathBuf),
}

/// A [`UatInput`] that is open.
pub(super) enum Input {
    Samples {
        source: Box<dyn Source>,
        /// How far above the middle of the samples the channel lies.
        offset_hz: f64,
    },
    Packets(Box<dyn Iterator<Item = Result<(Arrival, Packet)>>>),
    Log(Box<dyn Iterator<Item = Result<Reception, uat::Error>>>),
}

impl UatInput {
    pub(super) fn open(&self) -> Result<Input> {
        let (input, mut format, frequency_is_chosen) = match self {
            Self::Signal { input, format, frequency_is_chosen } => {
                (input, *format, *frequency_is_chosen)
            }
            Self::Folder(folder) => return saved_packets(folder).context(self.cannot_read()),
        };
        let SignalInput::Recording(recording) = &**input else {
            return Ok(samples(input.open()?, frequency_is_chosen));
        };
        let mut bytes = recording.open_bytes()?;
        if format.is_none() {
            format =
                InputFormat::detect(&mut bytes, &recording.path).context(self.cannot_read())?;
        }
        Ok(match format {
            Some(InputFormat::Packet) => {
                let packet = uat::read_packet(bytes, &recording.path).map_err(anyhow::Error::from);
                Input::Packets(Box::new(std::iter::once(packet)))
            }
            Some(InputFormat::PacketStream) => {
                Input::Packets(Box::new(PacketReader::new(bytes).map(|packet| Ok(packet?))))
            }
            Some(InputFormat::Log) => Input::Log(Box::new(uat::read_log(bytes))),
            Some(InputFormat::Signal(_)) | None => {
                samples(recording.open_samples(bytes)?, frequency_is_chosen)
            }
        })
    }

    /// Refuses an output that would destroy the file being read, or the radio's recording.
    pub(crate) fn refuse_overwrite(&self, output: &Path) -> io::Result<()> {
        match self {
            Self::Signal { input, .. } => refuse_overwrite(
                input.output().into_iter().chain([output.to_owned()]),
                input.path(),
            ),
            Self::Folder(_) => Ok(()),
        }
    }

    /// How an error in reading starts.
    pub(super) fn cannot_read(&self) -> String {
        match self {
            Self::Signal { input, .. } => input.cannot_read(),
            Self::Folder(folder) => format!("cannot read {}", folder.display()),
        }
    }
}

fn samples(source: Box<dyn Source>, frequency_is_chosen: bool) -> Input {
    let info = source.info();
    let mut offset_hz = info.station_offset_hz;
    if !frequency_is_chosen && let Some(center_hz) = info.center_hz {
        if (CHANNEL_HZ - center_hz).abs() < info.rate_hz / 2.0 {
            offset_hz = CHANNEL_HZ - center_hz;
        } else {
            let megahertz = center_hz / 1e6;
            note!("biphase: warning: a signal around {megahertz} MHz does not hold 978 MHz");
        }
    }
    Input::Samples { source, offset_hz }
}

fn saved_packets(folder: &Path) -> io::Result<Input> {
    let read = |path: &Path| anyhow::Ok(uat::read_packet(File::open(path)?, path)?);
    let packets = uat::packet_files(folder)?.into_iter().map(move |path| {
        read(&path).with_context(|| path.file_name().unwrap_or_default().display().to_string())
    });
    Ok(Input::Packets(Box::new(packets)))
}
